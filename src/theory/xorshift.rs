//! The period of an invertible linear map on the bits of one word.

use std::collections::BTreeMap;

use super::{factors, power};

/// The period of a sequence of states: the order of x modulo the sequence's minimal polynomial.
pub(super) fn period(states: impl Iterator<Item = u64>) -> u128 {
    let modulus = minimal_polynomial(states);
    let raised = |base, exponent| power(base, exponent, 1, |a, b| product(a, b, modulus));
    // An irreducible factor of degree d has an order that divides 2^d − 1, and repeats add a power of two.
    let mut bound = BTreeMap::from([(2, 6)]);
    for (prime, exponent) in (1..=modulus.ilog2()).flat_map(|degree| factors((1 << degree) - 1)) {
        bound.entry(prime).and_modify(|most: &mut u32| *most = exponent.max(*most)).or_insert(exponent);
    }
    let x = product(1, 2, modulus);
    let mut period = 1;
    for &prime in bound.keys() {
        let others = bound.iter().filter(|&(&other, _)| other != prime);
        let mut rest = others.fold(x, |rest, (other, &exponent)| raised(rest, other.pow(exponent)));
        while rest != 1 {
            (rest, period) = (raised(rest, prime), period * prime);
        }
    }
    period
}

/// The first set of states whose XOR is zero, with bit i standing for the i-th.
fn minimal_polynomial(states: impl Iterator<Item = u64>) -> u128 {
    let mut by_top_bit = [None; 64];
    for (index, state) in states.enumerate() {
        let (mut rest, mut set) = (state, 1u128 << index);
        while let Some((earlier, earlier_set)) = rest.checked_ilog2().and_then(|top| by_top_bit[top as usize]) {
            (rest, set) = (rest ^ earlier, set ^ earlier_set);
        }
        match rest.checked_ilog2() {
            Some(top) => by_top_bit[top as usize] = Some((rest, set)),
            None => return set,
        }
    }
    unreachable!("any 65 words are linearly dependent")
}

/// Of polynomials over GF(2); `a` is already reduced.
fn product(a: u128, b: u128, modulus: u128) -> u128 {
    (0..u128::BITS - b.leading_zeros()).rev().fold(0, |sum, bit| {
        let sum = (sum << 1) ^ (a * (b >> bit & 1));
        sum.min(sum ^ modulus)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn states(bits: u32, [a, b, c]: [u32; 3]) -> impl Iterator<Item = u64> {
        let mask = u64::MAX >> (64 - bits);
        std::iter::successors(Some(1), move |&x| {
            let x = (x ^ x << a) & mask;
            let x = x ^ x >> b;
            Some((x ^ x << c) & mask)
        })
    }

    fn triples(bits: u32) -> impl Iterator<Item = [u32; 3]> {
        (1..bits).flat_map(move |a| (1..bits).flat_map(move |b| (a + 1..bits).map(move |c| [a, b, c])))
    }

    #[test]
    fn short_words_agree_with_stepping() {
        for triple in triples(12) {
            let stepped = 1 + states(12, triple).skip(1).position(|x| x == 1).unwrap();
            assert_eq!(period(states(12, triple)), stepped as u128, "{triple:?}");
        }
    }

    #[test]
    fn published_triples_are_full() {
        assert_eq!(period(states(32, [13, 17, 5])), u32::MAX.into());
        assert_eq!(period(states(64, [13, 7, 17])), u64::MAX.into());
    }
}
