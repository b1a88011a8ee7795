//! Tests for the plain faults of games, draws and codes. They count the values themselves, never filled ones.

mod count;
pub(crate) mod digits;
pub(crate) mod droughts;
mod log_scale;
#[cfg(test)]
mod proofs;
pub(crate) mod run_lengths;
pub(crate) mod short_repeats;
pub(crate) mod step;
pub(crate) mod streaks;

pub(crate) use count::Count;

use super::{Context, Descriptor};

pub(super) const TESTS: &[&Descriptor] =
    &[&streaks::TEST, &droughts::TEST, &step::TEST, &short_repeats::TEST, &digits::TEST];

/// Every tail here holds at any size, but fewer values than this can show next to nothing.
const LEAST_VALUES: u64 = 20;
/// In a range of up to this many values, each value is also followed by itself.
const MOST_SINGLE_VALUES: u128 = 256;

/// Neighbouring values of the range, from the offset `first` to `last`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Interval {
    pub context: Context,
    pub first: u64,
    pub last: u64,
}

impl Interval {
    fn single(context: Context, offset: u64) -> Self {
        Self { context, first: offset, last: offset }
    }

    fn lowest(context: Context, values: u64) -> Self {
        Self { context, first: 0, last: values - 1 }
    }

    fn highest(context: Context, values: u64) -> Self {
        let last = context.range.max_offset();
        Self { context, first: last - (values - 1), last }
    }

    /// The chance that a sound value lies in it.
    pub(crate) fn chance(self) -> f64 {
        (self.last - self.first + 1) as f64 / self.context.range.span() as f64
    }
}
