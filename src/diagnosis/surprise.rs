//! One scale for all evidence: twice the log of the likelihood ratio, which is z² for a normal statistic.

use crate::stats::gamma::{chi_square, deviance};

/// About 5.5 standard deviations: a little short of what fails a run, so that what failed can be confirmed.
const SURE: f64 = 30.0;

/// Some of a number of trials.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Share {
    pub hits: u64,
    pub trials: u64,
}

impl Share {
    pub(super) fn rate(self) -> f64 {
        self.hits as f64 / self.trials.max(1) as f64
    }

    /// Against a rate of `chance`.
    pub(super) fn surprise(self, chance: f64) -> f64 {
        let (hits, trials) = (self.hits as f64, self.trials as f64);
        if self.trials == 0 || chance <= 0.0 || chance >= 1.0 {
            return 0.0;
        }
        2.0 * (deviance(hits, trials * chance) + deviance(trials - hits, trials * (1.0 - chance)))
    }

    pub(super) fn without(self, part: Self) -> Self {
        Self { hits: self.hits - part.hits, trials: self.trials - part.trials }
    }
}

impl std::iter::Sum for Share {
    fn sum<I: Iterator<Item = Self>>(shares: I) -> Self {
        shares
            .fold(Self::default(), |sum, share| Self { hits: sum.hits + share.hits, trials: sum.trials + share.trials })
    }
}

/// Whether this is beyond chance, as the best of so many candidates.
pub(super) fn is_sure(surprise: f64, candidates: f64) -> bool {
    surprise > SURE + 2.0 * candidates.max(1.0).ln()
}

/// A chi-square statistic, on the scale of one degree of freedom.
pub(super) fn of_misfit(statistic: f64, degrees: f64) -> f64 {
    -2.0 * chi_square(statistic, degrees).upper.ln()
}

/// What is left of a model's surprise once its parameters are paid for, as in Schwarz's criterion.
pub(super) fn gain(surprise: f64, parameters: f64, trials: u64) -> f64 {
    surprise - parameters * (trials.max(2) as f64).ln()
}

/// The run of successive scores with the largest sum.
pub(super) fn best_run(scores: impl Iterator<Item = f64>) -> std::ops::Range<usize> {
    let (mut best, mut best_sum, mut start, mut sum) = (0..0, 0.0, 0, 0.0);
    for (index, score) in scores.enumerate() {
        if sum <= 0.0 {
            (start, sum) = (index, 0.0);
        }
        sum += score;
        if sum > best_sum {
            (best, best_sum) = (start..index + 1, sum);
        }
    }
    best
}
