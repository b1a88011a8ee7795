//! Marsaglia's xorshift generators (2003).

use super::{Descriptor, any_32_bit_seed, stepped};
use crate::notation::params::{Kind, Param, Params};
use crate::source::{Range, Source, Word};

pub(super) const XORSHIFT32: Descriptor = Descriptor {
    name: "xorshift32",
    summary: "Three shifts of one 32-bit word, by any triple",
    about: "Marsaglia's x ^= x << a; x ^= x >> b; x ^= x << c, from x = the seed. A good triple has the period \
            2^32-1. With any triple, each bit of the output is the XOR of a few bits of the last.",
    params: &shifts(31, ["13", "17", "5"]),
    seeds: |_| Some(1..=u32::MAX.into()),
    start: |params, seed| Ok(one_word(params, seed as u32)),
};

pub(super) const XORSHIFT64: Descriptor = Descriptor {
    name: "xorshift64",
    summary: "Three shifts of one 64-bit word, by any triple",
    about: "Marsaglia's x ^= x << a; x ^= x >> b; x ^= x << c, from x = the seed. A good triple has the period \
            2^64-1. It is linear in its bits, and a small seed takes several steps to fill the word.",
    params: &shifts(63, ["13", "7", "17"]),
    seeds: |_| Some(1..=u64::MAX),
    start: |params, seed| Ok(one_word(params, seed)),
};

pub(super) const XORSHIFT128: Descriptor = Descriptor {
    name: "xorshift128",
    summary: "Marsaglia's xor128, on four 32-bit words",
    about: "Marsaglia's xor128, with the period 2^128-1. The seed is the first of its four words, and the others are \
            Marsaglia's own, so the seed 123456789 gives the published stream. It is linear in its bits.",
    params: &[],
    seeds: any_32_bit_seed,
    start: |_, seed| Ok(four_words(seed as u32)),
};

const fn shifts(most: u128, [a, b, c]: [&'static str; 3]) -> [Param; 3] {
    [
        Param::new("a", Kind::Integer(1, most), a, "the first shift, to the left"),
        Param::new("b", Kind::Integer(1, most), b, "the second shift, to the right"),
        Param::new("c", Kind::Integer(1, most), c, "the third shift, to the left"),
    ]
}

fn one_word<W: Word>(params: &Params, mut x: W) -> Source<'static> {
    let [a, b, c] = ["a", "b", "c"].map(|name| params.integer::<u32>(name));
    stepped(Range::of_bits(W::BITS), move || {
        x = x ^ (x << a);
        x = x ^ (x >> b);
        x = x ^ (x << c);
        x.as_u64()
    })
}

fn four_words(seed: u32) -> Source<'static> {
    let (mut x, mut y, mut z, mut w) = (seed, 362436069, 521288629, 88675123);
    stepped(Range::of_bits(32), move || {
        let t = x ^ (x << 11);
        (x, y, z, w) = (y, z, w, (w ^ (w >> 19)) ^ (t ^ (t >> 8)));
        w.into()
    })
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn matches_the_reference_values() {
        assert_eq!(outputs("xorshift32", 2463534242, 3), [723471715, 2497366906, 2064144800]);
        assert_eq!(outputs("xorshift32:a=1,b=21,c=20", 12345, 3), [78663755, 115404979, 333517196]);
        assert_eq!(outputs("xorshift64", 88172645463325252, 1), [8748534153485358512]);
        assert_eq!(outputs("xorshift128", 123456789, 3), [3701687786, 458299110, 2500872618]);
    }
}
