//! How well a predictor did, and the entropy that follows from that.

use crate::entropy::estimators::{Estimate, Estimator, entropy_of, solve, upper_bound};

const CONFIDENCE: f64 = 0.99;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Record {
    right: u64,
    streak: u64,
    longest_streak: u64,
}

impl Record {
    #[inline(always)]
    pub(super) fn add(&mut self, is_right: bool) {
        self.right += u64::from(is_right);
        self.streak = (self.streak + 1) * u64::from(is_right);
        self.longest_streak = self.longest_streak.max(self.streak);
    }

    /// A round of guesses, as a mask of the right ones.
    #[inline(always)]
    pub(super) fn add_round(&mut self, hits: u64) {
        self.right += u64::from(hits.count_ones());
        self.streak += u64::from(hits.trailing_ones());
        self.longest_streak = self.longest_streak.max(self.streak);
        if hits == u64::MAX {
            return;
        }
        let (mut streaks, mut longest) = (hits, 0);
        while streaks != 0 {
            streaks &= streaks << 1;
            longest += 1;
        }
        self.longest_streak = self.longest_streak.max(longest);
        self.streak = hits.leading_ones().into();
    }

    /// Takes the greatest of blind chance, the bound on the share of right guesses, and the chance that explains
    /// the longest streak. There are at least two guesses.
    pub(super) fn estimate(self, estimator: Estimator, guesses: usize, alphabet: usize) -> Estimate {
        let overall = match self.right {
            0 => 1.0 - (1.0 - CONFIDENCE).powf(1.0 / guesses as f64),
            right => upper_bound(right as f64 / guesses as f64, guesses),
        };
        let (least, unseen) = (overall.max(1.0 / alphabet as f64), self.longest_streak as f64 + 1.0);
        let chance =
            solve(least, |chance| chance < 1.0 && ln_no_streak(chance, unseen, guesses as f64) > CONFIDENCE.ln());
        Estimate {
            estimator,
            entropy: Some(entropy_of(chance)),
            streak: (chance > least).then_some(self.longest_streak),
        }
    }
}

/// Feller's approximation to ln P(no `length` hits in a row), from the root of x = 1 + q p^r x^(r+1).
///
/// It works with x - 1, which is far too small to survive being added to 1.
fn ln_no_streak(chance: f64, length: f64, trials: f64) -> f64 {
    const STEPS: usize = 66;
    let miss = 1.0 - chance;
    let mut excess = 0.0f64;
    for _ in 0..STEPS {
        excess = miss * (length * chance.ln() + (length + 1.0) * excess.ln_1p()).exp();
    }
    (-chance * excess / miss).ln_1p() - (-length * excess).ln_1p() - (trials + 1.0) * excess.ln_1p()
}
