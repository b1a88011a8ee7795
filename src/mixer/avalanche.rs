//! How often flipping one input bit flips each output bit, and whether two output bits flip together.
//!
//! These are the strict avalanche and bit independence criteria of Webster and Tavares, "On the design of S-boxes",
//! CRYPTO '85. No two pairs of inputs that are compared share a word, so for a random function each count is binomial.

use std::ops::Range;

use rayon::prelude::*;

use super::Mixer;
use crate::checks::kernels::bit_counts::{self, BitCounts};
use crate::checks::kernels::bit_pairs::{PairCounts, TILE_ROWS, Tile};
use crate::machine::simd::vectorised;
use crate::source::{Stop, Word};
use crate::stats::Significance;

/// The sample has a pair for each of this many bytes that a pattern may have, within the bounds below.
const BYTES_FOR_PAIR: u64 = 4;
const FEWEST_PAIRS: u64 = 1 << 14;
const MOST_PAIRS: u64 = 1 << 22;

/// A count of pairs of inputs that differ in one bit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flips<Outputs> {
    pub input_bit: usize,
    pub output_bits: Outputs,
    pub count: u64,
    pub pairs: u64,
    /// How many such counts this is the most lopsided of.
    rivals: usize,
}

impl<Outputs> Flips<Outputs> {
    pub(crate) fn share(&self) -> f64 {
        self.count as f64 / self.pairs as f64
    }

    pub(crate) fn significance(&self) -> Significance {
        Significance::binomial(self.count, self.pairs, 0.5).best_of(self.rivals)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Avalanche {
    /// By the input bit and the output bit: in how many pairs flipping the one flips the other.
    pub matrix: Vec<Vec<u64>>,
    pub pairs: u64,
    /// Every pair of inputs was tried.
    pub is_exact: bool,
    /// The two output bits of which just one flips most often, or most seldom. It is always from a sample.
    pub least_independent: Flips<[usize; 2]>,
    /// Of all the pairs of output bits, under the input bit of those two.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub pair_counts: PairCounts,
}

/// Different words with an even number of ones, so that flipping one bit of any gives none of the others.
fn sampled_inputs(width: u32, count: u64) -> impl Iterator<Item = u64> + Clone {
    let below_top = u64::MAX >> (65 - width);
    (0..count).map(move |index| {
        let round =
            |word: u64, factor: u64| (word ^ word >> (width / 2)).wrapping_mul(factor).wrapping_add(factor) & below_top;
        let word = [0xd1b5_4a32_d192_ed03, 0xaef1_7502_108e_f2d9, 0xdb4f_0b91_75ae_2165].into_iter().fold(index, round);
        word << 1 | u64::from(word.count_ones() % 2)
    })
}

impl Avalanche {
    /// `limit` is that of the patterns, in bytes: a power of two.
    pub(super) fn sampled<W: Word>(mixer: &Mixer, limit: u64) -> Self {
        let pairs = (limit / BYTES_FOR_PAIR).clamp(FEWEST_PAIRS, MOST_PAIRS);
        let inputs: Vec<W> = sampled_inputs(W::BITS, pairs).map(W::from_low).collect();
        let mut images = inputs.clone();
        mixer.apply(&mut images);
        let of_bit = |input_bit: u32| {
            let (mut tile, mut counts) = (Tile::<W>::new(1, W::BITS), PairCounts::new(W::BITS as usize));
            for (inputs, images) in inputs.chunks(TILE_ROWS).zip(images.chunks(TILE_ROWS)) {
                tile.load(TILE_ROWS, |flips| {
                    flips.iter_mut().zip(inputs).for_each(|(word, &input)| *word = input ^ W::from_low(1 << input_bit));
                    mixer.apply(flips);
                    flips.iter_mut().zip(images).for_each(|(word, &image)| *word = *word ^ image);
                });
                counts.add(&tile);
            }
            counts
        };
        let counts: Vec<PairCounts> = (0..W::BITS).into_par_iter().map(of_bit).collect();
        let of_pairs = counts.iter().enumerate().map(|(input_bit, counts)| {
            let (output_bits, count) = counts.most_lopsided_pair(pairs as u32);
            let rivals = W::BITS as usize * counts.pair_count();
            Flips { input_bit, output_bits, count: count.into(), pairs, rivals }
        });
        let matrix = counts.iter().map(|counts| counts.singles().iter().copied().map(u64::from).collect()).collect();
        let least_independent = most_lopsided(of_pairs);
        let pair_counts = counts[least_independent.input_bit].clone();
        Self { matrix, pairs, is_exact: false, least_independent, pair_counts }
    }

    /// Counts the matrix of a 32-bit mixer again, on all inputs. If it is stopped, the sample's matrix stays.
    pub(super) fn make_exact(&mut self, mixer: &Mixer, stop: &Stop) {
        let rows = (0..32).step_by(CUBE_BITS as usize).map(|first_bit| exact_rows(mixer, first_bit, stop));
        if let Some(rows) = rows.collect::<Option<Vec<_>>>() {
            (self.matrix, self.pairs, self.is_exact) = (rows.concat(), 1 << 31, true);
        }
    }

    /// 1,000 times the root mean square of 2p − 1, where p is the share of pairs in which a bit flips.
    pub(crate) fn bias(&self) -> f64 {
        let square = |&count: &u64| (2.0 * count as f64 / self.pairs as f64 - 1.0).powi(2);
        1000.0 * (self.matrix.iter().flatten().map(square).sum::<f64>() / self.matrix.len().pow(2) as f64).sqrt()
    }

    /// The bias that a random function has on as many pairs.
    pub(crate) fn noise(&self) -> f64 {
        1000.0 / (self.pairs as f64).sqrt()
    }

    pub(crate) fn worst(&self) -> Flips<usize> {
        let (pairs, rivals) = (self.pairs, self.matrix.len().pow(2));
        most_lopsided(self.matrix.iter().enumerate().flat_map(|(input_bit, row)| {
            row.iter().enumerate().map(move |(output_bits, &count)| Flips {
                input_bit,
                output_bits,
                count,
                pairs,
                rivals,
            })
        }))
    }
}

fn most_lopsided<Outputs>(counts: impl Iterator<Item = Flips<Outputs>>) -> Flips<Outputs> {
    counts.max_by_key(|flips| (2 * flips.count).abs_diff(flips.pairs)).expect("a word has bits")
}

/// The images of all the inputs that differ only in this many bits give that many rows of the matrix.
const CUBE_BITS: u32 = 11;
/// Those bits stand this high in the index of a table, so that each comparison takes whole vectors.
const LANE_BITS: u32 = 5;

const TABLE: u32 = 1 << (CUBE_BITS + LANE_BITS);

/// The flips of the input bits from `first_bit` on, in some of the tables that hold all the inputs between them.
pub(super) fn flips_in_tables(mixer: &Mixer, first_bit: u32, tables: Range<u32>) -> Vec<BitCounts> {
    let (rows, turn) = (CUBE_BITS.min(32 - first_bit) as usize, (first_bit + 32 - LANE_BITS) % 32);
    let (mut images, mut flips) = (vec![0u32; TABLE as usize], vec![0u32; TABLE as usize / 2]);
    let mut counts = vec![[0; 64]; rows];
    for table in tables {
        write_inputs(table * TABLE, turn, &mut images);
        mixer.apply(&mut images);
        for (row, counts) in counts.iter_mut().enumerate() {
            differences(&images, 1 << (LANE_BITS as usize + row), &mut flips);
            bit_counts::add_ones(&flips, counts);
        }
    }
    counts
}

/// The rows of the input bits from `first_bit` on. `None` if the run was stopped.
fn exact_rows(mixer: &Mixer, first_bit: u32, stop: &Stop) -> Option<Vec<Vec<u64>>> {
    const TABLES_IN_TASK: u32 = 64;
    let task =
        |first: u32| stop.reason().is_none().then(|| flips_in_tables(mixer, first_bit, first..first + TABLES_IN_TASK));
    let tasks = (0..u32::MAX / TABLE).into_par_iter().step_by(TABLES_IN_TASK as usize);
    let parts = tasks.map(task).collect::<Option<Vec<_>>>()?;
    let total = |row: usize, bit: usize| parts.iter().map(|part| part[row][bit]).sum();
    Some((0..parts[0].len()).map(|row| (0..32).map(|bit| total(row, bit)).collect()).collect())
}

vectorised! {
    fn write_inputs(first: u32, turn: u32, out: &mut [u32]) {
        out.iter_mut().enumerate().for_each(|(index, word)| *word = (first | index as u32).rotate_left(turn));
    }
}

vectorised! {
    /// The XOR of each two words whose indices differ just in the bit `distance`.
    fn differences(words: &[u32], distance: usize, out: &mut [u32]) {
        const LANES: usize = 1 << LANE_BITS;
        for (group, out) in words.chunks_exact(2 * distance).zip(out.chunks_exact_mut(distance)) {
            let (low, high) = group.as_chunks::<LANES>().0.split_at(distance / LANES);
            for ((out, low), high) in out.as_chunks_mut::<LANES>().0.iter_mut().zip(low).zip(high) {
                *out = std::array::from_fn(|lane| low[lane] ^ high[lane]);
            }
        }
    }
}
