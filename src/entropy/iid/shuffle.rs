//! Seeded shuffles, each with a stream of its own, so that threads cannot change the outcome.

use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Writes a uniformly random order of `values` over `shuffled`, which is as long.
pub(super) fn shuffle(values: &[u8], shuffled: &mut [u8], seed: u64, number: u64) {
    let mut seeds = ChaCha8Rng::seed_from_u64(seed);
    seeds.set_stream(number);
    let mut rng = Xoshiro256PlusPlus::from_rng(&mut seeds);
    // Fisher and Yates's shuffle, inside out: each value takes the place of a random one, which moves to the end.
    let mut insert = |end: usize, place: usize| {
        shuffled[end] = shuffled[place];
        shuffled[place] = values[end];
    };
    let odd = values.len() % 2;
    if odd == 1 {
        insert(0, 0);
    }
    for end in (odd..values.len()).step_by(2) {
        let [first, second] = two_below(&mut rng, [end as u64 + 1, end as u64 + 2]);
        insert(end, first as usize);
        insert(end + 1, second as usize);
    }
}

/// Two exactly uniform numbers from one word, by Lemire's multiplication with a rare redraw.
#[inline(always)]
fn two_below(rng: &mut impl Rng, bounds: [u64; 2]) -> [u64; 2] {
    let outcomes = bounds[0] * bounds[1];
    loop {
        let first = u128::from(rng.next_u64()) * u128::from(bounds[0]);
        let second = u128::from(first as u64) * u128::from(bounds[1]);
        let rest = second as u64;
        if rest >= outcomes || rest >= outcomes.wrapping_neg() % outcomes {
            return [(first >> 64) as u64, (second >> 64) as u64];
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::stats::fit;

    #[test]
    fn every_order_is_equally_likely() {
        for (values, orders) in [(&[1, 2, 3, 4][..], 24), (&[1, 2, 3, 4, 5], 120)] {
            let mut counts = BTreeMap::<Vec<u8>, u64>::new();
            for number in 0..24_000 {
                let mut shuffled = vec![0; values.len()];
                shuffle(values, &mut shuffled, 1, number);
                *counts.entry(shuffled).or_default() += 1;
            }
            assert_eq!(counts.len(), orders);
            assert!(fit::uniform(&counts.into_values().collect::<Vec<_>>()).significance.tail.get() > 1e-4);
        }
    }
}
