//! Counts the ones at each bit position with carry-save adders, which add whole vectors of bits at a time.

use std::array;

use crate::simd::vectorised;
use crate::source::Word;

/// A count for each position, lowest first.
pub(crate) type BitCounts = [u64; 64];

const LANES: usize = 16;
/// The adder tree takes sixteen vectors.
const GROUP: usize = 16 * LANES;
/// Byte-wide counters hold this many groups.
const GROUPS_PER_FLUSH: usize = 255;

type Vector<W> = [W; LANES];

/// Counter k holds, in byte j of each lane, the count for position 8j + k.
struct ByteCounters<W>([Vector<W>; 8]);

impl<W: Word> ByteCounters<W> {
    #[inline(always)]
    fn new() -> Self {
        Self([[W::default(); LANES]; 8])
    }

    #[inline(always)]
    fn add(&mut self, bits: Vector<W>, doublings: u32) {
        let lowest_of_each_byte = W::truncate(0x0101_0101_0101_0101);
        for (counter, shift) in self.0.iter_mut().zip(0u32..8) {
            for lane in 0..LANES {
                counter[lane] = counter[lane].plus((bits[lane] >> shift & lowest_of_each_byte) << doublings);
            }
        }
    }

    #[inline(always)]
    fn flush(&self, weight: u64, counts: &mut BitCounts) {
        let even_bytes = W::truncate(0x00ff_00ff_00ff_00ff);
        for (bit, counter) in self.0.iter().enumerate() {
            for odd in 0..2 {
                let total =
                    counter.iter().fold(W::default(), |total, &lane| total.plus(lane >> (8 * odd) & even_bytes));
                for pair in 0..W::BITS / 16 {
                    counts[(16 * pair + 8 * odd) as usize + bit] += weight * (total.widen() >> (16 * pair) & 0xffff);
                }
            }
        }
    }
}

/// Adds `a` and `b` into `sum`, bit by bit, and returns the carries.
#[inline(always)]
fn carry_save<W: Word>(sum: &mut W, a: W, b: W) -> W {
    let carry = (*sum & a) | ((*sum ^ a) & b);
    *sum = *sum ^ a ^ b;
    carry
}

/// Counts the bits of `combine(first[i], second[i])`.
#[inline(always)]
fn count<W: Word>(first: &[W], second: &[W], counts: &mut BitCounts, combine: impl Fn(W, W) -> W) {
    let ((first_groups, first_rest), (second_groups, second_rest)) =
        (first.as_chunks::<GROUP>(), second.as_chunks::<GROUP>());
    let [mut ones, mut twos, mut fours, mut eights] = [[W::default(); LANES]; 4];
    for (first, second) in first_groups.chunks(GROUPS_PER_FLUSH).zip(second_groups.chunks(GROUPS_PER_FLUSH)) {
        let mut sixteens = ByteCounters::new();
        for (first, second) in first.iter().zip(second) {
            let mut carries = [W::default(); LANES];
            for lane in 0..LANES {
                macro_rules! tree {
                    (2, $at:expr) => {{
                        let (a, b) = ($at * LANES + lane, ($at + 1) * LANES + lane);
                        carry_save(&mut ones[lane], combine(first[a], second[a]), combine(first[b], second[b]))
                    }};
                    ($level:ident, $a:expr, $b:expr) => {{
                        let (a, b) = ($a, $b);
                        carry_save(&mut $level[lane], a, b)
                    }};
                }
                let low = tree!(fours, tree!(twos, tree!(2, 0), tree!(2, 2)), tree!(twos, tree!(2, 4), tree!(2, 6)));
                let high =
                    tree!(fours, tree!(twos, tree!(2, 8), tree!(2, 10)), tree!(twos, tree!(2, 12), tree!(2, 14)));
                carries[lane] = tree!(eights, low, high);
            }
            sixteens.add(carries, 0);
        }
        sixteens.flush(16, counts);
    }
    let mut units = ByteCounters::new();
    for (level, doublings) in [ones, twos, fours, eights].into_iter().zip(0..) {
        units.add(level, doublings);
    }
    for (first, second) in first_rest.chunks(LANES).zip(second_rest.chunks(LANES)) {
        units.add(
            array::from_fn(|lane| if lane < first.len() { combine(first[lane], second[lane]) } else { W::default() }),
            0,
        );
    }
    units.flush(1, counts);
}

vectorised! {
    pub(crate) fn add_ones<W: Word>(words: &[W], counts: &mut BitCounts) {
        count(words, words, counts, |word, _| word);
    }
}

vectorised! {
    /// At position j, counts where bit j of `later` differs from bit (j − turn) mod `width` of `earlier`.
    /// Counts at positions from `width` up mean nothing.
    pub(crate) fn add_differences<W: Word>(later: &[W], earlier: &[W], turn: u32, width: u32, counts: &mut BitCounts) {
        if turn == 0 {
            count(later, earlier, counts, |a, b| a ^ b);
        } else {
            let (up, down) = (turn % W::BITS, (width - turn) % W::BITS);
            count(later, earlier, counts, |a, b| a ^ (b << up | b >> down));
        }
    }
}

/// The position whose count is farthest from half of `trials`; the lowest of equals.
pub(crate) fn most_lopsided(counts: &[u64], trials: u64) -> usize {
    (0..counts.len()).rev().max_by_key(|&position| (2 * counts[position]).abs_diff(trials)).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::sound;

    #[test]
    fn counts_match_a_plain_loop() {
        for length in [0, 1, 17, 255, 256, 1000, 70_000] {
            let words: Vec<u64> = sound(1).take(length + 1).map(|word| word >> 3 | 1).collect();
            let (mut ones, mut differences) = ([0; 64], [0; 64]);
            add_ones(&words[1..], &mut ones);
            add_differences(&words[1..], &words[..length], 5, 61, &mut differences);
            for bit in 0..61 {
                assert_eq!(ones[bit], words[1..].iter().map(|word| word >> bit & 1).sum::<u64>());
                let differ = |pair: &[u64]| (pair[1] >> bit ^ pair[0] >> ((bit + 56) % 61)) & 1;
                assert_eq!(differences[bit], words.windows(2).map(differ).sum::<u64>());
            }
        }
    }
}
