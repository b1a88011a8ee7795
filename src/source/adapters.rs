//! Sources made from a program's own generators and data.

use std::ops::RangeInclusive;

use super::{Extent, Range, ReadValues, Source, SourceInfo, Word, WordsMut};
use crate::error::{Error, Result};

/// Many generators make a double from one 32-bit word, so the bits below are not held against it.
const FLOAT_BITS: u32 = 32;

struct Offsets<I> {
    offsets: I,
    error: Option<Error>,
}

impl<I: Iterator<Item = Result<u64>>> Offsets<I> {
    fn take<W: Word>(&mut self, out: &mut [W]) -> Result<usize> {
        let mut filled = 0;
        while filled < out.len() && self.error.is_none() {
            match self.offsets.next() {
                Some(Ok(offset)) => (out[filled], filled) = (W::from_low(offset), filled + 1),
                Some(Err(error)) => self.error = Some(error),
                None => break,
            }
        }
        self.error.clone().filter(|_| filled == 0).map_or(Ok(filled), Err)
    }
}

impl<I: Iterator<Item = Result<u64>>> ReadValues for Offsets<I> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        match out {
            WordsMut::U32(out) => self.take(out),
            WordsMut::U64(out) => self.take(out),
        }
    }
}

mod sealed {
    pub trait Sealed: Copy {
        const BITS: u32;
        /// `None` if the value is outside its type's range.
        fn offset(self) -> Option<u64>;
    }
}

/// A type that a source can yield: `bool`, an unsigned integer that uses all its bits, or a float in [0, 1).
///
/// The top 24 bits of an `f32` are tested, and the top 32 of an `f64`. For any other resolution, pass integers to
/// [`Source::from_range`].
pub trait Value: sealed::Sealed + std::fmt::Debug {}

macro_rules! values {
    ($($type:ty: $bits:expr, $offset:expr;)*) => {$(
        impl Value for $type {}
        impl sealed::Sealed for $type {
            const BITS: u32 = $bits;
            #[inline]
            fn offset(self) -> Option<u64> {
                $offset(self)
            }
        }
    )*};
}

fn whole(value: impl Into<u64>) -> Option<u64> {
    Some(value.into())
}

/// Rounding can turn a value just below 1 into 1, which then belongs with the 0 that lost half its cell.
fn fraction(value: f64, bits: u32) -> Option<u64> {
    (0.0..=1.0).contains(&value).then(|| (value * (1u64 << bits) as f64) as u64 % (1 << bits))
}

values! {
    bool: 1, whole;
    u8: 8, whole;
    u16: 16, whole;
    u32: 32, whole;
    u64: 64, whole;
    f32: 24, |value| fraction(f64::from(value), 24);
    f64: FLOAT_BITS, |value| fraction(value, FLOAT_BITS);
}

impl<'a> Source<'a> {
    fn from_checked(name: &str, range: Range, offsets: impl Iterator<Item = Result<u64>> + 'a) -> Self {
        let extent = if offsets.size_hint().1.is_some() { Extent::Finite } else { Extent::Endless };
        Self::new(
            SourceInfo { extent, ..SourceInfo::new(name, range) },
            Offsets { offsets: offsets.fuse(), error: None },
        )
    }

    /// From offsets that are known to lie within `range`.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn from_offsets(name: &str, range: Range, offsets: impl Iterator<Item = u64> + 'a) -> Self {
        Self::from_checked(name, range, offsets.map(Ok))
    }

    fn from_values<V: Value>(name: &str, values: impl Iterator<Item = V> + 'a) -> Self {
        let outside =
            |index: usize, value| Error::new(format!("the value at index {index}, {value:?}, is outside [0, 1)"));
        let offsets = values.enumerate().map(move |(index, value)| value.offset().ok_or_else(|| outside(index, value)));
        Self::from_checked(name, Range::of_bits(V::BITS), offsets)
    }

    /// The 64-bit output of a `rand_core` generator. For its 32-bit output, use [`Source::from_fn`].
    pub fn from_rng(mut rng: impl rand_core::Rng + 'a) -> Self {
        Self::from_values("rng", std::iter::repeat_with(move || rng.next_u64()))
    }

    /// What a closure returns, call after call.
    pub fn from_fn<V: Value + 'a>(next: impl FnMut() -> V + 'a) -> Self {
        Self::from_values("closure", std::iter::repeat_with(next))
    }

    /// Values that are already in memory.
    pub fn from_slice<V: Value>(values: &'a [V]) -> Self {
        Self::from_values("slice", values.iter().copied())
    }

    /// Integers that should be uniform on a range, such as `1..=6`.
    ///
    /// # Errors
    /// If the range has fewer than 2 or more than 2^64 values. A value outside it is an error of the run.
    pub fn from_range<V: Into<i128> + Copy>(
        range: RangeInclusive<V>,
        values: impl IntoIterator<Item = V, IntoIter: 'a>,
    ) -> Result<Self> {
        let range = Range::new((*range.start()).into(), (*range.end()).into())?;
        let offsets = values.into_iter().enumerate().map(move |(index, value)| match value.into() {
            value if (range.low()..=range.high()).contains(&value) => Ok((value - range.low()) as u64),
            value => Err(Error::new(format!("the value at index {index}, {value}, is outside the range {range}"))),
        });
        Ok(Self::from_checked("integers", range, offsets))
    }
}
