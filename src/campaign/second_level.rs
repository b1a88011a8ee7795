//! Testing one result's p-values over many seeds.
//!
//! The judgement is Fisher's combination of the guarded tails. It needs only that a tail is below t with chance at
//! most t, so it holds for discrete statistics and bounds, and it sees a fit that is too good as well as too bad.
//!
//! Near its least size a test may run only on lucky seeds, such as those with unusually many gaps, and its tails are not
//! uniform among those. They are among all the seeds, if each one that it skipped counts as a tail of 1.

use std::f64::consts::LN_10;

use crate::stats::gamma::gamma;
use crate::stats::{PValue, Significance, kolmogorov};

/// p-values are counted in this many equal cells, so that memory does not grow with the seeds.
const CELLS: usize = 1000;

/// Away from the far tail, a p-value may be an approximation. Enough seeds would find the error and blame the
/// generator, so the verdict allows each tail to be too small by this factor.
const TOLERANCE: f64 = 1.1;

#[derive(Debug, Clone)]
pub(super) struct SecondLevel {
    count: u64,
    /// The sum of −ln(tail).
    surprise: f64,
    cells: Vec<u32>,
    pub conservative: bool,
}

impl Default for SecondLevel {
    fn default() -> Self {
        Self { count: 0, surprise: 0.0, cells: vec![0; CELLS], conservative: false }
    }
}

impl SecondLevel {
    pub(super) fn add(&mut self, p: f64, log10_tail: f64, conservative: bool) {
        self.count += 1;
        self.surprise -= log10_tail * LN_10;
        self.cells[((p * CELLS as f64) as usize).min(CELLS - 1)] += 1;
        self.conservative |= conservative;
    }

    /// Counts each of the `seeds` that gave no result as one that gave no evidence.
    pub(super) fn fill_up_to(&mut self, seeds: u64) {
        for _ in self.count..seeds {
            self.add(1.0, 0.0, true);
        }
    }

    pub(super) fn combined(&self) -> Significance {
        let count = self.count as f64;
        let upper = |surprise| gamma(count, surprise).upper;
        Significance::of(upper(self.surprise)).judged_by(upper(self.surprise - count * TOLERANCE.ln()))
    }

    /// The Kolmogorov–Smirnov test that the textbook p-values are uniform, at the edges of the cells. If they are
    /// conservative, only an excess of small ones counts, by the Dvoretzky–Kiefer–Wolfowitz bound.
    pub(super) fn uniformity(&self) -> PValue {
        let (mut below, mut excess, mut distance) = (0.0, 0.0f64, 0.0f64);
        for (&count, edge) in self.cells.iter().zip(1..) {
            below += f64::from(count);
            let gap = below / self.count as f64 - f64::from(edge) / CELLS as f64;
            excess = excess.max(gap);
            distance = distance.max(gap.abs());
        }
        match self.conservative {
            true => PValue::from_ln(-2.0 * self.count as f64 * excess * excess),
            false => kolmogorov::two_sided(self.count, distance).upper,
        }
    }

    /// Adds the p-values to a histogram whose length divides 1000.
    pub(super) fn add_to(&self, histogram: &mut [u64]) {
        for (cells, bar) in self.cells.chunks(CELLS / histogram.len()).zip(histogram) {
            *bar += cells.iter().map(|&count| u64::from(count)).sum::<u64>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{assert_close, sound};

    fn over(p_values: impl IntoIterator<Item = f64>, conservative: bool) -> SecondLevel {
        let mut second_level = SecondLevel::default();
        p_values.into_iter().for_each(|p| second_level.add(p, p.log10(), conservative));
        second_level
    }

    fn uniforms(seed: u64, count: usize) -> impl Iterator<Item = f64> {
        sound(seed).take(count).map(|word| (word as f64 + 1.0) / 2f64.powi(64))
    }

    #[test]
    fn agrees_with_scipy() {
        // scipy.stats.combine_pvalues and kstest.
        let second_level = over([0.0109999, 0.2009999, 0.0309999, 0.4009999, 0.7509999], false);
        assert_close(second_level.combined().p.get(), 0.017413757, 1e-6);
        assert_close(second_level.uniformity().get(), 0.31143793, 1e-5);
    }

    #[test]
    fn uniform_p_values_give_uniform_p_values() {
        let combined = (0..1000).map(|seed| over(uniforms(seed, 20), false).combined().p.get());
        assert!(over(combined, false).uniformity().get() > 1e-3);
    }

    #[test]
    fn discrete_and_slightly_wrong_p_values_are_not_accused() {
        let discrete = over(uniforms(1, 100_000).map(|p| (p * 4.0).ceil() / 4.0), true);
        assert!(discrete.combined().p.get() > 0.01 && discrete.uniformity().get() > 1e-3);
        assert!(over(uniforms(2, 100_000).map(|p| p * 0.95), false).combined().tail.get() > 0.01);
    }

    #[test]
    fn a_test_that_runs_only_on_unusual_seeds_is_not_accused() {
        let mut lucky = over(uniforms(4, 10_000).filter(|&p| p < 0.2), false);
        assert!(lucky.combined().tail.get() < 1e-12);
        lucky.fill_up_to(10_000);
        assert!(lucky.combined().p.get() > 0.01 && lucky.uniformity().get() > 1e-3);
    }

    #[test]
    fn a_flaw_that_no_single_seed_shows_is_caught() {
        assert!(over(uniforms(3, 200).map(|p| 0.001 + p * 0.4), false).combined().tail.get() < 1e-12);
    }
}
