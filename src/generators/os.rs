//! The operating system's generator.

use super::Descriptor;
use crate::error::{Error, Result};
use crate::source::{Range, ReadValues, Source, SourceInfo, WordsMut};

pub(super) const OS: Descriptor = Descriptor {
    name: "os",
    summary: "The operating system's generator; no seed",
    about: "32-bit words from the operating system, such as getrandom on Linux. A run on it cannot be repeated.",
    params: &[],
    seeds: |_| None,
    start: |_, _| Ok(Source::new(SourceInfo::new("", Range::of_bits(32)), System)),
};

pub(super) fn unavailable(error: getrandom::Error) -> Error {
    Error::new(error).at("the operating system gave no random bytes")
}

struct System;

impl ReadValues for System {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        let (count, bytes) = match out {
            WordsMut::U32(words) => (words.len(), bytemuck::cast_slice_mut(words)),
            WordsMut::U64(words) => (words.len(), bytemuck::cast_slice_mut(words)),
        };
        getrandom::fill(bytes).map(|()| count).map_err(unavailable)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_reads_differ() {
        let mut reads = [[0; 8]; 2];
        for words in &mut reads {
            assert_eq!(System.read(WordsMut::U32(words)), Ok(8));
        }
        assert_ne!(reads[0], reads[1]);
    }
}
