//! The classical statistics against values computed with NumPy and SciPy.

use serde_json::Value;

use crate::support::{Ran, piped, rngbattery};

const THREE_TESTS: &str = "--test ks --test runs:kind=mean --json -";
const CLASSROOM: &str = "run --gen lcg:a=127,c=52711,m=87803 --seed 111 --count 43901 --test chi-square:bins=11";
const TINY: &str = "run --gen lcg:a=5,c=7,m=128 --seed 4 --count 128 --test chi-square:bins=11";

/// The results of chi-square, KS and runs.
fn three_results(ran: &Ran) -> [Value; 3] {
    ran.json()["results"].as_array().unwrap().clone().try_into().unwrap()
}

#[track_caller]
fn assert_near(actual: &Value, expected: f64, tolerance: f64) {
    assert!((actual.as_f64().unwrap() - expected).abs() <= tolerance, "{actual} is not {expected}");
}

#[test]
fn eleven_decimals() {
    let sample = "0.84\n0.87\n0.89\n0.42\n0.11\n0.64\n0.77\n0.53\n0.9\n0.1\n0.0\n";
    let ran = piped(&format!("run --alpha 0.05 --test chi-square:bins=4 {THREE_TESTS}"), sample).exits(0);
    let [chi_square, ks, runs] = three_results(&ran);
    for (result, statistic, p, critical) in [
        (&chi_square, 3.181818, 0.364433, 7.814728),
        (&ks, 0.224545, 0.562038, 0.391224),
        (&runs, -0.291606, 0.770588, 1.959964),
    ] {
        assert_near(&result["statistic"], statistic, 1e-6);
        assert_near(&result["p_value"], p, 1e-6);
        assert_near(&result["critical_value"], critical, 1e-6);
    }
    assert_near(&ks["details"]["d_plus"], 0.162727, 1e-6);
    assert_eq!(runs["details"]["runs"], 6);
    assert!(chi_square["note"].as_str().unwrap().contains("the sample is small"));
}

#[test]
fn a_classroom_generator_in_both_modes() {
    for (mode, ks_slack) in [("--alpha 0.05", 1.0), ("", 10_000.0)] {
        let [chi_square, ks, runs] = three_results(&rngbattery(&format!("{CLASSROOM} {THREE_TESTS} {mode}")).exits(0));
        assert_near(&chi_square["statistic"], 3.953395, 1e-6);
        assert_near(&chi_square["p_value"], 0.949425, 1e-6);
        assert_near(&ks["statistic"], 0.00368392, 1e-8 * ks_slack);
        assert_near(&ks["details"]["d_plus"], 0.00054675, 1e-8 * ks_slack);
        assert_near(&ks["p_value"], 0.589176, 1e-6 * ks_slack);
        assert_near(&runs["statistic"], 0.445021, 1e-6);
        assert_eq!(runs["details"]["runs"], 21998);
    }
}

#[test]
fn a_full_period_is_too_good() {
    for (mode, code) in [("--alpha 0.05", 0), ("", 1)] {
        let [chi_square, ks, runs] = three_results(&rngbattery(&format!("{TINY} {THREE_TESTS} {mode}")).exits(code));
        assert_near(&chi_square["statistic"], 0.21875, 1e-9);
        assert_near(&chi_square["p_value"], 1.0 - 1.19e-7, 1e-9);
        assert_near(&ks["statistic"], 0.0078125, if mode.is_empty() { 5e-4 } else { 1e-12 });
        assert_near(&runs["statistic"], -1.774768, 1e-6);
        assert_eq!(runs["details"]["runs"], 55);
        assert!([chi_square, ks].iter().all(|result| result["note"].as_str().unwrap().contains("too good")));
    }
}

#[test]
fn xorshift_triples_lie_on_planes() {
    let triples = "--seed 12345 --count 786432 --test serial:dims=3,bins=16 --json -";
    for (generator, code, statistic) in [("xorshift32:a=1,b=21,c=20", 1, 790_275.0), ("xorshift32", 0, 4172.0)] {
        let ran = rngbattery(&format!("run --gen {generator} {triples}")).exits(code);
        assert_near(&ran.json()["results"][0]["statistic"], statistic, 0.5);
    }
}

#[test]
fn the_textbook_battery_does_not_reject_a_source_for_being_discrete() {
    const SEEDS: usize = 8;
    let words = rngbattery(&format!("gen --gen chacha20 --format u32 --count {}", SEEDS * 10_000)).exits(0).bytes;
    let formats: [fn(f64) -> String; 6] = [
        |u| format!("{}\n", 1 + (6.0 * u) as u8),
        |u| format!("{}\n", (10.0 * u) as u8),
        |u| format!("0.{:02}\n", (100.0 * u) as u8),
        |u| format!("{:.2}\n", (101.0 * u).floor() / 100.0),
        // Rounding makes 0 and 1 half as likely as the rest.
        |u| format!("{u:.2}\n"),
        |u| format!("{u:.1}\n"),
    ];
    for format in formats {
        let mut rejections = std::collections::BTreeMap::<String, usize>::new();
        for words in words.as_chunks::<4>().0.chunks(10_000) {
            let line = |word: &[u8; 4]| format(f64::from(u32::from_le_bytes(*word)) / 2f64.powi(32));
            let ran = piped("run --battery textbook --json -", words.iter().map(line).collect::<String>());
            for result in ran.json()["results"].as_array().unwrap() {
                *rejections.entry(result["label"].to_string()).or_default() += usize::from(result["status"] == "fail");
            }
        }
        // Five rejections of eight at level 0.05 have a chance of 1.5e-5.
        assert!(
            rejections.len() >= 12 && rejections.values().all(|&count| count < 5),
            "{}: {rejections:#?}",
            format(0.5)
        );
    }
}

#[test]
fn textbook_mode_lists_the_counts_behind_each_fit() {
    let tests = "--test chi-square:bins=10 --test serial:bins=3 --test gap --test poker --test poker:kind=bits \
        --test permutation:t=3 --test coupon --test maximum";
    let report = rngbattery(&format!("run --gen pcg32 --count 3000 --alpha 1e-6 {tests} --json -")).exits(0).json();
    for result in report["results"].as_array().unwrap() {
        let term = |cell: &Value| {
            let [observed, expected] = ["observed", "expected"].map(|key| cell[key].as_f64().unwrap());
            (observed - expected).powi(2) / expected
        };
        assert_near(&result["statistic"], result["details"]["cells"].as_array().unwrap().iter().map(term).sum(), 1e-9);
    }
    assert_eq!(report["results"][0]["details"]["cells"][1]["cell"], "0.1-0.2");
}
