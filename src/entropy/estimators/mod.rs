//! The ten estimators of SP 800-90B, section 6.3. Each gives bits of min-entropy per symbol, or `None` if the
//! sequence is too short for it.

pub(super) mod collision;
pub(super) mod compression;
mod markov;
mod predictors;
mod tuples;

use std::fmt;

use rayon::prelude::*;

use super::samples::Symbols;
pub(super) use tuples::COMMON_TUPLE;

/// The normal quantile of every confidence bound, at 99.5%.
const Z: f64 = 2.575_829_303_548_901;

/// In the standard's order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Estimator {
    MostCommon,
    Collision,
    Markov,
    Compression,
    Tuple,
    LongestRepeat,
    Window,
    Lag,
    MarkovModels,
    Dictionary,
}

impl Estimator {
    pub(crate) const ALL: [Self; 10] = [
        Self::MostCommon,
        Self::Collision,
        Self::Markov,
        Self::Compression,
        Self::Tuple,
        Self::LongestRepeat,
        Self::Window,
        Self::Lag,
        Self::MarkovModels,
        Self::Dictionary,
    ];

    fn is_for_bits_only(self) -> bool {
        matches!(self, Self::Collision | Self::Markov | Self::Compression)
    }
}

/// The standard's name.
impl fmt::Display for Estimator {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::MostCommon => "most common value",
            Self::Collision => "collision",
            Self::Markov => "Markov",
            Self::Compression => "compression",
            Self::Tuple => "t-tuple",
            Self::LongestRepeat => "LRS",
            Self::Window => "MultiMCW prediction",
            Self::Lag => "lag prediction",
            Self::MarkovModels => "MultiMMC prediction",
            Self::Dictionary => "LZ78Y prediction",
        })
    }
}

/// What one estimator says of one sequence.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Estimate {
    pub estimator: Estimator,
    /// Bits per symbol; `None` if the sequence is too short, or lacks the repeats that the estimator counts.
    pub entropy: Option<f64>,
    /// A predictor's longest streak of right guesses, if that set its estimate rather than their share.
    pub streak: Option<u64>,
}

impl Estimate {
    fn new(estimator: Estimator, entropy: Option<f64>) -> Self {
        Self { estimator, entropy, streak: None }
    }
}

/// Every estimator that applies to this alphabet, in the standard's order.
pub(super) fn all(symbols: &Symbols) -> Vec<Estimate> {
    let others = Estimator::ALL.into_par_iter().with_max_len(1).filter_map(|estimator| {
        Some(match estimator {
            _ if estimator.is_for_bits_only() && !symbols.is_binary() => return None,
            Estimator::Tuple | Estimator::LongestRepeat => return None,
            Estimator::MostCommon => most_common(symbols),
            Estimator::Collision => Estimate::new(estimator, collision::estimate(&symbols.values)),
            Estimator::Markov => Estimate::new(estimator, markov::estimate(&symbols.values)),
            Estimator::Compression => Estimate::new(estimator, compression::estimate(&symbols.values)),
            Estimator::Window => predictors::window::PREDICTOR.estimate(symbols),
            Estimator::Lag => predictors::lag::PREDICTOR.estimate(symbols),
            Estimator::MarkovModels => predictors::markov_models::PREDICTOR.estimate(symbols),
            Estimator::Dictionary => predictors::dictionary::PREDICTOR.estimate(symbols),
        })
    });
    // These two share one suffix array, which is the longest job and so starts first.
    let (of_tuples, mut estimates): (_, Vec<Estimate>) =
        rayon::join(|| tuples::estimates(symbols), || others.collect());
    estimates.extend(of_tuples);
    estimates.sort_by_key(|estimate| estimate.estimator);
    estimates
}

/// Section 6.3.1, and the only estimator for IID samples.
pub(super) fn most_common(symbols: &Symbols) -> Estimate {
    let (most, length) = (symbols.counts().into_iter().max().unwrap_or(0), symbols.len());
    let entropy = (length > 1).then(|| entropy_of(upper_bound(most as f64 / length as f64, length)));
    Estimate::new(Estimator::MostCommon, entropy)
}

/// The upper confidence bound on a chance that was seen in this many trials.
pub(super) fn upper_bound(chance: f64, trials: usize) -> f64 {
    (chance + Z * (chance * (1.0 - chance) / (trials - 1) as f64).sqrt()).min(1.0)
}

/// The min-entropy, if the likeliest outcome has this chance.
pub(super) fn entropy_of(chance: f64) -> f64 {
    // Subtracting from zero gives 0 for a certainty, where negating would give -0.
    0.0 - chance.log2()
}

/// The least chance from `low` to 1 at which `is_too_low` no longer holds.
fn solve(mut low: f64, mut is_too_low: impl FnMut(f64) -> bool) -> f64 {
    let mut high = 1.0;
    if !is_too_low(low) {
        return low;
    }
    while high - low > 1e-12 * high {
        let middle = (low + high) / 2.0;
        if is_too_low(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}
