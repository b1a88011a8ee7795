//! Solves for a linear recurrence modulo a prime, by the Berlekamp–Massey algorithm.
//!
//! The rule that the search proposes is tried on 64 later values. For a sound source each obeys it with a known chance,
//! so the hits are binomial. The algorithm is from Massey (1969).

use alloc::sync::Arc;
use core::hint::select_unpredictable;

use num_prime::nt_funcs::is_prime64;

use super::Stage;
use super::hit_count::HitCount;
use crate::checks::{Descriptor, Rule, RuleForm, Width};
use crate::prelude::*;
use crate::source::{Block, Range};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "modular",
    summary: "A linear recurrence modulo a prime, of high order",
    about: "Runs Berlekamp-Massey on the differences of successive values, modulo the primes on either side of the \
        size of the range. For floats that is the grid which they were found to lie on. It finds any recurrence of \
        order up to 2,048, whatever its coefficients, once it has 81 values more than twice the next power of two \
        above the order. A generator that multiplies a vector by a matrix has such a recurrence too. For vectors of \
        33 to 256 entries it is looked for among the values at one place of the vector, in up to 140,000 values.\n\n\
        The rule is then tried on 64 later values, where for a sound source its hits are binomial. Values that have \
        lost their low bits obey no such rule.",
    reference: "Massey, 'Shift-register synthesis and BCH decoding', IEEE Transactions on Information Theory 15 (1969).",
    params: &[],
    width: Width::Any,
    samples: &[("", 1 << 12)],
    build: |_, context| {
        let stage = |size: usize, searched: usize| Stage { size, searched, after: 0 };
        let of_values = (5..=11).map(|power| stage(1 << power, values_needed(1 << power, 1)));
        let of_vectors = [64, 128, 256].map(|size| stage(size, values_needed(size + HIDDEN_ENTRIES, size)));
        Ok(HitCount::boxed(context.range, search, of_values.chain(of_vectors).collect(), TRIALS, 2 << 20))
    },
};

const TRIALS: usize = 64;
/// With this many more values than a rule has unknowns, a sound source seldom shows one.
const SPARE_VALUES: usize = 16;
/// A matrix generator may keep this many entries of its vector to itself.
const HIDDEN_ENTRIES: usize = 4;

fn values_needed(order: usize, stride: usize) -> usize {
    (2 * order + SPARE_VALUES) * stride + 1
}

/// The differences d between values `stride` apart have Σ `coefficients[j]` · d[n − j · stride] = 0.
#[derive(Debug)]
pub(crate) struct ModularRule {
    pub prime: u64,
    pub stride: usize,
    coefficients: Vec<u64>,
    range: Range,
}

/// Arithmetic modulo an odd prime.
#[derive(Clone, Copy)]
struct Field {
    prime: u64,
    /// Of the prime, modulo 2^64.
    inverse: u64,
}

impl Field {
    fn new(prime: u64) -> Self {
        // Each of Newton's steps doubles the bits that are right.
        let step = |inverse: u64, _| inverse.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(inverse)));
        Self { prime, inverse: (0..5).fold(prime, step) }
    }

    fn minus(self, a: u64, b: u64) -> u64 {
        let (difference, borrows) = a.overflowing_sub(b);
        select_unpredictable(borrows, difference.wrapping_add(self.prime), difference)
    }

    /// (a·b − c·d) / 2^64, by Montgomery's reduction, which needs no division.
    fn scaled_cross(self, [a, b, c, d]: [u64; 4]) -> u64 {
        let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
        let (cross, borrows) = product(a, b).overflowing_sub(product(c, d));
        let high = ((cross >> 64) as u64).wrapping_add(select_unpredictable(borrows, self.prime, 0));
        self.minus(high, (product((cross as u64).wrapping_mul(self.inverse), self.prime) >> 64) as u64)
    }

    fn dot(self, a: &[u64], b: impl Iterator<Item = u64>) -> u64 {
        let (mut low, mut high) = (0u128, 0u128);
        for (&a, b) in a.iter().zip(b) {
            let product = u128::from(a) * u128::from(b);
            (low, high) = (low.wrapping_add(u128::from(product as u64)), high.wrapping_add(product >> 64));
        }
        let prime = u128::from(self.prime);
        ((((high % prime) << 64) % prime + low) % prime) as u64
    }

    fn difference(self, later: u64, earlier: u64) -> u64 {
        self.minus(later % self.prime, earlier % self.prime)
    }

    /// The shortest recurrence that the terms obey, up to a factor. That freedom spares every division.
    fn shortest_recurrence(self, terms: &[u64]) -> Vec<u64> {
        let (mut current, mut previous) = (vec![1], vec![1]);
        let (mut previous_discrepancy, mut shift) = (1, 1);
        for step in 0..terms.len() {
            let discrepancy = self.dot(&current, terms[..=step].iter().rev().copied());
            if discrepancy != 0 {
                let mut next = current.clone();
                next.resize(current.len().max(shift + previous.len()), 0);
                for (power, own) in next.iter_mut().enumerate() {
                    let other = previous.get(power.wrapping_sub(shift)).copied().unwrap_or(0);
                    *own = self.scaled_cross([*own, previous_discrepancy, other, discrepancy]);
                }
                let replaced = core::mem::replace(&mut current, next);
                if current.len() > replaced.len() {
                    (previous, previous_discrepancy, shift) = (replaced, discrepancy, 0);
                }
            }
            shift += 1;
        }
        current
    }
}

/// A range may have a few values that never occur, such as the modulus, or lack a few, such as 0.
fn primes_near(range: Range) -> impl Iterator<Item = u64> {
    let below = (3..=range.max_offset().saturating_add(1)).rev().find(|&number| is_prime64(number));
    let above = (range.max_offset()..=u64::MAX).skip(1).find(|&number| is_prime64(number));
    // Whole words are common, so they are searched again only if the next prime is the very next number.
    let is_plausible =
        |&prime: &u64| Some(prime) != below && (range.exact_bits().is_none() || u128::from(prime) == range.span() + 1);
    below.into_iter().chain(above.filter(is_plausible))
}

fn search(block: &Block, size: usize) -> Option<Arc<dyn Rule>> {
    let (values, range): (Vec<u64>, _) = (block.offsets().iter().collect(), block.range());
    let spread = values.iter().max()? - values.iter().min()?;
    // Only a stage for vectors has the values for their strides.
    let vectors = (size / 2 + 1..=size).map(|stride| (stride + HIDDEN_ENTRIES, stride));
    let fits = |&(order, stride): &(usize, usize)| values_needed(order, stride) <= values.len();
    let solve = |prime: u64, (order, stride): (usize, usize)| {
        let (field, ends) = (Field::new(prime), (stride..values_needed(order, stride)).step_by(stride));
        let terms: Vec<u64> = ends.map(|at| field.difference(values[at], values[at - stride])).collect();
        let coefficients = field.shortest_recurrence(&terms);
        // A last coefficient of 0 means that the rule only sets in after some values.
        let is_rule = (2..=order + 1).contains(&coefficients.len()) && coefficients.last() != Some(&0);
        is_rule.then(|| Arc::new(ModularRule { prime, stride, coefficients, range }) as _)
    };
    let mut primes = primes_near(range).filter(|&prime| spread < prime);
    primes.find_map(|prime| {
        [(size, 1)].into_iter().chain(vectors.clone()).filter(fits).find_map(|shape| solve(prime, shape))
    })
}

impl ModularRule {
    pub(crate) fn order(&self) -> usize {
        self.coefficients.len() - 1
    }
}

impl Rule for ModularRule {
    fn form(&self) -> RuleForm {
        RuleForm::Modular
    }

    fn reach(&self) -> usize {
        self.coefficients.len() * self.stride
    }

    fn fitted_values(&self) -> usize {
        2 * self.order() * self.stride
    }

    fn hits(&self, block: &Block) -> Vec<bool> {
        let (field, values) = (Field::new(self.prime), block.offsets());
        let difference = |at: usize| field.difference(values.get(at), values.get(at - self.stride));
        let differences: Vec<u64> = (self.stride..values.len()).map(difference).collect();
        let holds = |at: usize| {
            field.dot(&self.coefficients, differences[..=at].iter().rev().step_by(self.stride).copied()) == 0
        };
        (self.reach() - self.stride..differences.len()).map(holds).collect()
    }

    /// That of the likeliest residue.
    fn chance(&self) -> f64 {
        let span = self.range.span();
        span.div_ceil(self.prime.into()) as f64 / (span - u128::from(self.range.has_half_ends())) as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of the sequences of n terms over a field of q, (q − 1) · q^min(2L − 1, 2n − 2L) have the complexity L > 0.
    #[test]
    fn complexities_of_all_short_sequences_follow_their_known_count() {
        let mut counts = [0u64; 8];
        for number in 0..3u64.pow(7) {
            let terms: Vec<u64> = (0..7).map(|place| number / 3u64.pow(place) % 3).collect();
            counts[Field::new(3).shortest_recurrence(&terms).len() - 1] += 1;
        }
        let known = |l: u32| if l == 0 { 1 } else { 2 * 3u64.pow((2 * l - 1).min(14 - 2 * l)) };
        assert_eq!(counts.to_vec(), (0..=7).map(known).collect::<Vec<_>>());
    }
}
