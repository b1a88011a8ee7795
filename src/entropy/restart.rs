//! Section 3.1.4: a source is restarted 1000 times for 1000 samples each, to see that no start foretells another.

use super::capture::Capture;
use super::figures::{Figures, Track};
use super::iid::IidTests;
use super::samples::{Samples, WIDEST, histogram};
use crate::error::{Result, bail};
use crate::notation::amount::grouped;
use crate::stats::discrete::binomial;

const SIDE: usize = 1000;
/// The chance that a source with the entropy claimed passes the sanity check in all its rows and columns.
const CONFIDENCE: f64 = 0.99;

#[derive(Debug, Clone)]
pub(crate) struct Restart {
    /// The standard's H_I.
    pub claim: f64,
    /// The highest count of one value in any row or column.
    pub highest_count: u64,
    /// The highest that passes.
    pub cutoff: u64,
    pub rows: Figures,
    pub columns: Figures,
    pub column_tests: Option<IidTests>,
}

pub(super) fn check(capture: &Capture, claim: f64) -> Result<()> {
    let (count, width) = (capture.values.len(), capture.width);
    if count != SIDE * SIDE {
        bail!(
            "--restart needs 1000 restarts of 1000 samples, one after another, and these are {} samples",
            grouped(count as u64)
        );
    }
    if width > WIDEST {
        bail!("these samples have {width} bits; name those that were assessed at {claim}, as in --view low4");
    }
    if claim > f64::from(width) && capture.values.iter().any(|&value| value != capture.values[0]) {
        bail!("--restart {claim} claims more entropy than {width}-bit samples can have");
    }
    Ok(())
}

/// The matrix, a column after another.
pub(super) fn columns(rows: &Samples) -> Samples {
    let values = (0..SIDE).flat_map(|column| rows.values[column..].iter().step_by(SIDE)).copied().collect();
    Samples { values, width: rows.width }
}

impl Restart {
    pub(super) fn of(
        claim: f64,
        rows: &Samples,
        columns: &Samples,
        track: Track,
        column_tests: Option<IidTests>,
    ) -> Self {
        let lines = rows.values.chunks(SIDE).chain(columns.values.chunks(SIDE));
        let highest_count = lines.flat_map(histogram).max().unwrap_or(0);
        let (rows, columns) =
            rayon::join(|| Figures::without_bits(rows, track), || Figures::without_bits(columns, track));
        Self { claim, highest_count, cutoff: cutoff(claim), rows, columns, column_tests }
    }

    pub(crate) fn is_sane(&self) -> bool {
        self.highest_count <= self.cutoff
    }

    /// The lower of the row and column estimates.
    pub(crate) fn least(&self) -> f64 {
        self.rows.min_entropy().min(self.columns.min_entropy())
    }

    pub(crate) fn passes(&self) -> bool {
        self.is_sane() && self.least() >= self.claim / 2.0
    }

    /// A source that fails is awarded nothing.
    pub(super) fn min_entropy(&self) -> f64 {
        if self.passes() { self.least().min(self.claim) } else { 0.0 }
    }
}

/// For the worst source with this entropy: as many values as can be share the greatest chance, and one has the rest.
///
/// NIST's tool simulates that source. So far into the tail two values all but never pass the cutoff together, so
/// adding up their binomial tails gives the same without the noise.
fn cutoff(entropy: f64) -> u64 {
    let level = 1.0 - CONFIDENCE.powf(1.0 / (2 * SIDE) as f64);
    let greatest = (-entropy).exp2();
    let (favourites, side) = ((1.0 / greatest).floor(), SIDE as u64);
    let tail = |count: u64, chance: f64| if chance > 0.0 { binomial(count, side, chance).upper.get() } else { 0.0 };
    let reached = |count: u64| favourites * tail(count, greatest) + tail(count, 1.0 - favourites * greatest);
    (1..side).find(|&cutoff| reached(cutoff + 1) <= level).unwrap_or(side)
}
