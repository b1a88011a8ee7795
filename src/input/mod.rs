//! Files and pipes: decoding, detection and range inference.

pub(crate) mod text_file;

use std::io::Read;

use crate::error::{Error, Result};
use crate::source::{Extent, Range, ReadValues, Source, SourceInfo, WordsMut};

struct Raw(Box<dyn Read>);

impl ReadValues for Raw {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        let (bytes, size): (&mut [u8], usize) = match out {
            WordsMut::U32(words) => (bytemuck::cast_slice_mut(words), 4),
            WordsMut::U64(words) => (bytemuck::cast_slice_mut(words), 8),
        };
        let mut filled = 0;
        while filled < bytes.len() {
            match self.0.read(&mut bytes[filled..]).map_err(Error::new)? {
                0 => break,
                read => filled += read,
            }
        }
        Ok(filled / size)
    }
}

pub(crate) fn raw_stdin(bits: u32) -> Source<'static> {
    Source::new(
        SourceInfo { extent: Extent::Unknown, ..SourceInfo::new("stdin", Range::of_bits(bits)) },
        Raw(Box::new(std::io::stdin())),
    )
}
