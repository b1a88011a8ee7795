//! The ways in which programs round, and the cell of real numbers that a rounded value stands for.

/// The border between two neighbouring values.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Edge {
    pub at: f64,
    /// A number exactly on the border becomes the value above it.
    pub ties_go_up: bool,
}

/// The numbers that become one value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Cell {
    pub lower: Edge,
    pub upper: Edge,
}

impl Cell {
    /// Both borders included.
    pub(super) fn around(value: f64, reach: f64) -> Self {
        Self {
            lower: Edge { at: value - reach, ties_go_up: true },
            upper: Edge { at: value + reach, ties_go_up: false },
        }
    }
}

/// Those to the nearest differ only at ties, of which a coarse grid has many.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounding {
    /// As C and Python print: by the exact binary value, and then to even.
    Printf,
    /// As Java and spreadsheets do.
    HalfUp,
    /// `rint(u * 100) / 100`, as NumPy does.
    ScaledToEven,
    /// `floor(u * 100 + 0.5) / 100`.
    ScaledHalfUp,
    /// The later digits are cut off.
    Cut,
    /// `floor(u * 100) / 100`.
    ScaledFloor,
}

impl Rounding {
    pub(super) const ALL: [Self; 6] =
        [Self::Printf, Self::Cut, Self::HalfUp, Self::ScaledToEven, Self::ScaledHalfUp, Self::ScaledFloor];

    pub(super) fn is_down(self) -> bool {
        matches!(self, Self::Cut | Self::ScaledFloor)
    }

    /// The border between `digits / scale` and the next decimal.
    #[inline]
    pub(super) fn edge_after(self, digits: f64, scale: f64) -> Edge {
        let border = digits + if self.is_down() { 1.0 } else { 0.5 };
        let at = border / scale;
        let is_odd = digits as i64 & 1 == 1;
        let ties_go_up = match self {
            Self::HalfUp | Self::Cut => true,
            Self::ScaledHalfUp | Self::ScaledFloor => at * scale >= border,
            Self::ScaledToEven => at * scale > border || at * scale == border && is_odd,
            Self::Printf => {
                let excess = at.mul_add(scale, -border);
                excess > 0.0 || excess == 0.0 && is_odd
            }
        };
        Edge { at, ties_go_up }
    }
}

/// The nearest whole number. `f64::round` is a call into the C library on plain x86-64.
#[inline]
pub(super) fn whole(value: f64) -> f64 {
    (value + 0.5f64.copysign(value)) as i64 as f64
}
