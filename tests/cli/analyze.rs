//! `rngbattery analyze`.

use serde_json::{Value, json};

use crate::support::rngbattery;

fn analysis(generator: &str, seed: u64) -> Value {
    rngbattery(&format!("analyze --gen {generator} --seed {seed} --json -")).exits(0).json()
}

#[test]
fn periods_match_the_reference_values() {
    for (generator, seed, period, full) in [
        ("lcg:a=4,c=7,m=9", 8, "9", json!(true)),
        ("lcg:a=4,c=0,m=9", 8, "3", json!(false)),
        ("lcg:a=67,c=0,m=2048", 129, "512", json!(false)),
        ("lcg:a=65,c=1,m=2048", 129, "2048", json!(true)),
        ("lcg:a=127,c=52711,m=87803", 111, "43901", json!(false)),
        ("park-miller", 1, "2147483646", json!(true)),
        ("xorshift32", 1, "4294967295", json!(true)),
        ("xorshift32:a=16,b=16,c=16", 1, "2", json!(false)),
        ("countdown", 10, "11", json!(null)),
    ] {
        let analysis = analysis(generator, seed);
        let found = [&analysis["period"], &analysis["tail"], &analysis["full_period"]];
        assert_eq!(found, [&json!(period), &json!(0), &full], "{generator}");
    }
}

#[test]
fn each_condition_is_met_or_not() {
    let text = rngbattery("analyze --gen lcg:a=7,c=3,m=40").exits(0).stdout;
    for line in [
        "met      c and m have no common factor",
        "met      a - 1 is a multiple of 2,",
        "NOT MET  a - 1 is a multiple of 5,",
        "NOT MET  a - 1 is a multiple of 4,",
    ] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn randu_lies_on_fifteen_planes() {
    let triples = &analysis("randu", 1)["lattice"][1];
    assert_eq!(
        [&triples["dimensions"], &triples["nu_squared"], &triples["planes"]],
        [&json!(3), &json!("118"), &json!(15)]
    );
    assert!(rngbattery("analyze --gen randu").stdout.contains("15 planes"));
}

#[test]
fn the_widest_numbers_fit_the_page() {
    let text = rngbattery("analyze --gen lcg:a=6364136223846793005,c=1442695040888963407,m=2^64").exits(0).stdout;
    assert!(text.contains("18446744073709551616 (2^64): the full period"), "{text}");
    assert!(text.lines().all(|line| line.chars().count() <= 80), "{text}");
}

#[test]
fn middle_square_collapses_to_zero() {
    let analysis = analysis("middle-square:digits=4", 1002);
    assert_eq!(
        [&analysis["tail"], &analysis["period"], &analysis["collapses_to_zero"]],
        [&json!(4), &json!("1"), &json!(true)]
    );
}

#[test]
fn a_search_states_its_limit() {
    assert!(rngbattery("analyze --gen pcg32 --steps 1000").exits(0).stdout.contains("longer than 1,000 values"));
    rngbattery("analyze --gen os").refuses(&["no recurrence"]);
    rngbattery("analyze --gen xorshift32 --seed 0").refuses(&["cannot be 0"]);
}
