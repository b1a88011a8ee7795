//! Counts of overlapping tuples, kept at full length and shortened to what the data supports.

use crate::checks::kernels::{Overlap, batched};
use crate::stats::fit::{self, Fit, LEAST_EXPECTED};
use crate::system::simd::vectorised;

const MOST_CELLS: usize = 1 << 16;

pub(super) struct TupleCounts {
    /// Of each symbol.
    chances: Vec<f64>,
    length: usize,
    overlap: Overlap<u8>,
    /// A tuple's cell is its symbols as digits, the newest last. The low bytes of the counts stay in cache.
    low_bytes: Vec<u8>,
    carries: Vec<u64>,
}

vectorised! {
    fn count_tuples(symbols: &[u8], alphabet: u16, length: usize, low_bytes: &mut [u8; MOST_CELLS], carries: &mut [u64]) {
        const AT_ONCE: usize = 1024;
        let tuples = (symbols.len() + 1).saturating_sub(length);
        for start in (0..tuples).step_by(AT_ONCE) {
            let cells = &mut [0u16; AT_ONCE][..AT_ONCE.min(tuples - start)];
            for place in 0..length {
                for (cell, &symbol) in cells.iter_mut().zip(&symbols[start + place..]) {
                    *cell = cell.wrapping_mul(alphabet).wrapping_add(symbol.into());
                }
            }
            batched(cells, |cell| {
                let count = &mut low_bytes[usize::from(cell)];
                *count = count.wrapping_add(1);
                if *count == 0 {
                    carries[usize::from(cell)] += 1;
                }
            });
        }
    }
}

impl TupleCounts {
    pub(super) fn new(chances: Vec<f64>) -> Self {
        let length = MOST_CELLS.ilog(chances.len()) as usize;
        Self { chances, length, overlap: Overlap::new(length - 1), low_bytes: Vec::new(), carries: Vec::new() }
    }

    pub(super) fn add(&mut self, symbols: &[u8]) {
        if self.low_bytes.is_empty() {
            (self.low_bytes, self.carries) = (vec![0; MOST_CELLS], vec![0; MOST_CELLS]);
        }
        let (alphabet, length) = (self.chances.len() as u16, self.length);
        let low_bytes = self.low_bytes.first_chunk_mut().expect("the counts have just been made");
        // A run holds fewer old symbols than make a tuple, so every tuple in it is new.
        self.overlap.feed(symbols, |run, _| count_tuples(run, alphabet, length, low_bytes, &mut self.carries));
    }

    /// The longest length at which the rarest tuple is expected often enough, and the counts for it.
    pub(super) fn longest_supported(&self) -> (usize, Vec<u64>) {
        let (alphabet, rarest) = (self.chances.len(), self.chances.iter().copied().fold(1.0, f64::min));
        let whole = |(&low, carries): (&u8, &u64)| carries << 8 | u64::from(low);
        let full = self.low_bytes.iter().zip(&self.carries).take(alphabet.pow(self.length as u32)).map(whole);
        let total = full.clone().sum::<u64>() as f64;
        let length =
            (1..=self.length).rfind(|&length| total * rarest.powi(length as i32) >= LEAST_EXPECTED).unwrap_or(1);
        let mut counts = vec![0; alphabet.pow(length as u32)];
        full.zip((0..counts.len()).cycle()).for_each(|(count, cell)| counts[cell] += count);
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
