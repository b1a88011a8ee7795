//! A plug-in whose values fill only part of its words.

use crate::error::{Result, bail};
use crate::notation::amount::grouped;
use crate::source::{Buffer, Range, ReadValues, Word, WordsMut, with_words};

/// Turns words into offsets within the declared range, and refuses any other word.
pub(super) struct Within<R> {
    words: R,
    name: String,
    range: Range,
    latest: Buffer,
    position: u64,
}

impl<R: ReadValues> Within<R> {
    /// `word` is the range of all that the reader's words can hold.
    pub(super) fn new(words: R, name: &str, word: Range, range: Range) -> Self {
        Self { words, name: name.into(), range, latest: Buffer::zeroed(word, 0), position: 0 }
    }

    fn fill<W: Word>(&mut self, out: &mut [W]) -> Result<usize> {
        self.latest.resize(out.len());
        let count = self.words.read(self.latest.slice_mut(0..out.len()))?;
        let (range, low) = (self.range, self.range.low() as u64);
        with_words!(self.latest.words(), |words| {
            for (index, (slot, word)) in out.iter_mut().zip(&words[..count]).enumerate() {
                let offset = word.as_u64().wrapping_sub(low);
                if offset > range.max_offset() {
                    let (name, index) = (&self.name, grouped(self.position + index as u64));
                    bail!("{name}: the value at index {index} is {word}, outside its declared range {range}");
                }
                *slot = W::from_low(offset);
            }
        });
        self.position += count as u64;
        Ok(count)
    }
}

impl<R: ReadValues> ReadValues for Within<R> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        match out {
            WordsMut::U32(out) => self.fill(out),
            WordsMut::U64(out) => self.fill(out),
        }
    }

    fn memory(&self) -> u64 {
        self.words.memory()
    }
}
