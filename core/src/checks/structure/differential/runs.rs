//! Looks for bits whose XOR over each aligned run of 2^k blocks is 0, as it is if their degree in the counter is below k.
//!
//! The first runs of a stretch propose the bits, and pairs of bits. These are linearly independent, so in a sound
//! stream their zeros in the later runs are exactly binomial. What vanishes on short runs does on long ones too, so only
//! the longest few lengths that a stretch holds are tried.

use alloc::collections::BTreeMap;

use super::search::block_sizes;
use super::stretches::Stretch;
use crate::checks::{Clue, Finding, Flaw};
use crate::machine::simd::vectorised;
use crate::prelude::*;
use crate::source::Word;
use crate::state::stored_fields;
use crate::stats::{Significance, discrete};

/// The shortest runs tried are such that a stretch holds about this many.
const RUNS: usize = 128;
/// Of those, this many at most are searched.
const SEARCHED_RUNS: usize = 32;
/// A stretch must have this many values.
pub(super) const SHORTEST_STRETCH: u64 = 1024;
/// With fewer runs to search, some two bits agree in all of them by chance.
const RUNS_FOR_PAIRS: usize = 24;
/// A run of two blocks is a pair.
const FEWEST_BLOCKS: usize = 4;
/// Blocks whose size is no power of two are rare, and are looked for in this many times fewer values.
const ODD_SIZE_SAVING: usize = 8;

/// How some bits fared in the runs after those that proposed them.
#[derive(Debug, Clone)]
pub(crate) struct VanishingSums {
    /// In values.
    pub block: usize,
    pub run: usize,
    pub width: u32,
    /// Each is one bit of the block, or two. Bit b of value v has the index v · width + b.
    pub parities: Vec<Vec<usize>>,
    /// Where the runs begin that were counted.
    pub start: u64,
    pub runs: u64,
    pub zeros: u64,
}

stored_fields!(VanishingSums { block, run, width, parities, start, runs, zeros });

impl VanishingSums {
    pub(crate) fn trials(&self) -> u64 {
        self.runs * self.parities.len() as u64
    }

    fn significance(&self) -> Significance {
        Significance::exact(discrete::binomial(self.zeros, self.trials(), 0.5).upper).conservative()
    }
}

/// The XORs of consecutive runs, each folded to a whole number of blocks.
struct Sums<W> {
    /// In values.
    run: usize,
    start: u64,
    rows: Vec<Vec<W>>,
}

vectorised! {
    /// The XOR of the words' pieces of this length, which divides theirs.
    fn fold<W: Word>(words: &[W], length: usize) -> Vec<W> {
        let mut sum = vec![W::default(); length];
        for piece in words.chunks_exact(length) {
            sum.iter_mut().zip(piece).for_each(|(sum, &word)| *sum = *sum ^ word);
        }
        sum
    }
}

impl<W: Word> Sums<W> {
    /// For all blocks of `odd` times a power of two values.
    fn of(stretch: Stretch<W>, odd: usize) -> Self {
        let length = stretch.words.len() / if odd == 1 { 1 } else { ODD_SIZE_SAVING };
        let run = odd << (length / odd / RUNS).max(1).ilog2();
        let start = stretch.start.next_multiple_of(run as u64);
        let runs = stretch.words[(start - stretch.start) as usize..length].chunks_exact(run).take(RUNS);
        Self { run, start, rows: runs.map(|words| fold(words, run.min(odd << 8))).collect() }
    }

    fn doubled(self) -> Self {
        let (run, start) = (2 * self.run, self.start.next_multiple_of(2 * self.run as u64));
        let aligned = self.rows[usize::from(start > self.start)..].chunks_exact(2);
        Self { run, start, rows: aligned.map(|two| fold(&two.concat(), two[0].len())).collect() }
    }

    /// `None` if the search proposes nothing.
    fn trial(&self, block: usize, width: u32) -> Option<VanishingSums> {
        let rows: Vec<Vec<W>> = self.rows.iter().map(|row| fold(row, block)).collect();
        let (searched, fresh) = rows.split_at(SEARCHED_RUNS.min(rows.len() / 2));
        let bit = |row: &[W], index: usize| row[index / width as usize].as_u64() >> (index % width as usize) & 1;
        let (mut parities, mut first_with) = (Vec::new(), BTreeMap::new());
        let ever_set = searched
            .iter()
            .fold(vec![W::default(); block], |set, row| set.iter().zip(row).map(|(&set, &word)| set | word).collect());
        for index in 0..block * width as usize {
            if bit(&ever_set, index) == 0 {
                parities.push(vec![index]);
            } else if searched.len() >= RUNS_FOR_PAIRS {
                let column = searched.iter().fold(0, |column, row| column << 1 | bit(row, index));
                let first = *first_with.entry(column).or_insert(index);
                parities.extend((first < index).then(|| vec![first, index]));
            }
        }
        let vanishes = |row: &[W], bits: &[usize]| bits.iter().fold(0, |sum, &index| sum ^ bit(row, index)) == 0;
        let zeros = fresh.iter().map(|row| parities.iter().filter(|bits| vanishes(row, bits)).count() as u64).sum();
        let (run, start) = (self.run, self.start + (searched.len() * self.run) as u64);
        (!parities.is_empty()).then_some(VanishingSums {
            block,
            run,
            width,
            parities,
            start,
            runs: fresh.len() as u64,
            zeros,
        })
    }
}

#[derive(Default)]
pub(super) struct Runs {
    strongest: Option<VanishingSums>,
    searches: usize,
}

stored_fields!(Runs { strongest, searches });

impl Runs {
    pub(super) fn add<W: Word>(&mut self, stretch: Stretch<W>, only: Option<usize>) {
        let mut by_odd_part: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        block_sizes::<W>(only)
            .for_each(|block| by_odd_part.entry(block >> block.trailing_zeros()).or_default().push(block));
        let ln_tail = |sums: &Option<VanishingSums>| sums.as_ref().map_or(1.0, |sums| sums.significance().tail.ln());
        for (odd, blocks) in by_odd_part {
            let mut sums = Sums::of(stretch, odd);
            while sums.rows.len() >= 2 {
                for &block in
                    blocks.iter().filter(|&&block| block <= sums.rows[0].len() && FEWEST_BLOCKS * block <= sums.run)
                {
                    self.searches += 1;
                    let trial = sums.trial(block, stretch.width);
                    if ln_tail(&trial) < ln_tail(&self.strongest) {
                        self.strongest = trial;
                    }
                }
                sums = sums.doubled();
            }
        }
    }

    pub(super) fn finding(&self, values: u64) -> Option<Finding> {
        let sums = self.strongest.as_ref()?;
        let significance = sums.significance().best_of(self.searches);
        let finding = Finding::new(sums.zeros as f64, significance, values, Flaw::Mixing, sums.clone());
        Some(finding.of_bits(true).with_clue(Clue::Apart(sums.run as u64)))
    }
}
