//! The words for the faults of physical sources.

use super::Evidence;
use crate::checks::BitPair;
use crate::checks::hardware::bit_correlation::BitAgreement;
use crate::checks::hardware::byte_lanes::UnevenByte;
use crate::checks::hardware::drift::BiasChange;
use crate::checks::hardware::dropouts::{FrozenBit, GROUP, RareEvent, RareEventCount};
use crate::checks::hardware::frequency::Bias;
use crate::checks::hardware::phases::PeriodicBias;
use crate::checks::hardware::spectral::{SpectralEvidence, SpectralFeature};
use crate::checks::kernels::harmonics::Signal;
use crate::notation::amount::{compact, grouped, mean_count};
use crate::notation::text::{percents, plural};
use crate::prelude::*;

/// A share near one half, with just enough digits to show how far off it is.
fn percent(hits: u64, trials: u64) -> String {
    percents(hits as f64 / trials as f64, 0.5).0
}

impl Evidence for Bias {
    fn clause(&self) -> String {
        match *self {
            Self::Overall { ones, bits } => format!("{} of all bits are 1", percent(ones, bits)),
            Self::BetweenBlocks { bits } => format!("the share of ones varies too much between blocks of {bits} bits"),
            Self::OfBit { bit, ones, values } => format!("bit {bit} is 1 in {} of values", percent(ones, values)),
            Self::StuckBit { bit, is_one } => format!("bit {bit} is always {}", u8::from(is_one)),
            Self::DeadTopBits { dead, .. } => {
                let dead = if dead == 1 { "bit is".into() } else { format!("{dead} bits are") };
                format!("the top {dead} always 0")
            }
        }
    }

    fn advice(&self) -> Option<String> {
        let Self::DeadTopBits { live, .. } = *self else { return None };
        Some(format!("if the values have only {live} bits, say --bits {live}"))
    }
}

impl Evidence for UnevenByte {
    fn clause(&self) -> String {
        let Self { lane, cells, oddest, count, values } = *self;
        format!(
            "byte {lane} (from bit {}) is not uniform: it is {oddest:#04x} in {:.4}% of values, not {:.4}%",
            8 * lane,
            100.0 * count as f64 / values as f64,
            100.0 / cells as f64
        )
    }
}

impl Evidence for BitAgreement {
    fn clause(&self) -> String {
        let BitPair { later, earlier } = self.bits;
        let partner = match (self.lag as u64, earlier == later) {
            (0, _) => format!("bit {earlier} of the same value"),
            (1, true) => "its own previous state".into(),
            (1, false) => format!("bit {earlier} of the previous value"),
            (lag, true) => format!("its own state {} values earlier", grouped(lag)),
            (lag, false) => format!("bit {earlier} from {} values earlier", grouped(lag)),
        };
        format!("bit {later} equals {partner} in {} of values", percent(self.equal, self.pairs))
    }
}

impl Evidence for SpectralEvidence {
    fn clause(&self) -> String {
        let subject = self.bit.map_or("the stream".into(), |bit| format!("bit {bit}"));
        let carries = |period: String| format!("{subject} carries a signal with a period of {period} values");
        match &self.feature {
            SpectralFeature::Signal(signal) => carries(signal.period_in_words()),
            SpectralFeature::Peak { period } => carries(format!("{period:.2}")),
            SpectralFeature::Tilt { level, periods } => format!(
                "{subject} has {:.2}% too {} power at periods from {:.1} to {:.1} values",
                100.0 * (level - 1.0).abs(),
                if *level > 1.0 { "much" } else { "little" },
                periods.start,
                periods.end
            ),
            SpectralFeature::Echo { lag, is_blurred } => {
                let about = if *is_blurred { "about " } else { "" };
                format!("{subject} is correlated with itself {about}{} values later", grouped(*lag as u64))
            }
        }
    }
}

impl Signal {
    /// The period, with no more digits than are known.
    pub fn period_in_words(&self) -> String {
        let decimals = (-self.error.log10()).floor().clamp(0.0, 2.0) as usize;
        let about = if self.error > 1.0 { "about " } else { "" };
        match format!("{:.decimals$}", self.period) {
            digits if decimals > 0 => digits.trim_end_matches('0').trim_end_matches('.').into(),
            _ => format!("{about}{}", grouped(self.period.round() as u64)),
        }
    }
}

impl Evidence for PeriodicBias {
    fn clause(&self) -> String {
        format!(
            "the bias of bit {} repeats every {} values (at phase {} it is 1 in {} of them)",
            self.bit,
            grouped(self.period as u64),
            grouped(self.phase as u64),
            percent(self.ones, self.trials)
        )
    }
}

impl Evidence for BiasChange {
    fn clause(&self) -> String {
        let subject = self.bit.map_or("the share of ones".into(), |bit| format!("the bias of bit {bit}"));
        let place = match self.start {
            None => format!("between stretches of {} values", compact(self.length)),
            Some(start) => format!("within the {} values from index {}", compact(2 * self.length), compact(start)),
        };
        format!("{subject} changes {place}")
    }
}

impl Evidence for FrozenBit {
    fn clause(&self) -> String {
        format!("bit {} holds still for {GROUP} values or more, first at index {}", self.bit, grouped(self.index))
    }
}

impl Evidence for RareEventCount {
    fn clause(&self) -> String {
        let event = match self.event {
            RareEvent::Blank(value) => format!("the value {value} occurs"),
            RareEvent::Doubled { lag: 1 } => "a value equals the one before it".into(),
            RareEvent::Doubled { lag } => format!("a value equals the one {lag} places before it"),
        };
        format!("{event} {}, where {} are expected", plural(self.count, "time"), mean_count(self.expected))
    }
}
