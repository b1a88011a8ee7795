//! Counts of overlapping tuples, kept at full length and shortened to what the data supports.

use crate::checks::kernels::Overlap;
use crate::simd::vectorised;
use crate::stats::fit::{self, Fit, LEAST_EXPECTED};

const MOST_CELLS: usize = 1 << 16;

pub(super) struct TupleCounts {
    /// Of each symbol.
    chances: Vec<f64>,
    length: usize,
    overlap: Overlap<u8>,
    /// A tuple's cell is its symbols as digits, the newest last.
    counts: Vec<u64>,
}

vectorised! {
    fn count_tuples(symbols: &[u8], alphabet: u16, length: usize, counts: &mut [u64; MOST_CELLS]) {
        const AT_ONCE: usize = 1024;
        let tuples = (symbols.len() + 1).saturating_sub(length);
        for start in (0..tuples).step_by(AT_ONCE) {
            let cells = &mut [0u16; AT_ONCE][..AT_ONCE.min(tuples - start)];
            for place in 0..length {
                for (cell, &symbol) in cells.iter_mut().zip(&symbols[start + place..]) {
                    *cell = cell.wrapping_mul(alphabet).wrapping_add(symbol.into());
                }
            }
            for &cell in &*cells {
                counts[usize::from(cell)] = counts[usize::from(cell)].wrapping_add(1);
            }
        }
    }
}

impl TupleCounts {
    pub(super) fn new(chances: Vec<f64>) -> Self {
        let length = MOST_CELLS.ilog(chances.len()) as usize;
        Self { chances, length, overlap: Overlap::new(length - 1), counts: Vec::new() }
    }

    pub(super) fn add(&mut self, symbols: &[u8]) {
        if self.counts.is_empty() {
            self.counts = vec![0; MOST_CELLS];
        }
        let (alphabet, length) = (self.chances.len() as u16, self.length);
        let counts = self.counts.first_chunk_mut().expect("the counts have just been made");
        // A run holds fewer old symbols than make a tuple, so every tuple in it is new.
        self.overlap.feed(symbols, |run, _| count_tuples(run, alphabet, length, counts));
    }

    /// The longest length at which the rarest tuple is expected often enough, and the counts for it.
    pub(super) fn longest_supported(&self) -> (usize, Vec<u64>) {
        let (alphabet, rarest) = (self.chances.len(), self.chances.iter().copied().fold(1.0, f64::min));
        let full = &self.counts[..alphabet.pow(self.length as u32)];
        let total = full.iter().sum::<u64>() as f64;
        let length =
            (1..=self.length).rfind(|&length| total * rarest.powi(length as i32) >= LEAST_EXPECTED).unwrap_or(1);
        let mut counts = vec![0; alphabet.pow(length as u32)];
        for part in full.chunks_exact(counts.len()) {
            counts.iter_mut().zip(part).for_each(|(count, more)| *count += more);
        }
        (length, counts)
    }

    /// The fit of each tuple's last symbol, given how often its beginning occurred.
    pub(super) fn fit(&self, counts: &[u64]) -> Fit {
        let beginnings =
            counts.chunks_exact(self.chances.len()).map(|endings| (endings, endings.iter().sum::<u64>() as f64));
        let seen = beginnings.filter(|&(_, total)| total > 0.0);
        let cells = seen.clone().flat_map(|(endings, total)| {
            endings.iter().zip(&self.chances).map(move |(&count, chance)| (count, total * chance))
        });
        fit::in_groups(cells, seen.count())
    }
}
