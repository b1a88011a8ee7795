//! Looks for the planes of a congruential generator in values that keep only a few of its top bits.
//!
//! Lattice reduction proposes small integers c for which Σ cᵢ·xᵢ is nearly constant modulo the number of values. The
//! last of them has no factor in common with that number, so in a sound source each later sum is uniform whatever came
//! before, and the hits are exactly binomial. The test is our own.

use alloc::sync::Arc;
use core::ops::RangeInclusive;

use num_integer::Integer;

use super::reduction::{self, square};
use crate::checks::inapplicable::Inapplicable;
use crate::checks::structure::solvers::Stage;
use crate::checks::structure::solvers::hit_count::HitCount;
use crate::checks::{Descriptor, Rule, RuleForm, Width};
use crate::prelude::*;
use crate::source::{Block, Units};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "coarse-lattice",
    summary: "An LCG that was scaled to a small range",
    about: "Does what 'lattice' does, for ranges of 10 to 4,096 values, and has no result for others. Lattice reduction \
        on 48 tuples proposes small integers c for which c1*x1 + ... + c24*x24 is nearly constant, modulo the size of \
        the range. The statistic is how many of 96 later sums fall in the quarter of the residues around that \
        constant, which for a sound source is exactly binomial.\n\n\
        The smaller the range, the smaller the state that it can find: about 48 bits among 62 values, and 32 bits \
        among 26. It waits for 1,000 values, since the search is slow beside a smaller run.",
    reference: "Our own. The reduction is that of Lenstra, Lenstra and Lovász, 'Factoring polynomials with rational \
        coefficients', Mathematische Annalen 261 (1982).",
    params: &[],
    width: Width::Any,
    samples: &[("view=high6", 1000)],
    build: |_, context| {
        // The values of variates and shuffles were made for them, and tokens have a test of their own.
        if !SPANS.contains(&context.range.span()) || context.units == Units::Derived || context.range.has_half_ends() {
            return Ok(Inapplicable::left_out());
        }
        let stages = vec![Stage { size: DIMENSIONS, searched: SEARCHED, after: FEWEST_VALUES as u64 }];
        Ok(HitCount::boxed(context.range, search, stages, TRIALS, 0))
    },
};

pub(crate) const SPANS: RangeInclusive<u128> = 10..=4096;
pub(crate) const FEWEST_VALUES: usize = 1000;
pub(crate) const SEARCHED: usize = DIMENSIONS + TUPLES - 1;
pub(crate) const TRIALS: usize = 96;

pub(crate) const DIMENSIONS: usize = 24;
const TUPLES: usize = 48;
/// A sum is kept in this many parts of a value, since its constant need not be whole.
const PARTS: i64 = 4;
/// With this weight, a coefficient is about as large as the error that rounding the values leaves in a sum.
const WEIGHT: i64 = 6;

/// Σ cᵢ·xᵢ over successive values, modulo `span`, lies in the quarter of the residues that begins at `least`.
#[derive(Debug)]
pub(crate) struct CoarsePlanes {
    pub coefficients: Vec<i64>,
    pub span: i64,
    least: i64,
}

impl CoarsePlanes {
    fn residues(&self) -> i64 {
        (self.span + 2) / 4
    }

    fn sums(&self, values: &[i64]) -> impl Iterator<Item = i64> {
        let sum = |tuple: &[i64]| tuple.iter().zip(&self.coefficients).map(|(value, c)| value * c).sum::<i64>();
        values.windows(self.coefficients.len()).map(sum)
    }
}

fn signed(block: &Block) -> Vec<i64> {
    block.offsets().iter().map(|offset| offset as i64).collect()
}

/// The short vectors of this lattice are c, followed by each tuple's sum less a constant and modulo the span.
pub(crate) fn search(block: &Block, dimensions: usize) -> Option<Arc<dyn Rule>> {
    let (values, span, size) = (signed(block), block.range().span() as i64, dimensions + TUPLES);
    let mut rows = vec![vec![0; size]; size];
    rows[0][dimensions..].fill(1);
    (1..TUPLES).for_each(|tuple| rows[tuple][dimensions + tuple] = PARTS * span);
    for (index, row) in rows[TUPLES..].iter_mut().enumerate() {
        row[index] = WEIGHT;
        row[dimensions..].iter_mut().zip(&values[index..]).for_each(|(entry, value)| *entry = PARTS * value);
    }
    reduction::reduce(&mut rows);
    rows.sort_by(|a, b| square(a).total_cmp(&square(b)));
    let coefficients = rows.iter().find_map(|row| {
        let used = row.iter().position(|&c| c != 0)?..=row[..dimensions].iter().rposition(|&c| c != 0)?;
        let coefficients: Vec<i64> = row[used].iter().map(|c| c / WEIGHT % span).collect();
        (coefficients.len() > 1 && coefficients.last()?.gcd(&span) == 1).then_some(coefficients)
    })?;
    let planes = CoarsePlanes { coefficients, span, least: 0 };
    let sums: Vec<i64> = planes.sums(&values).collect();
    // Many quarters may hold all the sums, and the middle one of them leaves the most room.
    let distance = |least: i64, sum: i64| (sum - least - planes.residues() / 2 + span / 2).rem_euclid(span) - span / 2;
    let least = (0..span).min_by_key(|&least| sums.iter().map(|&sum| distance(least, sum).pow(2)).sum::<i64>())?;
    Some(Arc::new(CoarsePlanes { least, ..planes }))
}

impl Rule for CoarsePlanes {
    fn form(&self) -> RuleForm {
        RuleForm::Planes
    }

    fn reach(&self) -> usize {
        self.coefficients.len() - 1
    }

    fn fitted_values(&self) -> usize {
        SEARCHED
    }

    fn hits(&self, block: &Block) -> Vec<bool> {
        self.sums(&signed(block)).map(|sum| (sum - self.least).rem_euclid(self.span) < self.residues()).collect()
    }

    fn chance(&self) -> f64 {
        self.residues() as f64 / self.span as f64
    }
}

#[cfg(test)]
mod tests {
    use crate::source::Range;
    use crate::testing::{assert_close, congruential_fractions, results};

    /// Every trial is a hit, so the p-value is the share of the residues in a quarter, to the power of 96.
    #[test]
    fn finds_a_scaled_generator_whatever_its_multiplier() {
        for (bits, span, residues) in [(31, 36, 9.0), (48, 100, 25.0), (64, 1001, 250.0)] {
            for seed in 0..3 {
                let scaled = congruential_fractions(bits, seed).map(|word| ((u128::from(word) * span) >> 64) as u64);
                let result = &results("coarse-lattice", Range::up_to(span as u64 - 1), scaled.take(1000))[0];
                assert!(result.note.contains("successive values is nearly constant modulo"), "{result:#?}");
                assert_close(result.log10_p().unwrap(), 96.0 * f64::log10(residues / span as f64), 1e-9);
            }
        }
    }
}
