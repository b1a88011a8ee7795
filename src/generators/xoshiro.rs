//! Blackman and Vigna's scrambled linear generators (2018).

use super::splitmix::SplitMix;
use super::{Descriptor, any_seed, stepped};
use crate::source::{Range, Source};

pub(super) const XOROSHIRO128_PLUS: Descriptor = Descriptor {
    name: "xoroshiro128plus",
    summary: "Fast, for floats; its lowest bits are linear",
    about: "Blackman and Vigna's xoroshiro128+ (rotations 24 and 37), with the period 2^128-1, seeded from \
            splitmix64. Its lowest bits are linear, which does no harm when only the top 53 become a float.",
    params: &[],
    seeds: any_seed,
    start: |_, seed| Ok(xoroshiro128_plus(seed)),
};

pub(super) const XOSHIRO256_STAR_STAR: Descriptor = Descriptor {
    name: "xoshiro256starstar",
    summary: "A fast all-purpose 64-bit generator; sound",
    about: "Blackman and Vigna's xoshiro256**, with the period 2^256-1, seeded from splitmix64.",
    params: &[],
    seeds: any_seed,
    start: |_, seed| Ok(xoshiro256_star_star(seed)),
};

fn expand<const N: usize>(seed: u64) -> [u64; N] {
    let mut mixer = SplitMix(seed);
    std::array::from_fn(|_| mixer.step())
}

fn xoroshiro128_plus(seed: u64) -> Source<'static> {
    let [mut a, mut b] = expand(seed);
    stepped(Range::of_bits(64), move || {
        let (output, mixed) = (a.wrapping_add(b), a ^ b);
        (a, b) = (a.rotate_left(24) ^ mixed ^ (mixed << 16), mixed.rotate_left(37));
        output
    })
}

fn xoshiro256_star_star(seed: u64) -> Source<'static> {
    let [mut a, mut b, mut c, mut d] = expand(seed);
    stepped(Range::of_bits(64), move || {
        let output = b.wrapping_mul(5).rotate_left(7).wrapping_mul(9);
        let (even, odd) = (a ^ c, b ^ d);
        (a, b, c, d) = (a ^ odd, b ^ even, even ^ (b << 17), odd.rotate_left(45));
        output
    })
}

#[cfg(test)]
mod tests {
    use rand_core::{Rng, SeedableRng};
    use rand_xoshiro::{Xoroshiro128Plus, Xoshiro256StarStar};

    use crate::generators::outputs;

    #[test]
    fn matches_rand_xoshiro() {
        let mut peer = Xoroshiro128Plus::seed_from_u64(7);
        assert!(outputs("xoroshiro128plus", 7, 100).iter().all(|&value| value == peer.next_u64()));
        let mut peer = Xoshiro256StarStar::seed_from_u64(7);
        assert!(outputs("xoshiro256starstar", 7, 100).iter().all(|&value| value == peer.next_u64()));
    }
}
