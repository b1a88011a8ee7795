//! Where values come from, and the forms in which tests read them.

mod block;
mod blocks;
mod excerpt;
mod fill;
mod fingerprint;
pub mod interleave;
mod items;
mod iterated;
mod packer;
mod prepared;
mod random_access;
mod range;
mod repack;
mod stop;
#[cfg(test)]
mod tests;
mod view;
mod viewed;
mod words;

pub(crate) use block::LONGEST_BLOCK;
pub use block::{Block, Reading};
pub use blocks::{BlockMaker, Blocks, FIRST_BLOCK, READ_AHEAD};
pub use excerpt::Excerpt;
pub use fill::Fill;
pub use fingerprint::{Fingerprint, short_windows};
pub use items::Adapter;
pub(crate) use items::{Items, OwnTests, ShapeInfo};
pub(crate) use packer::Packer;
pub use prepared::Recipe;
pub use random_access::{BlockReader, RandomAccess, RandomBlocks};
pub use range::Range;
pub use stop::{Stop, StopReason};
pub use view::{Step, View, Viewer};
pub use viewed::Bits;
pub use words::{Buffer, Word, Words, WordsMut, with_words};

use crate::checks::are_codes;
use crate::error::Result;
use crate::notation::amount::grouped;
use crate::prelude::*;

/// Yields the values of one stream, each as its offset from the low end of the range.
pub trait ReadValues {
    /// Writes values to the front of `out`, which is not empty, and says how many; 0 ends the stream.
    ///
    /// `out` is [`WordsMut::U64`] exactly when the range [is wide](Range::is_wide). Values read before an error
    /// are returned first, and the error by the next call.
    fn read(&mut self, out: WordsMut) -> Result<usize>;

    /// The input consumed so far, if values have no fixed size.
    fn bytes_read(&self) -> Option<u64> {
        None
    }

    /// The bytes that it holds, where they grow with what the user asks for.
    fn memory(&self) -> u64 {
        size_of_val(self) as u64
    }

    /// What the user should know about the input read since the last call.
    fn take_warnings(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Itself, if it makes its values from other things. A reader that wraps another passes the question on.
    fn adapter(&mut self) -> Option<&mut dyn Adapter> {
        None
    }
}

/// What a report says about a source.
#[derive(Debug, Clone)]
pub struct SourceInfo {
    pub name: String,
    pub seed: Option<u64>,
    /// How many streams, of successive seeds, are woven into it.
    pub streams: u64,
    /// The values that `--skip` passed over.
    pub skipped: u64,
    pub range: Range,
    /// The range is one of integers, and was worked out from the values.
    pub is_range_inferred: bool,
    /// For an input, how it was read: "text integers, column 2, range inferred".
    pub format: Option<String>,
    /// The input is text, such as hex or base64, that was read as the bytes which it spells.
    pub spells_bytes: bool,
    /// The size of one value, for `--limit`; `None` for text, whose reader keeps to the limit itself.
    pub value_bytes: Option<u64>,
    pub extent: Extent,
    /// It can be read again, as a file can and a pipe cannot.
    pub is_stored: bool,
    /// Another way to test it, to offer if it fails.
    pub advice: Option<String>,
    pub units: Units,
    pub shape: ShapeInfo,
}

/// What the values are to their owner, which decides the words for a flaw.
#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Units {
    /// The integers of the range.
    Integers,
    /// Numbers from 0 to 1.
    Fractions,
    /// Numbers between other ends.
    Reals { low: f64, high: f64 },
    /// Uniforms that were worked out from other things, such as variates or shuffles.
    Derived,
}

impl Units {
    /// The owner's number for a value that is not an integer.
    pub fn number_at(self, fraction: f64) -> f64 {
        match self {
            Self::Reals { low, high } => low + fraction * (high - low),
            _ => fraction,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Extent {
    /// A generator.
    Endless,
    /// A regular file or a slice.
    Finite,
    /// A pipe or a device.
    Unknown,
}

impl SourceInfo {
    /// Whether it is text that may well hold keys or one-time codes: hex, base64, or numbers of so many digits.
    pub fn may_be_secrets(&self) -> bool {
        let is_text = self.format.is_some() && self.value_bytes.is_none();
        self.units == Units::Integers && (self.spells_bytes || is_text && are_codes(self.range))
    }

    /// An endless source of native words.
    pub fn new(name: impl Into<String>, range: Range) -> Self {
        let value_bytes = Some(if range.is_wide() { 8 } else { 4 });
        Self {
            name: name.into(),
            seed: None,
            streams: 1,
            skipped: 0,
            is_stored: false,
            is_range_inferred: false,
            spells_bytes: false,
            range,
            format: None,
            value_bytes,
            extent: Extent::Endless,
            advice: None,
            units: Units::Integers,
            shape: ShapeInfo::default(),
        }
    }

    /// "pcg32, seed 42, range 0..2^32-1".
    pub fn description(&self) -> String {
        let parts = [
            Some(self.name.clone()),
            self.seed.map(|seed| format!("seed {seed}")),
            (self.skipped > 0).then(|| format!("from index {}", grouped(self.skipped))),
            self.format.clone(),
            (self.shape.derivation.is_none() && self.shape.tallied.is_none()).then(|| format!("range {}", self.range)),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// A stream of values to test.
pub struct Source<'a> {
    pub info: SourceInfo,
    pub reader: Box<dyn ReadValues + 'a>,
    /// Ends the stream early. A reader that can block holds a clone and polls it.
    pub stop: Stop,
    random_access: Option<RandomAccess>,
    /// Those of readers that a jump has replaced.
    earlier_warnings: Vec<String>,
}

impl<'a> Source<'a> {
    pub fn new(info: SourceInfo, reader: impl ReadValues + 'a) -> Self {
        Self::of_boxed(info, Box::new(reader))
    }

    pub fn of_boxed(info: SourceInfo, mut reader: Box<dyn ReadValues + 'a>) -> Self {
        let shape = reader.adapter().map(|adapter| adapter.info()).unwrap_or_default();
        Self {
            info: SourceInfo { shape, ..info },
            reader,
            stop: Stop::default(),
            random_access: None,
            earlier_warnings: Vec::new(),
        }
    }

    pub fn stopped_by(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    pub fn with_random_access(self, random_access: Option<RandomAccess>) -> Self {
        Self { random_access, ..self }
    }

    /// Only a source with random access has one: see [`RandomAccess::stamp`].
    pub fn stamp(&self) -> Option<u64> {
        self.random_access.as_ref().map(|access| access.stamp)
    }

    fn jump_to(&mut self, position: u64) {
        let access = self.random_access.as_ref().expect("only a source with random access jumps");
        self.earlier_warnings.extend(self.reader.take_warnings());
        self.reader = access.reader_at(position);
    }

    /// What the user should know about the input read since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        self.earlier_warnings.drain(..).chain(self.reader.take_warnings()).collect()
    }

    fn take_items(&mut self) -> Option<Items> {
        self.reader.adapter().map(|adapter| adapter.take_items())
    }

    /// Reads and drops up to `count` values, such as a generator's warm-up, and says how many there were. A source with
    /// random access counts them from its start, so none may have been read.
    ///
    /// # Errors
    /// If the input cannot be read.
    pub fn discard(&mut self, count: u64) -> Result<u64> {
        const AT_ONCE: u64 = 4096;
        if let Some(access) = &mut self.random_access {
            let dropped = count.min(access.length());
            access.advance(dropped);
            self.jump_to(0);
            return Ok(dropped);
        }
        let mut scratch = Buffer::zeroed(self.info.range, AT_ONCE as usize);
        let mut dropped = 0;
        while dropped < count && self.stop.reason().is_none() {
            match self.reader.read(scratch.slice_mut(0..(count - dropped).min(AT_ONCE) as usize))? {
                0 => break,
                read => dropped += read as u64,
            }
            self.take_items();
        }
        Ok(dropped)
    }
}

impl core::fmt::Debug for Source<'_> {
    fn fmt(&self, out: &mut core::fmt::Formatter) -> core::fmt::Result {
        out.debug_struct("Source").field("name", &self.info.name).finish_non_exhaustive()
    }
}
