//! Streams and short cuts for the crate's own tests.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::results::Results;
use crate::source::{Range, Source};
use crate::{Battery, Run, Status, TestResult};

/// Sound 64-bit words.
pub(crate) fn sound(seed: u64) -> impl Iterator<Item = u64> + Clone {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    std::iter::repeat_with(move || rng.next_u64())
}

/// Sound offsets within a range.
pub(crate) fn sound_in(range: Range, seed: u64) -> impl Iterator<Item = u64> + Clone {
    sound(seed).map(move |word| ((u128::from(word) * range.span()) >> 64) as u64)
}

/// Sound 32-bit words.
pub(crate) fn sound32(seed: u64) -> impl Iterator<Item = u64> + Clone {
    sound(seed).map(|word| word >> 32)
}

/// The first 2^16 outputs of MT19937 from seed 5489, which NumPy can reproduce for reference values.
pub(crate) fn twister() -> impl Iterator<Item = u64> {
    let mut twister = rand_mt::Mt::new(5489);
    (0..1 << 16).map(move |_| twister.next_u32().into())
}

/// Asserts each result's statistic and p-value on [`twister`]. `slack` is the p-values' relative tolerance.
#[track_caller]
pub(crate) fn assert_agrees(spec: &str, expected: &[(f64, f64)], slack: f64) {
    let results = results(spec, Range::of_bits(32), twister());
    assert_eq!(results.len(), expected.len(), "{spec}");
    for (result, &(statistic, p)) in results.iter().zip(expected) {
        assert_close(result.statistic().unwrap(), statistic, slack.min(1e-5));
        assert_close(result.p_value().unwrap(), p, slack);
    }
}

/// Asserts that the test fails this many 32-bit words, and says `evidence`.
#[track_caller]
pub(crate) fn assert_names(spec: &str, values: usize, words: impl Iterator<Item = u64>, evidence: &str) {
    let results = results(spec, Range::of_bits(32), words.take(values));
    let names_it = |result: &TestResult| result.status == Status::Fail && result.note.contains(evidence);
    assert!(results.iter().any(names_it), "{spec} does not say '{evidence}': {results:#?}");
}

/// Runs a battery to the end of the offsets, or of its own size; in textbook mode if there is an `alpha`.
pub(crate) fn run_battery(
    battery: &Battery,
    range: Range,
    alpha: Option<f64>,
    offsets: impl Iterator<Item = u64>,
) -> Results {
    let mut source = Source::from_offsets("test", range, offsets);
    source.info.extent = crate::source::Extent::Finite;
    let mut run = Run::new(battery).threads(1);
    run.alpha = alpha;
    run.observed(&mut source, |_| {}).unwrap()
}

/// The results of one test, written like `chi-square:bins=11`, on finitely many offsets.
pub(crate) fn results(spec: &str, range: Range, offsets: impl Iterator<Item = u64>) -> Vec<TestResult> {
    run_battery(&Battery::from_tests([spec]).unwrap(), range, None, offsets).results
}

/// The same in textbook mode, at level 0.05.
pub(crate) fn textbook_results(spec: &str, range: Range, offsets: impl Iterator<Item = u64>) -> Vec<TestResult> {
    run_battery(&Battery::from_tests([spec]).unwrap(), range, Some(0.05), offsets).results
}

/// Asserts that the test fails the stream, and returns the first failure's note.
#[track_caller]
pub(crate) fn assert_catches(spec: &str, range: Range, offsets: impl Iterator<Item = u64>) -> String {
    let results = results(spec, range, offsets);
    let failure = results.iter().find(|result| result.status == Status::Fail);
    failure.unwrap_or_else(|| panic!("{spec} missed the flaw: {results:#?}")).note.clone()
}

#[track_caller]
pub(crate) fn assert_close(actual: f64, expected: f64, relative: f64) {
    assert!(
        (actual - expected).abs() <= relative * expected.abs(),
        "{actual:e} is not within {relative:e} of {expected:e}"
    );
}
