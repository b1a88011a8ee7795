//! Section 5: whether samples are independent and identically distributed.

mod bzip;
mod chi_square;
mod measures;
mod permutation;
mod shuffle;
mod statistics;
#[cfg(test)]
mod tests;

pub(crate) use chi_square::ChiSquare;
pub(crate) use permutation::Ranking;

use super::samples::{Samples, Symbols};
use super::suffixes;
use crate::source::Stop;
use crate::stats::PValue;

/// Every test rejects one IID source in a thousand.
const LEVEL: f64 = 0.001;
/// With fewer, bits would not reach the longest lag of the permutation tests.
pub(super) const FEWEST_SAMPLES: usize = 1000;

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Decision {
    Pass,
    /// The test was left unfinished.
    Open,
    Fail,
}

impl Decision {
    pub(crate) fn of(p: PValue) -> Self {
        if p.get() < LEVEL { Self::Fail } else { Self::Pass }
    }
}

/// Section 5.2.5.
#[derive(Debug, Clone, Copy)]
pub(crate) struct LongestRepeat {
    pub length: usize,
    /// The chance of one so long.
    pub p: PValue,
}

impl LongestRepeat {
    fn of(symbols: &Symbols) -> Self {
        let length = suffixes::shared_prefixes(symbols).into_iter().max().unwrap_or(0) as usize;
        let share = |count: u64| count as f64 / symbols.len() as f64;
        let collision: f64 = symbols.counts().into_iter().map(|count| share(count).powi(2)).sum();
        let places = (symbols.len() - length + 1) as f64;
        Self { length, p: PValue::from_ln(length as f64 * collision.ln()).any_of(places * (places - 1.0) / 2.0) }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct IidTests {
    /// Of the shuffles.
    pub seed: u64,
    /// `None` where the samples are too few to leave a degree of freedom.
    pub independence: Option<ChiSquare>,
    pub stability: Option<ChiSquare>,
    pub longest_repeat: LongestRepeat,
    pub rankings: Vec<Ranking>,
}

impl IidTests {
    /// There are at least [`FEWEST_SAMPLES`], and they are not all equal.
    pub(super) fn run(samples: &Samples, seed: u64, stop: &Stop) -> Self {
        let symbols = samples.symbols();
        let (longest_repeat, (independence, stability)) = rayon::join(
            || LongestRepeat::of(&symbols),
            || (chi_square::independence(&symbols), chi_square::stability(&symbols)),
        );
        let mut tests = Self { seed, independence, stability, longest_repeat, rankings: Vec::new() };
        let is_rejected = tests.of_counts().any(|decision| decision == Decision::Fail);
        tests.rankings = permutation::rank(samples, seed, is_rejected, stop);
        tests
    }

    fn of_counts(&self) -> impl Iterator<Item = Decision> {
        let fits = [self.independence, self.stability].into_iter().flatten().map(|fit| fit.p);
        fits.chain([self.longest_repeat.p]).map(Decision::of)
    }

    /// Whether all that fails is the test of independence, and by no more than its degrees of freedom are in doubt.
    pub(crate) fn is_failure_doubtful(&self) -> bool {
        let is_doubtful = |fit: ChiSquare| Decision::of(fit.p) != Decision::of(fit.lenient_p);
        self.independence.is_some_and(is_doubtful) && self.failures() == 1
    }

    pub(crate) fn failures(&self) -> usize {
        self.decisions().filter(|&decision| decision == Decision::Fail).count()
    }

    fn decisions(&self) -> impl Iterator<Item = Decision> {
        self.of_counts().chain(self.rankings.iter().map(Ranking::decision))
    }
}

/// `None` if there are no tests, or their shuffles were interrupted before an answer.
pub(super) fn all_pass<'t>(tests: impl Iterator<Item = &'t IidTests>) -> Option<bool> {
    match tests.flat_map(IidTests::decisions).max()? {
        Decision::Pass => Some(true),
        Decision::Open => None,
        Decision::Fail => Some(false),
    }
}
