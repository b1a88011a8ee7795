//! The first values of a member, in the forms in which pairs are compared quickly, and the tails of the comparisons.

use crate::checks::kernels::transpose_bits;
use crate::machine::simd::vectorised;
use crate::source::{BlockMaker, Buffer, Fill, Range, Reading, Word, with_words};
use crate::stats::{PValue, discrete};

const MOST_LAG: usize = 4;
pub(super) const LAGS: usize = 2 * MOST_LAG + 1;
/// Of a level that is uniform on the odd numbers from −255 to 255.
const LEVEL_VARIANCE: f64 = (256.0 * 256.0 - 1.0) / 3.0;
/// So many products of levels fit an `i32`, and their levels fit the nearest cache.
const CHUNK: usize = 1 << 12;

pub(super) struct Head {
    /// The top eight bits of each value's fraction, as an odd number from −255 to 255.
    levels: Vec<i16>,
    /// For each 64 values, a word for each of their bits. It is empty unless the range is one of whole bits.
    planes: Vec<u64>,
    bits: usize,
}

impl Head {
    /// Each member needs a `fill` of its own. One that was keyed by its values would be the same for two short members
    /// that are equal by chance.
    pub(super) fn new(offsets: Buffer, range: Range, bits: usize, fill: Fill) -> Self {
        let block = BlockMaker { range, reading: Reading::Filled, fill }.block(0, offsets);
        let levels = with_words!(block.fractions(), |fractions| levels(fractions));
        Self { levels, planes: with_words!(block.offsets(), |offsets| planes(offsets, bits)), bits }
    }

    /// The levels that meet if the other's are taken `lag` places later.
    fn aligned<'h>(&'h self, other: &'h Self, lag: isize) -> (&'h [i16], &'h [i16]) {
        let after = |levels: &'h [i16], count: isize| levels.get(count.max(0) as usize..).unwrap_or_default();
        let (xs, ys) = (after(&self.levels, -lag), after(&other.levels, lag));
        (&xs[..xs.len().min(ys.len())], &ys[..xs.len().min(ys.len())])
    }

    /// The lag with the largest sum of products, and about the square of its z score.
    pub(super) fn strongest_lag(&self, other: &Self) -> (isize, f64) {
        let at = |lag| {
            let (xs, ys) = self.aligned(other, lag);
            (lag, (dot(xs, ys) as f64 / LEVEL_VARIANCE).powi(2) / xs.len().max(1) as f64)
        };
        (-(MOST_LAG as isize)..=MOST_LAG as isize).map(at).fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a })
    }

    /// Whatever the other's levels are, the sum of products is a weighted sum of independent uniform levels. Their
    /// moment generating function is below that of a normal variable of the same variance, so Chernoff's bound for
    /// normal variables holds.
    pub(super) fn product_tail(&self, other: &Self, lag: isize) -> PValue {
        let (xs, ys) = self.aligned(other, lag);
        let variance = LEVEL_VARIANCE * dot(ys, ys).max(1) as f64;
        PValue::from_ln(-(dot(xs, ys) as f64).powi(2) / variance / 2.0).times(2.0)
    }

    pub(super) fn compare_bits(&self, other: &Self) -> BitComparison {
        let values = self.levels.len().min(other.levels.len());
        let mut differences = [0; 64];
        if self.bits > 0 {
            count_differences(&self.planes, &other.planes, values, &mut differences[..self.bits]);
        }
        BitComparison { values: values as u64, bits: self.bits, differences }
    }
}

/// How often each bit differs between two members.
pub(in crate::sets) struct BitComparison {
    pub values: u64,
    pub bits: usize,
    pub differences: [u64; 64],
}

impl BitComparison {
    /// The most lopsided bit, and the square of its z score.
    pub(in crate::sets) fn strongest(&self) -> (usize, f64) {
        let excess = |bit: usize| (2 * self.differences[bit]).abs_diff(self.values);
        let most = (0..self.bits).map(excess).max().unwrap_or(0);
        let bit = (0..self.bits).position(|bit| excess(bit) == most).unwrap_or(0);
        (bit, (most as f64).powi(2) / self.values.max(1) as f64)
    }

    /// Exact, if either member is sound.
    pub(in crate::sets) fn tail(&self, bit: usize) -> PValue {
        discrete::binomial(self.differences[bit], self.values, 0.5).two_sided()
    }
}

fn levels<W: Word>(fractions: &[W]) -> Vec<i16> {
    fractions.iter().map(|fraction| 2 * (fraction.as_u64() >> (W::BITS - 8)) as i16 - 255).collect()
}

fn planes<W: Word>(offsets: &[W], bits: usize) -> Vec<u64> {
    let mut planes = Vec::with_capacity(offsets.len().div_ceil(64) * bits);
    for values in offsets.chunks(64).filter(|_| bits > 0) {
        let mut matrix = [0; 64];
        matrix.iter_mut().zip(values).for_each(|(row, value)| *row = value.as_u64());
        transpose_bits(&mut matrix);
        planes.extend_from_slice(&matrix[..bits]);
    }
    planes
}

vectorised! {
    fn dot(xs: &[i16], ys: &[i16]) -> i64 {
        let mut total = 0;
        for (xs, ys) in xs.chunks(CHUNK).zip(ys.chunks(CHUNK)) {
            let mut sum = 0i32;
            for (&x, &y) in xs.iter().zip(ys) {
                sum = sum.wrapping_add(i32::from(x).wrapping_mul(y.into()));
            }
            total += i64::from(sum);
        }
        total
    }
}

vectorised! {
    fn count_differences(xs: &[u64], ys: &[u64], values: usize, counts: &mut [u64]) {
        let groups = xs.chunks_exact(counts.len()).zip(ys.chunks_exact(counts.len()));
        for (first, (xs, ys)) in (0..values).step_by(64).zip(groups) {
            let mask = u64::MAX >> (64 - (values - first).min(64));
            for (count, (x, y)) in counts.iter_mut().zip(xs.iter().zip(ys)) {
                *count = count.wrapping_add(((x ^ y) & mask).count_ones().into());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{sound, sound_in};

    fn head(range: Range, offsets: &[u64], member: u64) -> Head {
        let bits = range.exact_bits().unwrap_or(0) as usize;
        Head::new(Buffer::collect(range, offsets.iter().copied()), range, bits, Fill::with_key(1).part(member))
    }

    #[test]
    fn the_kernels_agree_with_plain_loops() {
        let [xs, ys] = [(1, 9000), (2, 8777)].map(|(seed, count)| sound(seed).take(count).collect::<Vec<_>>());
        let [one, other] = [&xs, &ys].map(|values| head(Range::of_bits(64), values, 0));
        let compared = one.compare_bits(&other);
        for bit in 0..64 {
            assert_eq!(compared.differences[bit], xs.iter().zip(&ys).map(|(x, y)| (x ^ y) >> bit & 1).sum::<u64>());
        }
        let level = |value: &u64| (value >> 56) as f64 - 127.5;
        let products: f64 = xs.iter().zip(&ys[3..]).map(|(x, y)| level(x) * level(y)).sum();
        let squares: f64 = ys[3..].iter().map(|y| level(y).powi(2)).sum();
        let expected = 2.0 * (-products.powi(2) / (2.0 * squares * 65535.0 / 12.0)).exp();
        assert!((one.product_tail(&other, 3).get() - expected.min(1.0)).abs() < 1e-9);
    }

    /// The bound is within a small factor of the truth, so a tail that was ten times too small would show.
    #[test]
    fn the_tail_of_products_is_a_bound_and_not_far_above_the_truth() {
        for (range, length) in [(Range::of_bits(32), 100), (Range::of_bits(1), 60), (Range::up_to(5), 300)] {
            let of_seed = |seed| head(range, &sound_in(range, seed).take(length).collect::<Vec<_>>(), seed);
            let heads: Vec<Head> = (0..400).map(of_seed).collect();
            let pairs = (0..400).flat_map(|one| (0..one).map(move |other| (one, other)));
            let tails: Vec<f64> = pairs.map(|(one, other)| heads[one].product_tail(&heads[other], 0).get()).collect();
            let rate = tails.iter().filter(|&&tail| tail < 0.01).count() as f64 / tails.len() as f64;
            assert!((0.0005..0.005).contains(&rate), "{range}: {rate}");
        }
    }
}
