//! One way in which values depend on those a lag earlier.

use crate::checks::{BitPair, Flaw};
use crate::diagnosis::cause::Cause;
use crate::notation::amount::grouped;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Equal,
    /// Their sum is constant, as in antithetic pairs.
    Mirror,
    Correlation,
    Bits(BitPair),
    /// Any table of the chances of what follows what.
    Transitions,
}

impl Kind {
    pub(super) fn bits(self) -> Option<BitPair> {
        match self {
            Self::Bits(bits) => Some(bits),
            _ => None,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Link {
    pub kind: Kind,
    pub lag: usize,
    /// On the scale of a correlation.
    pub strength: f64,
    /// How much better than independence it fits.
    pub gain: f64,
    pub evidence: String,
}

impl Link {
    pub(super) fn cause(&self) -> Cause {
        let flaw = if self.kind.bits().is_some() { Flaw::BitCorrelation } else { Flaw::Dependence };
        Cause::serious(flaw, &self.evidence)
    }
}

/// Up to rounding.
pub(super) fn are_mirrored(a: u64, b: u64, span: u128) -> bool {
    (u128::from(a) + u128::from(b)).abs_diff(span - 1) <= 2
}

/// "the one before it".
pub(super) fn the_one(lag: usize) -> String {
    match lag {
        1 => "the one before it".into(),
        _ => format!("the one {} places before it", grouped(lag as u64)),
    }
}
