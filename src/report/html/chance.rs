//! The bands expected by chance.

use crate::stats::gamma::{chi_square, normal, upper_quantile};
use crate::stats::{Tails, discrete};

/// Limits that a sound source keeps within, at all of a plot's points at once, in 99 plots of 100.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Chance {
    /// Of one point passing one limit.
    tail: f64,
}

impl Chance {
    /// For the legend.
    pub(crate) const NAME: &str = "99% by chance";
    const MISSED: f64 = 0.01;

    pub(crate) fn for_all(points: usize) -> Self {
        Self { tail: Self::MISSED / (2 * points) as f64 }
    }

    /// In standard deviations.
    pub(crate) fn normal(self) -> f64 {
        upper_quantile(self.tail, |z| normal(z).upper)
    }

    /// For the mean of this many squared standard normals.
    pub(crate) fn mean_square(self, terms: u64) -> [f64; 2] {
        let degrees = terms as f64;
        [1.0 - self.tail, self.tail].map(|level| upper_quantile(level, |x| chi_square(x, degrees).upper) / degrees)
    }

    pub(crate) fn binomial(self, trials: u64, chance: f64) -> [f64; 2] {
        let first_count = |has_reached: &dyn Fn(Tails) -> bool| {
            let (mut below, mut above) = (0, trials + 1);
            while below < above {
                let middle = below.midpoint(above);
                if has_reached(discrete::binomial(middle, trials, chance)) {
                    above = middle;
                } else {
                    below = middle + 1;
                }
            }
            below as f64
        };
        [
            first_count(&|tails| tails.lower.get() > self.tail),
            first_count(&|tails| tails.upper.get() <= self.tail) - 1.0,
        ]
    }

    /// How far the distribution function of this many uniforms strays, by the Dvoretzky–Kiefer–Wolfowitz bound.
    pub(super) fn distribution_function(count: usize) -> f64 {
        ((2.0 / Self::MISSED).ln() / (2 * count) as f64).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    /// The tabulated 0.5% points of the normal, of chi-square on 10 degrees, and of 100 tosses of a coin.
    #[test]
    fn limits_agree_with_the_tables() {
        let chance = Chance::for_all(1);
        assert_close(chance.normal(), 2.575829, 1e-6);
        assert_close(chance.mean_square(10)[0], 0.215586, 1e-5);
        assert_close(chance.mean_square(10)[1], 2.518818, 1e-6);
        assert_eq!(chance.binomial(100, 0.5), [37.0, 63.0]);
    }
}
