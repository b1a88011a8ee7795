//! Generators that make one value at a time.

use crate::error::Result;
use crate::source::{Range, ReadValues, Source, SourceInfo, Word, WordsMut};

/// `step` gives offsets, and is compiled into the loop that fills a block.
pub(super) fn stepped(range: Range, step: impl FnMut() -> u64 + Copy + 'static) -> Source<'static> {
    Source::new(SourceInfo::new("", range), Stepped(step))
}

struct Stepped<F>(F);

impl<F: FnMut() -> u64 + Copy> Stepped<F> {
    /// A local copy of the state stays in registers, and four steps at a time spare the moves between them.
    fn fill<W: Word>(&mut self, out: &mut [W]) -> usize {
        let mut step = self.0;
        let (fours, rest) = out.as_chunks_mut::<4>();
        for four in fours {
            four.iter_mut().for_each(|slot| *slot = W::from_low(step()));
        }
        rest.iter_mut().for_each(|slot| *slot = W::from_low(step()));
        self.0 = step;
        out.len()
    }
}

impl<F: FnMut() -> u64 + Copy> ReadValues for Stepped<F> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        Ok(match out {
            WordsMut::U32(out) => self.fill(out),
            WordsMut::U64(out) => self.fill(out),
        })
    }
}
