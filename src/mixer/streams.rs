//! Tests what a mixer makes of each pattern, side by side at each doubling.
//!
//! Keeping the tests of hundreds of patterns alive would take gigabytes. But a pattern can be made again, so each round
//! starts them all afresh and goes several doublings further. The results are those of testing them in step.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use rngbattery_core::pass::{Conditions, Judge, Pacing, ScheduledTest};

use super::patterns::{Inputs, Pattern};
use super::{Mixer, Progress};
use crate::battery::Entry;
use crate::checks::Context;
use crate::results::{Status, TestResult, ln_tail};
use crate::source::{BlockMaker, Fill, Reading, Stop, Units, Word};

/// The values of the first checkpoint.
pub(crate) const FEWEST_VALUES: u64 = 256;
/// Each round is this many times as long as the one before, so starting afresh wastes one part in seven.
const GROWTH: u64 = 8;
const LONGEST_BLOCK: u64 = 1 << 14;

/// No test here or below expects values to repeat, so none holds it against a function that it is one-to-one.
/// This one only ever compares the first value with later ones, so it does not matter if 0 maps to 0.
const OF_EVERY_PATTERN: &str = "differential:block=1,work=2,label=differential";
/// These find flaws in the outputs themselves, which one pattern shows as well as any other. They pass over the image
/// of 0.
const OF_ONE_PATTERN: [&str; 4] = [
    "frequency:start=1,label=frequency",
    "parity:start=1,label=parity",
    "lattice:start=1,label=lattice",
    "linear-complexity:start=1,length=4096,longest=4096,label=linear-complexity",
];
/// A random function of 64 bits gives no value twice either, at any size that can be tested.
const OF_ONE_WIDE_PATTERN: &str = "collision:start=1,label=collision";

/// How far one pattern was tested.
#[derive(Debug, Clone)]
pub(crate) struct PatternResult {
    pub pattern: Pattern,
    /// The values at its last checkpoint, and the most at which it had not failed.
    pub values: u64,
    pub survived: u64,
    /// The most significant result at its last checkpoint, if it reached one.
    pub strongest: Option<TestResult>,
}

impl PatternResult {
    pub(crate) fn status(&self) -> Status {
        self.strongest.as_ref().map_or(Status::Skipped, |result| result.status)
    }

    pub(crate) fn ln_tail(&self) -> f64 {
        self.strongest.as_ref().map_or(0.0, ln_tail)
    }
}

/// Advice on how to read a stream does not apply to a mixer.
fn without_advice(result: TestResult) -> TestResult {
    let evidence = result.evidence.as_ref().filter(|_| result.status != Status::Pass);
    TestResult { note: evidence.map_or(String::new(), |evidence| evidence.clause()), ..result }
}

pub(super) struct Streams<'r> {
    pub mixer: &'r Mixer<'r>,
    /// For the results of one pattern.
    pub judge: &'r Judge,
    /// The most values of each pattern, a power of two.
    pub limit: u64,
    /// The other patterns go on after one has failed.
    pub keeps_going: bool,
    pub stop: &'r Stop,
    pub watch: &'r (dyn Fn(Progress) + Sync),
}

impl Streams<'_> {
    pub(super) fn test<W: Word>(&self, patterns: &[Pattern]) -> Vec<PatternResult> {
        let untested = |&pattern| vec![PatternResult { pattern, values: 0, survived: 0, strongest: None }];
        let mut checkpoints: Vec<Vec<PatternResult>> = patterns.iter().map(untested).collect();
        let end = AtomicU64::new(self.limit);
        let first_round = self.limit / GROWTH.pow((self.limit / FEWEST_VALUES).ilog(GROWTH));
        let mut round = Some(first_round);
        while let Some(values) = round.filter(|_| self.stop.reason().is_none()) {
            (self.watch)(Progress::Patterns { mixer: &self.mixer.name, bytes: values * size_of::<W>() as u64 });
            checkpoints.par_iter_mut().with_max_len(1).for_each(|past| self.extend::<W>(past, values, &end));
            round = (values < end.load(Ordering::Relaxed)).then(|| values * GROWTH);
        }
        // Which patterns went beyond the first failure depends on the threads, so that is not told.
        let up_to_end =
            |past: Vec<PatternResult>| past.into_iter().rfind(|at| at.values <= end.load(Ordering::Relaxed));
        checkpoints.into_iter().filter_map(up_to_end).collect()
    }

    /// Adds the checkpoints of one pattern up to `values`, or up to the `end` that a failure has set for them all.
    fn extend<W: Word>(&self, past: &mut Vec<PatternResult>, values: u64, end: &AtomicU64) {
        let last = &past[past.len() - 1];
        if last.status() == Status::Fail {
            return;
        }
        let (pattern, mut survived) = (last.pattern, last.values);
        let (mut inputs, mut tests, mut position) = (Inputs::new(pattern, W::BITS), self.new_tests(pattern), 0);
        let maker = BlockMaker { range: self.mixer.word, reading: Reading::Filled, fill: Fill::with_key(0) };
        while position < values.min(end.load(Ordering::Relaxed)) && self.stop.reason().is_none() {
            let count = position.clamp(FEWEST_VALUES, LONGEST_BLOCK);
            let block = maker.block(position, W::buffer(self.mixer.images(inputs.take(count))));
            tests.iter_mut().for_each(|test| _ = test.feed(&block));
            position += count;
            if position.is_power_of_two() && position > survived {
                let results = self.judge.results(tests.iter_mut().map(|test| test.outcomes(position)).collect());
                // Values that never repeat are spread a little more evenly than chance allows.
                let judged =
                    results.into_iter().filter(|result| result.significance.is_some_and(|found| !found.too_good));
                let strongest = judged.min_by(|a, b| ln_tail(a).total_cmp(&ln_tail(b))).map(without_advice);
                let has_failed = strongest.as_ref().is_some_and(|result| result.status == Status::Fail);
                survived = if has_failed { survived } else { position };
                past.push(PatternResult { pattern, values: position, survived, strongest });
                if has_failed {
                    end.fetch_min(if self.keeps_going { u64::MAX } else { position }, Ordering::Relaxed);
                    return;
                }
            }
        }
    }

    fn new_tests(&self, pattern: Pattern) -> Vec<ScheduledTest> {
        let range = self.mixer.word;
        let conditions = Conditions {
            source: Context { range, units: Units::Integers, alpha: None, finite: true },
            pacing: Pacing { pace: 1.0, effort: 1.0, width: range.width(), is_file: false },
        };
        let test = |spec: &str| ScheduledTest::new(&Entry::from_spec(spec.parse()?)?, conditions);
        let mut specs = vec![OF_EVERY_PATTERN];
        if pattern == Pattern::PLAIN_COUNTER {
            specs.extend(OF_ONE_PATTERN.into_iter().chain(range.is_wide().then_some(OF_ONE_WIDE_PATTERN)));
        }
        specs.into_iter().map(|spec| test(spec).expect("the specs above are valid")).collect()
    }
}
