//! The seam between numbers as they are written and the offsets that tests read.

use super::number::Number;
use crate::source::Range;

/// A way to turn numbers into offsets, which are exactly uniform if the source is sound.
pub(super) trait Scale {
    fn range(&self) -> Range;

    /// `None` for a number that has no place in the range.
    fn offset(&mut self, number: Number) -> Option<u64>;

    /// Why the number has no offset.
    fn objection(&self, number: Number) -> String;

    fn take_warning(&mut self) -> Option<String> {
        None
    }
}
