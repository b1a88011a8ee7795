//! The binary types that floats are kept in.

use super::rounding::{Cell, Edge, whole};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Double,
    Single,
    Half,
    /// bfloat16: the top half of a single.
    Brain,
}

impl Storage {
    /// Significant bits.
    pub(super) fn digits(self) -> u32 {
        match self {
            Self::Double => f64::MANTISSA_DIGITS,
            Self::Single => f32::MANTISSA_DIGITS,
            Self::Half => half::f16::MANTISSA_DIGITS,
            Self::Brain => half::bf16::MANTISSA_DIGITS,
        }
    }

    /// The distance between the numbers that it holds, from the power of two below `value` to the one above.
    #[inline]
    pub(super) fn spacing(self, value: f64) -> f64 {
        const BIAS: i64 = 1023;
        let least = if self == Self::Half { half::f16::MIN_EXP } else { f32::MIN_EXP } - 1;
        let exponent = ((value.abs().to_bits() >> 52) as i64).max(BIAS + i64::from(least));
        f64::from_bits(((exponent + 1 - i64::from(self.digits())) as u64) << 52)
    }

    #[inline]
    pub(super) fn nearest(self, value: f64) -> f64 {
        match self {
            Self::Double => value,
            Self::Single => f64::from(value as f32),
            Self::Half | Self::Brain => (value / self.spacing(value)).round_ties_even() * self.spacing(value),
        }
    }

    /// The numbers that land in the cell once they are stored: rounded to the nearest, or `down`.
    #[inline]
    pub(super) fn before(self, cell: Cell, down: bool) -> Cell {
        match self {
            Self::Double => cell,
            _ => Cell { lower: self.edge_before(cell.lower, down), upper: self.edge_before(cell.upper, down) },
        }
    }

    fn edge_before(self, edge: Edge, down: bool) -> Edge {
        let from = if edge.ties_go_up { edge.at } else { edge.at.next_up() };
        let spacing = self.spacing(from);
        let near = whole(from / spacing);
        let steps = near + f64::from(u8::from(near * spacing < from));
        let first = steps * spacing;
        if down {
            return Edge { at: first, ties_go_up: true };
        }
        let is_even = steps as i64 & 1 == 0;
        Edge { at: first - self.spacing(first.next_down()) / 2.0, ties_go_up: is_even }
    }
}
