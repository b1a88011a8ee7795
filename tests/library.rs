//! The library, used as another crate would use it.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rngbattery::{Battery, Report, Run, Source, Verdict};

fn rng() -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn quick(source: Source) -> Report {
    Run::new(&Battery::load("quick").unwrap()).count(50_000).test(source).unwrap()
}

fn p_values(report: &Report) -> Vec<Option<f64>> {
    report.results().iter().map(|result| result.p_value()).collect()
}

#[test]
fn every_kind_of_source_gives_the_same_results_for_the_same_values() {
    let mut generator = rng();
    let words: Vec<u64> = (0..50_000).map(|_| generator.next_u64()).collect();
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let text: String = words.iter().map(|word| format!("{word}\n")).collect();
    let mut each = words.iter().copied();
    let expected = quick(Source::from_rng(rng()));
    assert!(expected.passed() && expected.values() == 50_000, "{expected}");
    for source in [
        Source::from_slice(&words),
        Source::from_fn(|| each.next().unwrap()),
        Source::from_range(0..=u64::MAX, words.clone()).unwrap(),
        Source::from_reader_as(&bytes[..], "u64").unwrap(),
        Source::from_reader(text.as_bytes()).unwrap(),
    ] {
        assert_eq!(p_values(&quick(source)), p_values(&expected));
    }
}

#[test]
fn floats_booleans_and_dice_pass() {
    let [mut a, mut b, mut c, mut d] = [rng(), rng(), rng(), rng()];
    for source in [
        Source::from_fn(|| (a.next_u64() >> 11) as f64 / (1u64 << 53) as f64),
        Source::from_fn(|| (b.next_u32() >> 8) as f32 / (1 << 24) as f32),
        Source::from_fn(|| c.next_u32() & 1 == 1),
        Source::from_range(1..=6, std::iter::repeat_with(|| d.next_u64() % 6 + 1)).unwrap(),
    ] {
        let report = quick(source);
        assert!(report.passed(), "{report}");
    }
}

#[test]
fn a_failure_prints_as_a_readable_message() {
    let report = quick(Source::generator("xorshift32", Some(7)).unwrap());
    assert_eq!(report.verdict(), Verdict::Fail);
    assert!(report.to_string().starts_with("fail: Every bit follows a linear recurrence of degree 32"), "{report}");
    assert!(report.to_json().contains(r#""seed": "7""#));
}

#[test]
fn a_value_out_of_range_is_an_error_with_its_index() {
    let battery = Battery::from_yaml("tests: [ks]").unwrap();
    let error = Run::new(&battery).test(Source::from_slice(&[0.5, f64::NAN])).unwrap_err();
    assert_eq!(error.to_string(), "the value at index 1, NaN, is outside [0, 1)");
}

#[test]
fn too_little_data_has_not_passed() {
    let report = quick(Source::from_slice(&[1u32, 2]));
    assert!(report.verdict() == Verdict::Inconclusive && !report.passed());
}
