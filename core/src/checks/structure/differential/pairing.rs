//! Pairs of blocks whose numbers differ in one or two bits, and the difference within each pair.

use core::ops::Range;

use super::stretches::Stretch;
use crate::checks::kernels::bit_pairs::{TILE_ROWS, Tile};
use crate::machine::simd::vectorised;
use crate::source::Word;
use crate::state::stored_fields;

/// One way to pair the blocks of a stream. No block is in two pairs, so in a sound stream the differences are uniform
/// and independent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pairing {
    /// The values in a block. The first block has the number 0.
    pub block: usize,
    /// The XOR of the two blocks' numbers.
    pub flipped: u64,
    /// The difference is each later value minus the earlier one, and not their XOR.
    pub is_arithmetic: bool,
}

stored_fields!(Pairing { block, flipped, is_arithmetic });

/// The pairs whose later block lies in one stretch.
pub(super) struct Pairs<'a, W> {
    pairing: Pairing,
    stretch: Stretch<'a, W>,
    /// The number of the first block that is in a pair.
    first: u64,
    pub count: usize,
}

impl Pairing {
    /// Whether it pairs this stretch with the beginning of the stream.
    pub(super) fn reaches_opening<W: Word>(self, stretch: Stretch<W>) -> bool {
        self.flipped.checked_mul(self.block as u64) == Some(stretch.start)
    }

    pub(super) fn pairs_in<W: Word>(self, stretch: Stretch<W>) -> Pairs<W> {
        let block = self.block as u64;
        if self.reaches_opening(stretch) {
            return Pairs { pairing: self, stretch, first: self.flipped, count: stretch.opening.len() / self.block };
        }
        // An aligned group of this many blocks holds both blocks of each of its pairs.
        let group = 2 << self.flipped.ilog2();
        let first = stretch.start.div_ceil(block).next_multiple_of(group);
        let end = (stretch.start + stretch.words.len() as u64) / block / group * group;
        Pairs { pairing: self, stretch, first, count: end.saturating_sub(first) as usize / 2 }
    }
}

impl<W: Word> Pairs<'_, W> {
    /// The number of the later block of a pair.
    #[inline(always)]
    pub(super) fn later_block(&self, pair: usize) -> u64 {
        if self.pairing.reaches_opening(self.stretch) {
            return self.first + pair as u64;
        }
        let top = 1 << self.pairing.flipped.ilog2();
        self.first + pair as u64 + (pair as u64 & !(top - 1)) + top
    }

    /// Calls `take` with the differences of the first `count` pairs, a tile at a time.
    pub(super) fn each_tile(&self, count: usize, mut take: impl FnMut(&Tile<W>)) {
        let mut tile = Tile::new(self.pairing.block, self.stretch.width);
        for first in (0..count).step_by(TILE_ROWS) {
            tile.load(TILE_ROWS.min(count - first), |words| write_differences(self, first, words));
            take(&tile);
        }
    }

    /// In how many of these pairs the XOR of these bits of the difference is 1. The search has no part in this count.
    pub(super) fn ones(&self, pairs: Range<usize>, bits: &[usize]) -> u64 {
        const PAIRS_AT_ONCE: usize = 1024;
        let (block, width) = (self.pairing.block, self.stretch.width as usize);
        let (mut differences, mut ones) = (vec![W::default(); PAIRS_AT_ONCE * block], 0);
        for first in pairs.clone().step_by(PAIRS_AT_ONCE) {
            let differences = &mut differences[..PAIRS_AT_ONCE.min(pairs.end - first) * block];
            write_differences(self, first, differences);
            let mut parities = [0u8; PAIRS_AT_ONCE];
            for bit in bits {
                let (value, shift) = (bit / width, (bit % width) as u32);
                for (parity, row) in parities.iter_mut().zip(differences.chunks_exact(block)) {
                    *parity ^= (row[value] >> shift).as_u64() as u8;
                }
            }
            ones += u64::from(parities.iter().fold(0u16, |ones, parity| ones.wrapping_add((parity & 1).into())));
        }
        ones
    }
}

vectorised! {
    /// Fills `out` with the differences of the pairs from `first` on.
    fn write_differences<W: Word>(pairs: &Pairs<W>, first: usize, out: &mut [W]) {
        let Pairing { block, flipped, is_arithmetic } = pairs.pairing;
        let Stretch { start, words, opening, .. } = pairs.stretch;
        let is_far = pairs.pairing.reaches_opening(pairs.stretch);
        // This many consecutive pairs lie side by side.
        let run = if is_far { 1 << (usize::BITS - 1) } else { 1 << flipped.trailing_zeros() };
        let (mut pair, mut left, mut out) = (first, out.len() / block, out);
        while left > 0 {
            let (number, count) = (pairs.later_block(pair), left.min(run - (pair & (run - 1))));
            let from = |number: u64| &words[(number * block as u64 - start) as usize..];
            let earlier = if is_far { &opening[pair * block..] } else { from(number ^ flipped) };
            let (filled, rest) = out.split_at_mut(count * block);
            for ((word, &later), &earlier) in filled.iter_mut().zip(from(number)).zip(earlier) {
                *word = if is_arithmetic { later.minus(earlier) } else { later ^ earlier };
            }
            (pair, left, out) = (pair + count, left - count, rest);
        }
    }
}
