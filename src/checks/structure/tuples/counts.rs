//! Counts of overlapping tuples, kept at full length and shortened to what the data supports.

use crate::checks::kernels::Overlap;
use crate::checks::kernels::cell_counts::{CELLS, CellCounts};
use crate::stats::fit::{self, Fit, LEAST_EXPECTED};
use crate::system::simd::vectorised;

pub(super) struct TupleCounts {
    /// Of each symbol.
    chances: Vec<f64>,
    length: usize,
    overlap: Overlap<u8>,
    /// A tuple's cell is its symbols as digits, the newest last.
    counts: CellCounts,
}

vectorised! {
    fn count_tuples(symbols: &[u8], alphabet: u16, length: usize, counts: &mut CellCounts) {
        const AT_ONCE: usize = 1024;
        let tuples = (symbols.len() + 1).saturating_sub(length);
        for start in (0..tuples).step_by(AT_ONCE) {
            let cells = &mut [0u16; AT_ONCE][..AT_ONCE.min(tuples - start)];
            for place in 0..length {
                for (cell, &symbol) in cells.iter_mut().zip(&symbols[start + place..]) {
                    *cell = cell.wrapping_mul(alphabet).wrapping_add(symbol.into());
                }
            }
            counts.add(cells);
        }
    }
}

impl TupleCounts {
    pub(super) fn new(chances: Vec<f64>) -> Self {
        let length = CELLS.ilog(chances.len()) as usize;
        Self { chances, length, overlap: Overlap::new(length - 1), counts: CellCounts::new() }
    }

    pub(super) fn add(&mut self, symbols: &[u8]) {
        let (alphabet, length) = (self.chances.len() as u16, self.length);
        // A run holds fewer old symbols than make a tuple, so every tuple in it is new.
        self.overlap.feed(symbols, |run, _| count_tuples(run, alphabet, length, &mut self.counts));
    }

    /// The longest length at which the rarest tuple is expected often enough, and the counts for it.
    pub(super) fn longest_supported(&self) -> (usize, Vec<u64>) {
        let (alphabet, rarest) = (self.chances.len(), self.chances.iter().copied().fold(1.0, f64::min));
        let full = self.counts.iter().take(alphabet.pow(self.length as u32));
        let total = full.clone().sum::<u64>() as f64;
        let length =
            (1..=self.length).rfind(|&length| total * rarest.powi(length as i32) >= LEAST_EXPECTED).unwrap_or(1);
        let mut counts = vec![0; alphabet.pow(length as u32)];
        full.zip((0..counts.len()).cycle()).for_each(|(count, cell)| counts[cell] += count);
        (length, counts)
    }

    pub(super) fn fit(&self, counts: &[u64]) -> Fit {
        fit::endings(counts, &self.chances)
    }
}
