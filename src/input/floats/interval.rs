//! The interval on which floats should be uniform.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(super) const UNIT: Self = Self { low: 0.0, high: 1.0 };

    pub(super) fn largest(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    #[inline]
    pub(super) fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }
}
