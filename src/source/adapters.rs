//! Sources made from a program's own generators and data.

use super::{Range, ReadValues, Source, SourceInfo, Word, WordsMut};
use crate::error::Result;

struct Offsets<I>(I);

impl<I: Iterator<Item = u64>> ReadValues for Offsets<I> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        fn take<W: Word>(out: &mut [W], offsets: impl Iterator<Item = u64>) -> usize {
            out.iter_mut().zip(offsets).map(|(slot, offset)| *slot = W::truncate(offset)).count()
        }
        Ok(match out {
            WordsMut::U32(out) => take(out, &mut self.0),
            WordsMut::U64(out) => take(out, &mut self.0),
        })
    }
}

impl<'a> Source<'a> {
    /// From offsets that are known to lie within `range`.
    pub(crate) fn from_offsets(name: &str, range: Range, offsets: impl Iterator<Item = u64> + 'a) -> Self {
        Self::new(SourceInfo::new(name, range), Offsets(offsets.fuse()))
    }
}
