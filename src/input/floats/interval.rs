//! The interval on which floats should be uniform.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub(super) const UNIT: Self = Self { low: 0.0, high: 1.0 };

    pub(super) fn width(self) -> f64 {
        self.high - self.low
    }

    pub(super) fn largest(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    #[inline]
    pub(super) fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// How far along the value lies, from 0 to 1.
    #[inline]
    pub(super) fn share(self, value: f64) -> f64 {
        if self == Self::UNIT { value } else { (value - self.low) / self.width() }
    }

    /// How far a multiplication and an addition of this relative precision may have moved the value.
    #[inline]
    pub(super) fn arithmetic_error(self, value: f64, epsilon: f64) -> f64 {
        2.0 * epsilon * (value.abs() + self.low.abs())
    }
}
