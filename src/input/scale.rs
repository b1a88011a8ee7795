//! The seam between numbers as they are written and the offsets that tests read.

use std::ops::RangeInclusive;

use super::number::Number;
use crate::source::{Range, Word};

/// A way to turn numbers into offsets, which are exactly uniform if the source is sound.
pub(super) trait Scale {
    fn range(&self) -> Range;

    /// `None` for a number that has no place in the range.
    fn offset(&mut self, number: Number) -> Option<u64>;

    /// If every float within some interval has an offset: that interval.
    fn interval(&self) -> Option<RangeInclusive<f64>> {
        None
    }

    /// For floats within that interval.
    fn offsets<W: Word>(&mut self, _floats: &[f64], _out: &mut [W]) {}

    /// Why the number has no offset.
    fn objection(&self, number: Number) -> String;

    fn take_warning(&mut self) -> Option<String> {
        None
    }
}

/// A SplitMix64 stream, for what the input leaves open, such as which of the numbers that print alike was meant.
///
/// It is keyed by the input, since a fixed key would give every coarse source similar p-values.
pub(super) struct Reference {
    state: u64,
}

impl Reference {
    pub(super) fn keyed_by(first: impl IntoIterator<Item = u64>) -> Self {
        const ENOUGH: usize = 1024;
        let absorb = |key: Self, word: u64| Self { state: Self { state: key.state ^ word }.word() };
        first.into_iter().take(ENOUGH).fold(Self { state: 0 }, absorb)
    }

    #[inline]
    fn word(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// In [0, 1).
    #[inline]
    pub(super) fn uniform(&mut self) -> f64 {
        (self.word() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// From 0 to `count` - 1, or 0 if there are none.
    #[inline]
    pub(super) fn below(&mut self, count: u64) -> u64 {
        ((u128::from(self.word()) * u128::from(count)) >> 64) as u64
    }
}
