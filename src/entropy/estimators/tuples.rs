//! Sections 6.3.5 and 6.3.6: the commonest short tuples, and the repeats of tuples too long to be common.

use super::{Estimate, Estimator, entropy_of, upper_bound};
use crate::entropy::samples::Symbols;
use crate::entropy::suffixes;

/// A tuple that occurs this often has a chance that can be estimated.
pub(in crate::entropy) const COMMON_TUPLE: u32 = 35;

/// By length of tuple, up to that of the longest repeat.
struct Repeats {
    /// The count of the commonest tuple.
    most: Vec<u32>,
    /// How many pairs of places hold equal tuples.
    pairs: Vec<u64>,
}

/// Neighbours in the suffix array, from `first` on, that share `length` symbols.
#[derive(Clone, Copy)]
struct Group {
    length: u32,
    first: u32,
}

impl Repeats {
    /// A group of c suffixes stands for a tuple that occurs c times, at every length above that of the group around
    /// it. Recording just the two ends of that stretch keeps the time linear, however long the repeats.
    fn count(symbols: &Symbols) -> Self {
        let shared = suffixes::shared_prefixes(symbols);
        let longest = shared.iter().copied().max().unwrap_or(0) as usize;
        let (mut most, mut pairs) = (vec![0u32; longest + 1], vec![0u64; longest + 1]);
        let (mut open, mut around) = (Group { length: 0, first: 0 }, Vec::new());
        for (end, length) in (1u32..).zip(shared.iter().skip(1).map(|&length| length as u32).chain([0])) {
            let mut first = end - 1;
            while open.length > length {
                let (closed, size) = (open, end - open.first);
                open = around.pop().expect("the group of length 0 never closes");
                first = closed.first;
                let within = u64::from(size) * u64::from(size - 1) / 2;
                let (own, outer) = (closed.length as usize, open.length.max(length) as usize);
                most[own] = most[own].max(size);
                pairs[own] = pairs[own].wrapping_add(within);
                pairs[outer] = pairs[outer].wrapping_sub(within);
            }
            if open.length < length {
                around.push(open);
                open = Group { length, first };
            }
        }
        for length in (1..longest).rev() {
            most[length] = most[length].max(most[length + 1]);
            pairs[length] = pairs[length].wrapping_add(pairs[length + 1]);
        }
        Self { most, pairs }
    }
}

/// The t-tuple estimate and the LRS estimate.
pub(super) fn estimates(symbols: &Symbols) -> [Estimate; 2] {
    let Repeats { most, pairs } = Repeats::count(symbols);
    let places = |length: usize| (symbols.len() - length + 1) as f64;
    let first_rare = (1..most.len()).find(|&length| most[length] < COMMON_TUPLE).unwrap_or(most.len());

    let common = (1..first_rare).map(|length| (length, f64::from(most[length]) / places(length)));
    let rare = (first_rare..most.len())
        .map(|length| (length, pairs[length] as f64 / (places(length) * (places(length) - 1.0) / 2.0)));
    let entropy = |chance: f64| entropy_of(upper_bound(chance, symbols.len()));
    [
        Estimate::new(Estimator::Tuple, greatest_per_symbol(common).map(entropy)),
        Estimate::new(Estimator::LongestRepeat, greatest_per_symbol(rare).map(entropy)),
    ]
}

/// From lengths of tuples, each with a chance.
fn greatest_per_symbol(chances: impl Iterator<Item = (usize, f64)>) -> Option<f64> {
    chances.map(|(length, chance)| chance.ln() / length as f64).reduce(f64::max).map(f64::exp)
}
