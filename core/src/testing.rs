//! Streams and short cuts for the tests of both crates.

use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::battery::Entry;
use crate::checks::Context;
use crate::pass::{Conditions, Judge, MergedTest, Pacing, ScheduledTest, TestOutcomes};
use crate::result::{Status, TestResult};
use crate::source::{Block, Blocks, Range, Reading, Source, Units};

/// Sound 64-bit words.
pub fn sound(seed: u64) -> impl Iterator<Item = u64> + Clone {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    std::iter::repeat_with(move || rng.next_u64())
}

/// Sound offsets within a range.
pub fn sound_in(range: Range, seed: u64) -> impl Iterator<Item = u64> + Clone {
    sound(seed).map(move |word| ((u128::from(word) * range.span()) >> 64) as u64)
}

/// Sound 32-bit words.
pub fn sound32(seed: u64) -> impl Iterator<Item = u64> + Clone {
    sound(seed).map(|word| word >> 32)
}

/// The first 2^16 outputs of MT19937 from seed 5489, which NumPy can reproduce for reference values.
pub fn twister() -> impl Iterator<Item = u64> {
    let mut twister = rand_mt::Mt::new(5489);
    (0..1 << 16).map(move |_| twister.next_u32().into())
}

/// The state of xorshift128, handed out from the end of batches of 64, as JavaScript engines have done.
pub fn xorshift_in_batches(seed: u64) -> impl Iterator<Item = u64> {
    let mut seeds = sound(seed);
    let mut state = [(); 2].map(|()| seeds.next().unwrap());
    let mut next = move || {
        let [a, b] = [state[0] ^ state[0] << 23, state[1]];
        state = [b, a ^ a >> 17 ^ b ^ b >> 26];
        b
    };
    std::iter::repeat_with(move || [(); 64].map(|()| next())).flat_map(|batch| batch.into_iter().rev())
}

/// The states of a congruential generator of so many bits, with a multiplier of its own, at the top of each word.
pub fn congruential_fractions(bits: u32, seed: u64) -> impl Iterator<Item = u64> {
    let multiplier = sound(seed).next().unwrap() & !7 | 5;
    let states =
        std::iter::successors(sound(seed).nth(1), move |state| Some(state.wrapping_mul(multiplier).wrapping_add(11)));
    states.map(move |state| state << (64 - bits))
}

/// Asserts each result's statistic and p-value on [`twister`]. `slack` is the p-values' relative tolerance.
#[track_caller]
pub fn assert_agrees(spec: &str, expected: &[(f64, f64)], slack: f64) {
    let results = results(spec, Range::of_bits(32), twister());
    assert_eq!(results.len(), expected.len(), "{spec}");
    for (result, &(statistic, p)) in results.iter().zip(expected) {
        assert_close(result.statistic().unwrap(), statistic, slack.min(1e-5));
        assert_close(result.p_value().unwrap(), p, slack);
    }
}

/// Asserts that the test fails this many 32-bit words, and says `evidence`.
#[track_caller]
pub fn assert_names(spec: &str, values: usize, words: impl Iterator<Item = u64>, evidence: &str) {
    let results = results(spec, Range::of_bits(32), words.take(values));
    let names_it = |result: &TestResult| result.status == Status::Fail && result.note.contains(evidence);
    assert!(results.iter().any(names_it), "{spec} does not say '{evidence}': {results:#?}");
}

/// Those of a finite stream; in textbook mode if there is an `alpha`.
pub fn conditions(range: Range, alpha: Option<f64>) -> Conditions {
    Conditions {
        source: Context { range, units: Units::Integers, alpha, finite: true },
        pacing: Pacing { pace: 1.0, effort: 1.0, width: range.width(), is_file: true },
    }
}

/// Finitely many offsets, cut as a run would cut them.
pub fn blocks(range: Range, offsets: impl Iterator<Item = u64>) -> Vec<Block> {
    Blocks::new(&mut Source::from_offsets("test", range, offsets), Reading::Filled, u64::MAX).collect()
}

/// As if it were the only test of a run.
pub fn judged(outcomes: TestOutcomes, alpha: Option<f64>) -> Vec<TestResult> {
    Judge { alpha, ..Judge::default() }.results(vec![outcomes])
}

fn run(spec: &str, range: Range, alpha: Option<f64>, offsets: impl Iterator<Item = u64>) -> Vec<TestResult> {
    let entry = Entry::from_spec(spec.parse().unwrap()).unwrap();
    let mut test = ScheduledTest::new(&entry, conditions(range, alpha)).unwrap();
    let (mut source, mut read) = (Source::from_offsets("test", range, offsets), 0);
    let reading = if alpha.is_some() { Reading::FaceValue } else { Reading::Filled };
    for block in Blocks::new(&mut source, reading, u64::MAX) {
        test.feed(&block);
        read = block.positions().end;
        if test.next_wanted(read).is_none() {
            break;
        }
    }
    judged(test.outcomes(read), alpha)
}

/// The results of one test, written like `chi-square:bins=11`, on all the offsets that it wants.
pub fn results(spec: &str, range: Range, offsets: impl Iterator<Item = u64>) -> Vec<TestResult> {
    run(spec, range, None, offsets)
}

/// The same in textbook mode, at level 0.05.
pub fn textbook_results(spec: &str, range: Range, offsets: impl Iterator<Item = u64>) -> Vec<TestResult> {
    run(spec, range, Some(0.05), offsets)
}

/// The results of one test's pooled counts, from separate streams of 32-bit words.
pub fn pooled_results(spec: &str, streams: impl IntoIterator<Item = Vec<u64>>) -> Vec<TestResult> {
    let (entry, range) = (Entry::from_spec(spec.parse().unwrap()).unwrap(), Range::of_bits(32));
    let mut parts = streams.into_iter().map(|words| {
        let mut test = ScheduledTest::new(&entry, conditions(range, None)).unwrap();
        blocks(range, words.iter().copied()).iter().for_each(|block| _ = test.feed(block));
        (test, words.len() as u64)
    });
    let (first, values) = parts.next().unwrap();
    let mut merged = MergedTest::new(first, values);
    parts.for_each(|(part, values)| merged.add(part, values));
    judged(TestOutcomes { outcomes: merged.pooled(), ..merged.strongest() }, None)
}

/// Asserts that the test fails the stream, and returns the first failure's note.
#[track_caller]
pub fn assert_catches(spec: &str, range: Range, offsets: impl Iterator<Item = u64>) -> String {
    let results = results(spec, range, offsets);
    let failure = results.iter().find(|result| result.status == Status::Fail);
    failure.unwrap_or_else(|| panic!("{spec} missed the flaw: {results:#?}")).note.clone()
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, relative: f64) {
    assert!(
        (actual - expected).abs() <= relative * expected.abs(),
        "{actual:e} is not within {relative:e} of {expected:e}"
    );
}
