//! Pairs of blocks whose numbers differ in one or two bits, and the difference within each pair.

use core::ops::Range;

use super::stretches::Stretch;
use crate::checks::kernels::bit_pairs::{TILE_ROWS, Tile};
use crate::prelude::*;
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
            return Pairs { pairing: self, stretch, first: self.flipped, count: stretch.words.len() / self.block };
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
    pub(super) fn later_block(&self, pair: usize) -> u64 {
        if self.pairing.reaches_opening(self.stretch) {
            return self.first + pair as u64;
        }
        let top = 1 << self.pairing.flipped.ilog2();
        self.first + pair as u64 + (pair as u64 & !(top - 1)) + top
    }

    /// Calls `take` with the later and the earlier words of runs of consecutive pairs.
    #[inline(always)]
    fn each_run(&self, pairs: Range<usize>, mut take: impl FnMut(&[W], &[W])) {
        let (Pairing { block, flipped, .. }, Stretch { start, words, opening, .. }) = (self.pairing, self.stretch);
        if self.pairing.reaches_opening(self.stretch) {
            let part = pairs.start * block..pairs.end * block;
            return take(&words[part.clone()], &opening[part]);
        }
        let (run, mut pair) = (1 << flipped.trailing_zeros(), pairs.start);
        while pair < pairs.end {
            let (later, length) = (self.later_block(pair), (run - (pair & (run - 1))).min(pairs.end - pair));
            let from = |number: u64| &words[(number * block as u64 - start) as usize..][..length * block];
            take(from(later), from(later ^ flipped));
            pair += length;
        }
    }

    #[inline(always)]
    fn difference(&self, later: W, earlier: W) -> W {
        if self.pairing.is_arithmetic { later.minus(earlier) } else { later ^ earlier }
    }

    /// Calls `take` with the differences of the first `count` pairs, a tile at a time.
    pub(super) fn each_tile(&self, count: usize, mut take: impl FnMut(&Tile<W>)) {
        let block = self.pairing.block;
        let mut tile = Tile::new(block, self.stretch.width);
        for first in (0..count).step_by(TILE_ROWS) {
            let pairs = first..count.min(first + TILE_ROWS);
            tile.load(pairs.len(), |columns| {
                let mut row = 0;
                self.each_run(pairs, |later, earlier| {
                    for (later, earlier) in later.chunks_exact(block).zip(earlier.chunks_exact(block)) {
                        for ((column, &later), &earlier) in columns.iter_mut().zip(later).zip(earlier) {
                            column[row % TILE_ROWS] = self.difference(later, earlier);
                        }
                        row = row.wrapping_add(1);
                    }
                });
            });
            take(&tile);
        }
    }

    /// In how many of these pairs the XOR of these bits of the difference is 1. The search has no part in this count.
    pub(super) fn ones(&self, pairs: Range<usize>, bits: &[usize]) -> u64 {
        let (block, width) = (self.pairing.block, self.stretch.width as usize);
        let masks: Vec<(usize, W)> = bits.iter().map(|bit| (bit / width, W::from_low(1 << (bit % width)))).collect();
        let mut ones = 0u64;
        self.each_run(pairs, |later, earlier| {
            for (later, earlier) in later.chunks_exact(block).zip(earlier.chunks_exact(block)) {
                let chosen = |&(word, mask): &(usize, W)| self.difference(later[word], earlier[word]) & mask;
                let parity = masks.iter().map(chosen).fold(W::default(), |all, bit| all ^ bit).ones() & 1;
                ones = ones.wrapping_add(parity.into());
            }
        });
        ones
    }
}
