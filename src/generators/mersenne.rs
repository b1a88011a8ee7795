//! Matsumoto and Nishimura's Mersenne Twister (1998), and its 64-bit form.

use super::batches::{Batches, batched};
use super::{Descriptor, any_32_bit_seed, any_seed};
use crate::source::{Range, Source, Word};

pub(super) const MT19937: Descriptor = Descriptor {
    name: "mt19937",
    summary: "The Mersenne Twister, seeded as in C++",
    about: "Matsumoto and Nishimura's generator, with the period 2^19937-1, seeded as init_genrand and std::mt19937 \
            are. Python, R and NumPy's MT19937 seed it in other ways, so pipe their values in to test them. \
            It is linear in its bits, so it fails the tests of linear complexity; few simulations notice.",
    params: &[],
    seeds: any_32_bit_seed,
    start: |_, seed| Ok(start(seed as u32)),
};

pub(super) const MT19937_64: Descriptor = Descriptor {
    name: "mt19937-64",
    summary: "The 64-bit Mersenne Twister",
    about: "The 64-bit form of mt19937, seeded as std::mt19937_64 is. It has the same period and the same linearity.",
    params: &[],
    seeds: any_seed,
    start: |_, seed| Ok(start(seed)),
};

/// What differs between the two widths.
trait Twisted: Word {
    const WORDS: usize;
    const MIDDLE: usize;
    const MATRIX: Self;
    const SEED_MULTIPLIER: u64;
    fn temper(self) -> Self;
}

impl Twisted for u32 {
    const WORDS: usize = 624;
    const MIDDLE: usize = 397;
    const MATRIX: u32 = 0x9908_b0df;
    const SEED_MULTIPLIER: u64 = 1812433253;

    #[inline(always)]
    fn temper(mut self) -> u32 {
        self ^= self >> 11;
        self ^= (self << 7) & 0x9d2c_5680;
        self ^= (self << 15) & 0xefc6_0000;
        self ^ (self >> 18)
    }
}

impl Twisted for u64 {
    const WORDS: usize = 312;
    const MIDDLE: usize = 156;
    const MATRIX: u64 = 0xb502_6f5a_a966_19e9;
    const SEED_MULTIPLIER: u64 = 6364136223846793005;

    #[inline(always)]
    fn temper(mut self) -> u64 {
        self ^= (self >> 29) & 0x5555_5555_5555_5555;
        self ^= (self << 17) & 0x71d6_7fff_eda6_0000;
        self ^= (self << 37) & 0xfff7_eee0_0000_0000;
        self ^ (self >> 43)
    }
}

/// The state, followed by room for the next one, so that no index wraps round.
struct Twister<W>(Vec<W>);

fn start<W: Twisted>(seed: W) -> Source<'static> {
    let mut words = vec![seed; 2 * W::WORDS];
    for index in 1..W::WORDS {
        let folded = words[index - 1] ^ (words[index - 1] >> (W::BITS - 2));
        words[index] = W::from_low(folded.as_u64().wrapping_mul(W::SEED_MULTIPLIER).wrapping_add(index as u64));
    }
    batched(Range::of_bits(W::BITS), Twister(words))
}

impl<W: Twisted> Batches for Twister<W> {
    type Word = W;
    const LEN: usize = W::WORDS;
    const HEAP_WORDS: usize = 2 * W::WORDS;

    #[inline(always)]
    fn next_batch(&mut self, out: &mut [W]) {
        let (words, out) = (&mut self.0[..2 * W::WORDS], &mut out[..W::WORDS]);
        let lower = W::from_low(0x7fff_ffff);
        for index in 0..W::WORDS {
            let joined = (words[index] & !lower) | (words[index + 1] & lower);
            let if_odd = W::default().minus(joined & W::from_low(1));
            let next = words[index + W::MIDDLE] ^ (joined >> 1) ^ (W::MATRIX & if_odd);
            words[index + W::WORDS] = next;
            out[index] = next.temper();
        }
        words.copy_within(W::WORDS.., 0);
    }
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn matches_the_values_in_the_cpp_standard() {
        assert_eq!(outputs("mt19937", 5489, 3), [3499211612, 581869302, 3890346734]);
        assert_eq!(outputs("mt19937", 5489, 10_000)[9999], 4123659995);
        assert_eq!(outputs("mt19937", 12345, 10_000)[9999], 1379954266);
        assert_eq!(outputs("mt19937-64", 5489, 10_000)[9999], 9981545732273789042);
    }
}
