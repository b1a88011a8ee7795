//! Pearson's chi-square for counts in cells, with tails that hold where the textbook ones do not.
//!
//! Far up, one overfull cell is likelier than chi-square says, so the verdict takes the weaker of Pearson's tail and
//! the likelihood ratio's, which has the exact large-deviation rate. Far down, counts lie on a lattice and a perfect
//! fit is not impossible, so the statistic is widened by the lattice's own spread.

use std::f64::consts::TAU;

use super::gamma::{chi_square, deviance};
use super::{PValue, Significance, Tails};

/// The least expected count per cell at which the guarded tails hold.
pub(crate) const LEAST_EXPECTED: f64 = 10.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Fit {
    pub statistic: f64,
    pub significance: Significance,
}

/// Fits (observed, expected) counts with the same total. There must be at least two cells.
pub(crate) fn cells(cells: impl Iterator<Item = (u64, f64)> + Clone) -> Fit {
    in_groups(cells, 1)
}

/// Fits cells that fall into `groups` groups, each with the same total observed as expected.
pub(crate) fn in_groups(cells: impl Iterator<Item = (u64, f64)> + Clone, groups: usize) -> Fit {
    let (mut count, mut total, mut statistic, mut coarseness) = (0.0, 0.0, 0.0, 0.0);
    for (observed, expected) in cells.clone() {
        count += 1.0;
        total += expected;
        statistic += (observed as f64 - expected).powi(2) / expected;
        coarseness += 1.0 / expected;
    }
    let degrees = count - groups as f64;
    let textbook = Significance::chi_square(statistic, degrees);
    let tails = if textbook.too_good {
        let widened = chi_square(statistic + coarseness / 10.0, degrees).lower;
        // No tail is smaller than the chance of the very counts seen; with many cells that is no constraint.
        let own_chance = if count <= 64.0 && groups == 1 {
            let ln_peak = 0.5 * ((TAU * total).ln() - cells.map(|(_, expected)| (TAU * expected).ln()).sum::<f64>());
            PValue::from_ln(ln_peak - statistic / 2.0 + count.ln())
        } else {
            PValue::ZERO
        };
        Tails { lower: widened.max(own_chance), upper: textbook.p }
    } else if textbook.p.get() > 1e-3 {
        Tails::from_upper(textbook.p)
    } else {
        let ratio: f64 = cells.map(|(observed, expected)| 2.0 * deviance(observed as f64, expected)).sum();
        Tails::from_upper(textbook.p.max(chi_square(ratio, degrees).upper.min(PValue::new(1e-3))))
    };
    // Few cells with small counts take few values.
    let conservative = total / count * degrees * degrees < 2000.0;
    Fit { statistic, significance: Significance { conservative, ..textbook.judged_by(tails.two_sided()) } }
}

/// Fits equally likely cells.
pub(crate) fn uniform<C: Copy + Into<u64>>(observed: &[C]) -> Fit {
    let expected = observed.iter().map(|&count| count.into()).sum::<u64>() as f64 / observed.len() as f64;
    cells(observed.iter().map(|&count| (count.into(), expected)))
}

/// Fits ordered cells with the given chances, joining neighbours until each expects `least`.
/// `None` if that leaves fewer than two.
pub(crate) fn merged(observed: &[u64], chances: &[f64], least: f64) -> Option<Fit> {
    let total = observed.iter().sum::<u64>() as f64;
    let mut joined: Vec<(u64, f64)> = Vec::new();
    let mut open = (0, 0.0);
    for (&count, &chance) in observed.iter().zip(chances) {
        open = (open.0 + count, open.1 + chance * total);
        if open.1 >= least {
            joined.push(std::mem::take(&mut open));
        }
    }
    let last = joined.last_mut()?;
    *last = (last.0 + open.0, last.1 + open.1);
    (joined.len() >= 2).then(|| cells(joined.iter().copied()))
}
