//! Searches the first pairs of a stretch for the XOR of bits of their difference that is most lopsided.
//!
//! Each pairing proposes one set of bits, from its own first pairs alone. So whichever proposals are followed up, the
//! later pairs of the same pairing are a fair trial.

use super::pairing::Pairing;
use super::stretches::Stretch;
use crate::checks::kernels::bit_pairs::{PairCounts, TILE_ROWS, most_lopsided};
use crate::machine::parallel;
use crate::prelude::*;
use crate::source::Word;

const WIDEST_BLOCK: u32 = 512;
const FEWEST_PAIRS: usize = 32;
/// Distances of two bits are many, and seldom the weakest, so each gets this many times fewer pairs.
const TWO_BIT_SAVING: f64 = 32.0;
/// The best proposals of a search, which are grown and followed up.
const FINALISTS: usize = 24;
const MOST_BITS: usize = 6;

/// What a search may spend on a pairing of the least likely block size, in about processor cycles.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    /// On pairs within the stretch.
    pub near: f64,
    /// On pairs with the beginning of the stream. They are few, and their distance will not come again.
    pub far: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Proposal {
    pub pairing: Pairing,
    /// Of the block, in rising order.
    pub bits: Vec<usize>,
    /// How many pairs were searched.
    pub searched: usize,
    z_squared: f64,
    /// The logarithm of the odds that it is more than the best of many fair coins, up to a constant.
    promise: f64,
}

/// The numbers of values that a block may have.
pub(super) fn block_sizes<W: Word>(only: Option<usize>) -> impl Iterator<Item = usize> {
    only.map_or(1..=(WIDEST_BLOCK / W::BITS) as usize, |block| block..=block)
}

/// How usual blocks of this many bits are among ciphers and hashes.
fn share(bits: usize) -> f64 {
    match bits {
        128 => 16.0,
        64 | 256 | 512 => 6.0,
        96 | 160 | 192 => 2.0,
        _ => 1.0,
    }
}

/// For each pair: to transpose its difference, and to count every two bits of it.
fn cycles(bits: usize) -> f64 {
    bits as f64 / 16.0 + (bits * bits) as f64 / 1400.0
}

/// In whole tiles, since a part of one costs as much.
fn affordable_pairs<W: Word>(block: usize, allowed: f64) -> usize {
    const MOST_COUNTABLE: f64 = 2e9;
    let bits = block * W::BITS as usize;
    (allowed * share(bits) / cycles(bits)).min(MOST_COUNTABLE) as usize / TILE_ROWS * TILE_ROWS
}

/// Blocks of a known size are so few pairings that each distance of one bit is searched from the start.
fn least_pairs(only: Option<usize>, flipped: u64) -> usize {
    if only.is_some() && flipped.is_power_of_two() { TILE_ROWS } else { 0 }
}

pub(super) fn can_afford<W: Word>(only: Option<usize>, allowance: Allowance) -> bool {
    only.is_some() || block_sizes::<W>(only).any(|block| affordable_pairs::<W>(block, allowance.far) > 0)
}

pub(super) fn z_squared(ones: u64, trials: u64) -> f64 {
    (2.0 * ones as f64 - trials as f64).powi(2) / trials as f64
}

/// The pairings that the allowance covers, each with the number of pairs to search.
fn plan<W: Word>(stretch: Stretch<W>, only: Option<usize>, allowance: Allowance) -> Vec<(Pairing, usize)> {
    let mut plan = Vec::new();
    for block in block_sizes::<W>(only) {
        let mut add = |flipped: u64, is_arithmetic: bool, allowed: f64| {
            let pairing = Pairing { block, flipped, is_arithmetic };
            let searched = affordable_pairs::<W>(block, allowed)
                .max(least_pairs(only, flipped))
                .min(pairing.pairs_in(stretch).count / 2);
            plan.extend((searched >= FEWEST_PAIRS).then_some((pairing, searched)));
        };
        let far = stretch.start / block as u64;
        for is_arithmetic in [false, true] {
            if stretch.start.is_multiple_of(block as u64) && far.count_ones() <= 2 {
                add(far, is_arithmetic, allowance.far / if far.is_power_of_two() { 1.0 } else { TWO_BIT_SAVING });
            }
        }
        for top in 0..(stretch.words.len() / block).ilog2() {
            add(1 << top, false, allowance.near);
            add(1 << top, true, allowance.near);
            (0..top).for_each(|low| add(1 << top | 1 << low, false, allowance.near / TWO_BIT_SAVING));
        }
    }
    plan
}

/// The most lopsided single bit, or XOR of two.
fn propose<W: Word>(stretch: Stretch<W>, pairing: Pairing, searched: usize) -> Proposal {
    let bits = pairing.block * stretch.width as usize;
    let mut counts = PairCounts::new(bits);
    pairing.pairs_in(stretch).each_tile(searched, |tile| counts.add(tile));
    // The work that a pairing is given stands for how likely it was thought to be.
    let prior = (searched as f64 * cycles(bits)).ln();
    let proposal = |bits: &[usize], ones: u32, rivals: usize| {
        let z_squared = z_squared(ones.into(), searched as u64);
        let promise = z_squared / 2.0 - (rivals as f64).ln() + prior;
        Proposal { pairing, bits: bits.to_vec(), searched, z_squared, promise }
    };
    let (bit, ones) = most_lopsided(counts.singles(), searched as u32);
    let (two, of_two) = counts.most_lopsided_pair(searched as u32);
    let (single, pair) = (proposal(&[bit], ones, bits), proposal(&two, of_two, counts.pair_count()));
    if pair.promise > single.promise { pair } else { single }
}

/// Adds one bit at a time, as long as that makes the XOR clearly more lopsided.
fn grow<W: Word>(stretch: Stretch<W>, mut proposal: Proposal) -> Proposal {
    const CLEAR_GAIN: f64 = 2.0;
    let Proposal { pairing, searched, .. } = proposal;
    while proposal.bits.len() < MOST_BITS {
        let mut counts = vec![0; pairing.block * stretch.width as usize];
        pairing.pairs_in(stretch).each_tile(searched, |tile| tile.add_parities(&proposal.bits, &mut counts));
        proposal.bits.iter().for_each(|&bit| counts[bit] = searched as u32 / 2);
        let (bit, ones) = most_lopsided(&counts, searched as u32);
        let z_squared = z_squared(ones.into(), searched as u64);
        if z_squared < proposal.z_squared + CLEAR_GAIN {
            break;
        }
        proposal.bits.push(bit);
        proposal.z_squared = z_squared;
    }
    proposal.bits.sort_unstable();
    proposal
}

/// The best proposals, and how many there were in all.
pub(super) fn search<W: Word>(
    stretch: Stretch<W>,
    only: Option<usize>,
    allowance: Allowance,
) -> (Vec<Proposal>, usize) {
    let plan = plan(stretch, only, allowance);
    let mut proposals = parallel::map(plan, |(pairing, searched)| propose(stretch, pairing, searched));
    let count = proposals.len();
    proposals.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    proposals.truncate(FINALISTS.min(count.div_ceil(4)));
    (parallel::map(proposals, |proposal| grow(stretch, proposal)), count)
}
