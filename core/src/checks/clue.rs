//! What a test saw, as facts that the diagnosis can try on other parts of the stream.

use alloc::sync::Arc;
use core::fmt::Debug;
use core::panic::RefUnwindSafe;

use super::kernels::bit_counts::BitCounts;
use crate::prelude::*;
use crate::source::Block;
use crate::wording::RuleWording;

#[derive(Debug, Clone)]
pub enum Clue {
    Rule(Arc<dyn Rule>),
    /// A bit whose linear complexity is far from half of its length.
    Linear {
        bit: u32,
        complexity: usize,
    },
    /// A rule behind the draws, in an order or a reading that only the test knows. It has tried that on fresh values.
    Drawn,
    Repeat(Repeat),
    /// The offset of a value that should not have come at all, and came once.
    LoneValue(u64),
    /// A period, in the values or in one bit.
    Tone {
        bit: Option<u32>,
    },
    /// Values, or two of their bits, that agree too often or too seldom at a lag.
    Echo {
        lag: usize,
        bits: Option<BitPair>,
    },
    /// The distance between the values that a test compared, if it tells no more of them.
    Apart(u64),
    /// The ones at each position, in successive stretches of one length.
    Profile {
        length: u64,
        ones: Vec<BitCounts>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct BitPair {
    pub later: u32,
    pub earlier: u32,
}

/// Values that repeat those a fixed distance earlier.
#[derive(Debug, Clone, Copy)]
pub struct Repeat {
    pub distance: u64,
    /// The copy covers at least `length` values from `start`.
    pub start: u64,
    pub length: u64,
    /// It was still going on at the end.
    pub is_cycle: bool,
}

/// A relation between a value and those before it.
pub trait Rule: RuleWording + Debug + Send + Sync + RefUnwindSafe {
    fn form(&self) -> RuleForm;

    /// How far back it looks.
    fn reach(&self) -> usize;

    /// On how many values it holds whatever the source, because it had as many unknowns to fit them with.
    fn fitted_values(&self) -> usize {
        0
    }

    /// Whether each value after the first [`Rule::reach`] obeys it.
    fn hits(&self, block: &Block) -> Vec<bool>;

    /// How often a value of a sound source does.
    fn chance(&self) -> f64;
}

/// A sum or an XOR of at most so many values, the new one among them, does harm by its form.
pub const SPARSE_VALUES: usize = 5;

/// Small generators obey rules of several forms, and the earliest here describes them best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum RuleForm {
    ShortSum,
    Planes,
    Differences,
    LongSum,
    /// A linear recurrence modulo a prime.
    Modular,
    Linear,
    Xor,
    /// An XOR of bits at several positions.
    Parity,
    /// A sum among values so narrow that any rule with a short period gives one.
    ByteSum,
    /// Tuples that crowd near planes without lying on them.
    Blurred,
    /// An XOR of bits that is only lopsided.
    BlurredParity,
}
