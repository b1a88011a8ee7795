//! Sorts the rotations of a ring of words.

use std::cmp::Ordering;

use crate::checks::kernels::{BigTable, sort};
use crate::entropy::suffixes;

/// A ring has at most 257 different words.
const RANK_BITS: u32 = 9;
const FRACTION_BITS: u32 = u64::BITS - RANK_BITS;

/// The word before each rotation, in the rotations' order. `counts` says how often each word occurs.
pub(super) fn words_before_rotations(ring: Vec<u16>, counts: &[usize]) -> Vec<u16> {
    by_fractions(&ring, counts).unwrap_or_else(|| by_suffixes(ring, counts.len()))
}

/// Gives each rotation its arithmetic code, a fraction that keeps their order. For a shuffle the fractions are uniform,
/// however uneven the counts, so a radix sort is quick. `None` if a long repeat makes two of them equal.
fn by_fractions(ring: &[u16], counts: &[usize]) -> Option<Vec<u16>> {
    let unit = ((1 << FRACTION_BITS) - 1) / ring.len() as u64;
    let mut intervals = [[0; 2]; 1 << RANK_BITS];
    let mut start = 0;
    for (interval, &count) in intervals.iter_mut().zip(counts) {
        *interval = [start, (count as u64 * unit) << RANK_BITS];
        start += count as u64 * unit;
    }
    let (mut keys, mut fraction) = (vec![u64::MAX; ring.len()], 0u64);
    // A fraction depends on the next, all round the ring, so the second lap goes on until it meets what the first found.
    let mut lap = || {
        keys.iter_mut().zip(ring).rev().any(|(key, &word)| {
            let previous = std::mem::replace(key, fraction << RANK_BITS | u64::from(word));
            let [start, width] = intervals[usize::from(word) % intervals.len()];
            fraction = start + ((u128::from(fraction) * u128::from(width)) >> u64::BITS) as u64;
            previous == *key
        })
    };
    if !(lap() || lap()) {
        return None;
    }
    sort::sort(&mut keys, u64::BITS, &mut BigTable::default());
    let are_distinct = keys.windows(2).all(|pair| pair[0] >> RANK_BITS != pair[1] >> RANK_BITS);
    are_distinct.then(|| keys.into_iter().map(|key| (key % (1 << RANK_BITS)) as u16).collect())
}

/// From its least rotation on, a ring's suffixes sort as its rotations do.
fn by_suffixes(mut ring: Vec<u16>, alphabet: usize) -> Vec<u16> {
    let least = least_rotation(&ring);
    ring.rotate_left(least);
    let starts = suffixes::sorted(ring.iter().map(|&word| word.into()).collect(), alphabet);
    starts.into_iter().map(|start| ring[(start as usize).checked_sub(1).unwrap_or(ring.len() - 1)]).collect()
}

/// Two candidates race, and the loser skips all that they had in common.
fn least_rotation(ring: &[u16]) -> usize {
    let at = |index: usize| ring[if index < ring.len() { index } else { index - ring.len() }];
    let (mut best, mut rival, mut matched) = (0, 1, 0);
    while rival < ring.len() && matched < ring.len() {
        match at(best + matched).cmp(&at(rival + matched)) {
            Ordering::Equal => matched += 1,
            Ordering::Less => (rival, matched) = (rival + matched + 1, 0),
            Ordering::Greater => {
                best = rival.max(best + matched + 1);
                (rival, matched) = (best + 1, 0);
            }
        }
    }
    best
}
