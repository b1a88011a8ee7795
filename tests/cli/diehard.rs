//! `--battery diehard`.

use serde_json::Value;

use crate::support::{piped, rngbattery};

fn results(report: &Value) -> impl Iterator<Item = &Value> {
    report["results"].as_array().unwrap().iter()
}

fn failed<'a>(report: &'a Value, test: &str) -> Option<&'a Value> {
    results(report).find(|result| result["test"] == test && result["status"] == "fail")
}

#[test]
fn a_sound_generator_passes_every_listed_test() {
    let report = rngbattery("run --gen chacha20 --battery diehard --count 2^22 --json -").exits(0).json();
    assert_eq!(report["verdict"], "pass");
    let listed = rngbattery("list tests").exits(0).stdout;
    let names: Vec<&str> = listed.split_whitespace().filter(|word| word.starts_with("diehard-")).collect();
    assert_eq!(names.len(), 24);
    for name in names {
        assert!(results(&report).any(|result| result["test"] == name && result["status"] == "pass"), "{name}");
    }
}

#[test]
fn randu_fails_in_its_own_31_bits() {
    let report = rngbattery("run --gen randu --battery diehard --count 2^22 --json -").exits(1).json();
    for test in ["diehard-birthdays", "diehard-opso", "diehard-3d-spheres", "diehard-minimum-distance"] {
        assert!(failed(&report, test).is_some(), "{test}");
    }
}

#[test]
fn xorshift32_fails_the_large_ranks() {
    let report = rngbattery("run --gen xorshift32 --test diehard-rank-32x32:repeats=2 --json -").exits(1).json();
    assert_eq!(failed(&report, "diehard-rank-32x32").unwrap()["values"], 2 * 40_000 * 32);
}

#[test]
fn a_short_input_is_not_rewound() {
    let bytes = rngbattery("gen --gen pcg32 --count 250000 --format u32").exits(0).bytes;
    let report = piped("run --format u32 --battery diehard --json -", bytes).exits(0).json();
    let result = |test: &str| results(&report).find(|result| result["test"] == test).unwrap();
    assert_eq!(result("diehard-parking-lot")["note"], "10 of 100 repeats");
    assert_eq!(result("diehard-parking-lot")["details"]["p_values"].as_array().unwrap().len(), 10);
    assert_eq!(result("diehard-opso")["status"], "skipped");
    assert!(results(&report).all(|result| result["values"].as_u64() <= Some(250_000)));
}

#[test]
fn too_few_samples_are_refused() {
    rngbattery("run --gen pcg32 --test diehard-operm5:samples=100").refuses(&["diehard-operm5", "samples"]);
    rngbattery("run --gen pcg32 --test diehard-permutations:length=8").refuses(&["403200"]);
}
