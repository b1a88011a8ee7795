//! The ends of a range that was inferred from the start of a pipe, which could not confirm them.
//!
//! The true range may reach a little further, or stop a little short. Either would fail a long stream, so the
//! reference stream stands in: for values beyond the ends, and for ends that are long overdue.

use super::census::Census;
use super::range::RULED_OUT;
use crate::input::scale::Reference;
use crate::notation::amount::grouped;
use crate::source::Range;

/// How many values pass between two looks at the ends.
const LOOK_EVERY: u64 = 1024;

pub(super) struct Margins {
    range: Range,
    /// How far beyond the range the true one may reach without the first values showing it.
    slack: i128,
    /// With the count of the values that have passed.
    seen: Census,
    /// The values before this many are in the census already.
    known: u64,
    ends_are_overdue: bool,
    strays: u64,
    supplied: u64,
    reference: Reference,
}

impl Margins {
    pub(super) fn new(range: Range, first: Census, reference: Reference) -> Self {
        let slack = (range.span() as f64 * 1.5 * RULED_OUT / first.count as f64) as i128;
        let seen = Census { count: 0, ..first };
        Self { range, slack, seen, known: first.count, ends_are_overdue: false, strays: 0, supplied: 0, reference }
    }

    /// The value to test in its stead, or `None` if no range near this one explains it.
    #[inline]
    pub(super) fn mend(&mut self, value: i128) -> Option<i128> {
        self.seen.count += 1;
        (self.seen.least, self.seen.most) = (self.seen.least.min(value), self.seen.most.max(value));
        if self.seen.count.is_multiple_of(LOOK_EVERY) && self.seen.count > self.known {
            let (low, high) = (self.range.low().min(self.seen.least), self.range.high().max(self.seen.most));
            self.ends_are_overdue = self.seen.cost(low, high) > RULED_OUT;
        }
        if value < self.range.low() || self.range.high() < value {
            return self.replace_stray();
        }
        // Each missing value comes at its proper rate, and takes evenly from all the others.
        let missing =
            self.ends_are_overdue.then(|| self.any()).filter(|&any| any < self.seen.least || self.seen.most < any);
        self.supplied += u64::from(missing.is_some());
        Some(missing.unwrap_or(value))
    }

    #[cold]
    fn replace_stray(&mut self) -> Option<i128> {
        let (below, above) = (self.range.low() - self.seen.least, self.seen.most - self.range.high());
        let expected = (below.max(0) + above.max(0)) as f64 * self.seen.count as f64 / self.range.span() as f64;
        // A source that sticks just outside must not be made to look sound.
        let is_explained =
            below.max(above) <= self.slack && (self.strays as f64) < expected + 8.0 * expected.sqrt() + 20.0;
        self.strays += u64::from(is_explained);
        is_explained.then(|| self.any())
    }

    fn any(&mut self) -> i128 {
        self.range.low() + i128::from(self.reference.below(self.range.span() as u64))
    }

    /// What was done, and the range of the values so far.
    pub(super) fn account(&self) -> Option<String> {
        let (range, Census { least, most, .. }) = (self.range, self.seen);
        let changed = Some(self.strays + self.supplied).filter(|&changed| changed > 0)?;
        Some(format!(
            "the first values suggested the range {range}, but all of them run from {least} to {most}. So as not to \
             hold that against them, {} were replaced by random ones; --range sets the true ends",
            grouped(changed)
        ))
    }
}
