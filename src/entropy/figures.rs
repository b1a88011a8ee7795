//! The estimates for the samples and for their bits, combined as section 3.1.3 says.

use super::estimators::{self, Estimate, Estimator};
use super::samples::{Samples, Symbols};

/// Which estimators apply.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Track {
    /// All ten.
    NonIid,
    /// The most common value alone.
    Iid,
}

/// Where in a device the samples were taken.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Stage {
    #[default]
    Raw,
    /// After a conditioner that is not vetted. Section 3.1.5.2 assesses only the bits.
    Conditioned,
}

/// What an estimator looked at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sequence {
    Samples,
    Bits,
}

impl Sequence {
    pub(super) fn assessed_at(stage: Stage) -> &'static [Self] {
        match stage {
            Stage::Raw => &[Self::Samples, Self::Bits],
            Stage::Conditioned => &[Self::Bits],
        }
    }
}

/// One estimate, scaled to a whole sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bound {
    pub estimator: Estimator,
    pub sequence: Sequence,
    pub per_sample: f64,
    /// As in [`Estimate`].
    pub streak: Option<u64>,
}

#[derive(Debug, Clone)]
pub(crate) struct Figures {
    pub width: u32,
    /// In bits per sample. Empty for conditioned output.
    pub of_samples: Vec<Estimate>,
    /// In bits per bit. Empty for raw samples of only two values, which are bits already.
    pub of_bits: Vec<Estimate>,
}

impl Track {
    /// Samples count as IID only once they have passed the tests.
    pub(super) fn for_samples(is_iid: Option<bool>) -> Self {
        if is_iid == Some(true) { Self::Iid } else { Self::NonIid }
    }

    fn estimates(self, symbols: &Symbols) -> Vec<Estimate> {
        match self {
            Self::NonIid if symbols.alphabet > 1 => estimators::all(symbols),
            _ => vec![estimators::most_common(symbols)],
        }
    }
}

fn least(estimates: &[Estimate]) -> Option<f64> {
    estimates.iter().filter_map(|estimate| estimate.entropy).reduce(f64::min)
}

impl Figures {
    pub(super) fn of(samples: &Samples, track: Track, stage: Stage) -> Self {
        let symbols = samples.symbols();
        // A constant such as 0x55 has bits that vary, but no entropy for them to find.
        let takes_samples = stage == Stage::Raw || symbols.alphabet == 1;
        let takes_bits = symbols.alphabet > 2 || !takes_samples;
        let (of_bits, of_samples) = rayon::join(
            || if takes_bits { track.estimates(&samples.bits()) } else { Vec::new() },
            || if takes_samples { track.estimates(&symbols) } else { Vec::new() },
        );
        Self { width: samples.width, of_samples, of_bits }
    }

    /// As the restart tests take them: the samples, and not their bits.
    pub(super) fn without_bits(samples: &Samples, track: Track) -> Self {
        Self { width: samples.width, of_samples: track.estimates(&samples.symbols()), of_bits: Vec::new() }
    }

    /// The standard's H_original.
    pub(crate) fn least_of_samples(&self) -> Option<f64> {
        least(&self.of_samples)
    }

    /// The standard's H_bitstring.
    pub(crate) fn least_of_bits(&self) -> Option<f64> {
        least(&self.of_bits)
    }

    /// Every estimate that could be made, those of the samples first.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = Bound> {
        let parts = [(Sequence::Samples, &self.of_samples, 1), (Sequence::Bits, &self.of_bits, self.width)];
        parts.into_iter().flat_map(|(sequence, estimates, scale)| {
            estimates.iter().filter_map(move |&Estimate { estimator, entropy, streak }| {
                Some(Bound { estimator, sequence, per_sample: entropy? * f64::from(scale), streak })
            })
        })
    }

    /// The estimate that sets the result. A single sample has none.
    pub(crate) fn lowest(&self) -> Option<Bound> {
        self.bounds().min_by(|a, b| a.per_sample.total_cmp(&b.per_sample))
    }

    /// Bits per sample.
    pub(crate) fn min_entropy(&self) -> f64 {
        self.lowest().map_or(0.0, |bound| bound.per_sample)
    }
}
