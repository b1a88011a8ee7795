//! One bit position of many words, as a packed sequence.

use super::picked::{FLAGS, as_mask};
use crate::source::Word;
use crate::system::simd::vectorised;

vectorised! {
    /// That of word i is bit i % 64 of word i / 64.
    pub(crate) fn bit_plane<W: Word>(words: &[W], position: u32) -> Vec<u64> {
        let mut plane = Vec::with_capacity(words.len().div_ceil(64));
        for run in words.chunks(FLAGS) {
            let flags = &mut [0u8; FLAGS][..run.len().next_multiple_of(64)];
            flags.iter_mut().zip(run).for_each(|(flag, &word)| *flag = (word >> (position % W::BITS)).as_u64() as u8 & 1);
            for flags in flags.as_chunks().0 {
                plane.push(as_mask(flags));
            }
        }
        plane
    }
}
