//! Which parts of the stream a costly test sees.

use std::ops::Range;

/// From `start`, the first `values`; after that, the first `share` of every doubling of the stream.
///
/// Each part is one unbroken run, and the runs grow with the stream.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Budget {
    pub start: u64,
    pub values: u64,
    pub share: f64,
}

impl Budget {
    pub(crate) const EVERYTHING: Self = Self { start: 0, values: u64::MAX, share: 0.0 };

    /// The first run of positions to see at or after `position`.
    pub(crate) fn next_window(self, position: u64) -> Option<Range<u64>> {
        let position = position.max(self.start);
        let first_end = self.start.saturating_add(self.values);
        if position < first_end {
            return Some(position..first_end);
        }
        (position.max(1).ilog2()..63).find_map(|power| {
            let doubling = 1u64 << power;
            let window = position.max(doubling)..doubling + (doubling as f64 * self.share) as u64;
            (!window.is_empty()).then_some(window)
        })
    }

    /// How long a stream must be for the test to see this many values; `None` if it never will.
    pub(crate) fn length_for(self, mut values: u64) -> Option<u64> {
        let mut position = 0;
        loop {
            let window = self.next_window(position)?;
            if window.end - window.start >= values {
                return Some(window.start + values);
            }
            values -= window.end - window.start;
            position = window.end;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_open_at_each_doubling() {
        let budget = Budget { start: 100, values: 900, share: 0.25 };
        assert_eq!(budget.next_window(0), Some(100..1000));
        assert_eq!(budget.next_window(1000), Some(1024..1280));
        assert_eq!(budget.next_window(1280), Some(2048..2560));
        assert_eq!(budget.length_for(900 + 256 + 2), Some(2050));
        assert_eq!(Budget { share: 0.0, ..budget }.length_for(901), None);
    }
}
