//! What perfect samples score. Every estimate is a cautious bound, so even they fall short of their width.

use super::estimators::{COMMON_TUPLE, collision, compression, entropy_of, upper_bound};
use super::figures::{Sequence, Track};
use crate::stats::discrete::binomial;

/// Where in its distribution the statistic of each estimator is taken to fall.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Luck {
    /// The median.
    Typical,
    /// The worst of about a thousand captures.
    Bad,
}

impl Luck {
    /// For a normal statistic.
    fn deviations(self) -> f64 {
        if self == Self::Bad { 3.1 } else { 0.0 }
    }

    /// For the greatest of many counts: how many are expected to reach it.
    fn rarity(self) -> f64 {
        if self == Self::Bad { 0.001 } else { std::f64::consts::LN_2 }
    }
}

/// Uniform, independent samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct Perfect {
    pub length: usize,
    pub width: u32,
    pub track: Track,
    pub luck: Luck,
}

impl Perfect {
    /// Bits per sample. The predictors are left out: they come lowest only by a streak.
    pub(super) fn score(self, sequences: &[Sequence]) -> f64 {
        let bits = Self { length: self.length * self.width as usize, width: 1, ..self };
        let of_sequence = |sequence: &Sequence| match sequence {
            Sequence::Samples => self.per_symbol(),
            Sequence::Bits => f64::from(self.width) * bits.per_symbol(),
        };
        if self.length < 2 { 0.0 } else { sequences.iter().map(of_sequence).fold(self.width.into(), f64::min) }
    }

    fn per_symbol(self) -> f64 {
        const MEAN_WAIT: f64 = 2.5;
        let length = self.length as f64;
        let of_tuple = |tuple: u32| self.entropy(self.highest_count(tuple) as f64 / length, tuple.into());
        if self.track == Track::Iid {
            return of_tuple(1);
        }
        let common = (2..).take_while(|&tuple| self.highest_count(tuple) >= COMMON_TUPLE.into());
        let mut estimates: Vec<f64> = common.chain([1]).map(of_tuple).collect();
        let pairs = length * (length - 1.0) / 2.0;
        let longest_repeat = ((pairs / self.luck.rarity()).log2() / f64::from(self.width)).floor();
        estimates.push(self.entropy(1.0 / pairs, longest_repeat.max(1.0)));
        if self.width == 1 {
            let waits = (length / MEAN_WAIT).max(2.0);
            let long_share = 0.5 - self.luck.deviations() * 0.5 / waits.sqrt();
            estimates.push(collision::from_waits(waits, long_share.max(0.0)));
            estimates.extend(compression::of_fair_bits(self.length, self.luck.deviations()));
        }
        estimates.into_iter().fold(self.width.into(), f64::min)
    }

    /// The estimate from the chance of a tuple of this length.
    fn entropy(self, chance: f64, tuple: f64) -> f64 {
        entropy_of(upper_bound(chance.powf(1.0 / tuple), self.length))
    }

    /// Of any tuple of this length.
    fn highest_count(self, tuple: u32) -> u64 {
        let (draws, tuples) = (self.length as u64, f64::from(self.width * tuple).exp2());
        let (mut reached, mut missed) = (1, draws + 1);
        while missed - reached > 1 {
            let count = u64::midpoint(reached, missed);
            if tuples * binomial(count, draws, 1.0 / tuples).upper.get() > self.luck.rarity() {
                reached = count;
            } else {
                missed = count;
            }
        }
        reached
    }
}
