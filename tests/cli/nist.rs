//! `--battery nist`, against the p-values that NIST's reference program gives for the first million bits of e.

use serde_json::Value;

use crate::support::{piped, reference_data, rngbattery, with_args};

/// The reference program's names, and ours.
const TESTS: [(&str, &str); 15] = [
    ("Frequency", "frequency"),
    ("BlockFrequency", "block-frequency"),
    ("CumulativeSums", "cumulative-sums"),
    ("Runs", "runs"),
    ("LongestRun", "longest-run"),
    ("Rank", "rank"),
    ("FFT", "fft"),
    ("NonOverlappingTemplate", "non-overlapping-template"),
    ("OverlappingTemplate", "overlapping-template"),
    ("Universal", "universal"),
    ("ApproximateEntropy", "approximate-entropy"),
    ("RandomExcursions", "random-excursions"),
    ("RandomExcursionsVariant", "random-excursions-variant"),
    ("Serial", "serial"),
    ("LinearComplexity", "linear-complexity"),
];

/// A million bits of e, from the two of its integer part on: 1 + 1/1 (1 + 1/2 (1 + 1/3 (…))), from the inside out.
fn bytes_of_e() -> Vec<u8> {
    // The first limb is the integer part. Inner terms need few digits, so limbs are added as they come to matter.
    let (mut limbs, mut precision) = (vec![0u64], 192.0);
    for k in (0..23_000u64).rev().map(|third| 3 * third + 1) {
        let divisor = u128::from(k * (k + 1) * (k + 2));
        precision += (divisor as f64).log2();
        limbs.resize(precision as usize / 64, 0);
        limbs[0] += 1 + (k + 2) + (k + 1) * (k + 2);
        limbs.iter_mut().fold(0, |remainder, limb| {
            let dividend = remainder << 64 | u128::from(*limb);
            *limb = (dividend / divisor) as u64;
            dividend - u128::from(*limb) * divisor
        });
    }
    limbs[0] += 1;
    limbs.windows(2).flat_map(|pair| (pair[0] << 62 | pair[1] >> 2).to_be_bytes()).take(125_000).collect()
}

fn results(report: &Value) -> &[Value] {
    report["results"].as_array().unwrap()
}

#[track_caller]
fn assert_is_e(report: &Value) {
    let reference: Value = serde_json::from_str(include_str!("nist/e-p-values.json")).unwrap();
    let expected =
        TESTS.iter().flat_map(|(theirs, ours)| reference[theirs].as_array().unwrap().iter().map(move |p| (ours, p)));
    assert_eq!((results(report).len(), expected.clone().count()), (188, 188));
    for (result, (name, p)) in results(report).iter().zip(expected) {
        assert_eq!(result["test"], format!("nist-{name}"));
        assert!((result["p_value"].as_f64().unwrap() - p.as_f64().unwrap()).abs() <= 2e-6, "{result} is not {p}");
    }
    assert_eq!(report["verdict"], "pass");
}

#[test]
fn e_gives_the_reference_p_values_as_bytes_and_as_text() {
    let bytes = bytes_of_e();
    let text: String = bytes.iter().map(|byte| format!("{byte:08b}")).collect();
    assert_is_e(&piped("run --battery nist --json -", text).exits(0).json());
    assert_is_e(&piped("run --battery nist --json -", bytes.clone()).exits(0).json());

    let table = piped("run --battery nist", bytes).exits(0).stdout;
    assert!(table.contains("0.953749 ") && table.contains("0.007779*") && table.contains("0.005374*"), "{table}");
}

#[test]
#[ignore = "needs NIST's file"]
fn reference_data_e_gives_the_reference_p_values() {
    let path = reference_data("e-bits.txt");
    let args = ["run", "--battery", "nist", "--json", "-", "--input", path.to_str().unwrap()];
    assert_is_e(&with_args(&args, []).exits(0).json());
}

#[test]
fn an_endless_source_gives_100_sequences_and_a_finite_one_all() {
    let read = |flags: &str| {
        let command = format!("run --gen pcg32 --test nist-runs --sequence-bits 3200 --json - {flags}");
        rngbattery(&command).exits(0).json()["results"][0]["details"]["sequences_read"].clone()
    };
    assert_eq!(
        [read(""), read("--count 25050"), read("--sequences 7"), read("--count 300 --sequences 7")],
        [100, 250, 7, 3]
    );
}

#[test]
fn a_generator_and_its_piped_output_agree() {
    let flags = "run --battery nist --sequence-bits 20000 --sequences 12 --json -";
    let figures = |report: Value| -> Vec<_> {
        results(&report)
            .iter()
            .map(|result| ["label", "p_value", "log10_tail", "details"].map(|key| result[key].clone()))
            .collect()
    };
    let direct = figures(rngbattery(&format!("{flags} --gen pcg32")).json());
    let bytes = rngbattery("gen --gen pcg32 --count 8000").bytes;
    for format in ["", "--format u8", "--format u64 --threads 1"] {
        assert_eq!(figures(piped(&format!("{flags} {format}"), bytes.clone()).json()), direct, "{format}");
    }
}

#[test]
fn the_table_folds_the_templates_and_explains_the_marks() {
    for sequences in [1, 5, 100, 1200] {
        let command = format!("run --gen pcg32 --battery nist --sequence-bits 1000 --sequences {sequences}");
        let folded = rngbattery(&command).exits(0).stdout;
        let words = folded.split_whitespace().collect::<Vec<_>>().join(" ");
        for piece in ["the worst of 148", "NIST's mark", "Fourier variance", "not applicable", "PASS"] {
            assert!(words.contains(piece), "'{piece}' is missing from:\n{folded}");
        }
        let too_wide = |line: &str| line.chars().count() > 80 && !line.starts_with("repeat");
        assert!(folded.lines().count() < 80 && !folded.lines().any(too_wide), "{folded}");
        assert!(rngbattery(&format!("{command} --verbose")).stdout.lines().count() > 148);
    }
}

#[test]
fn a_flawed_source_fails_and_a_short_one_is_inconclusive() {
    assert!(rngbattery("run --gen randu --battery nist --sequences 2").exits(1).stdout.contains("FAIL"));
    let short = rngbattery("run --gen pcg32 --battery nist --count 1000").exits(3);
    assert!(short.stdout.contains("--sequence-bits"), "{}", short.stdout);
    rngbattery("run --gen pcg32 --battery nist --sequence-bits 10").refuses(&["sequence-bits", "from 100"]);
}
