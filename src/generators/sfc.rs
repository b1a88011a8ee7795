//! Doty-Humphrey's small fast chaotic generator.

use super::{Descriptor, any_seed, stepped};
use crate::source::{Range, Source};

pub(super) const SFC64: Descriptor = Descriptor {
    name: "sfc64",
    summary: "Small, fast and chaotic, with a counter; sound",
    about: "Doty-Humphrey's generator. A counter makes its period at least 2^64. All three words start \
            as the seed and the counter as 1, and the first 12 outputs are dropped. NumPy's SFC64 takes the same steps, but \
            seeds them in another way.",
    params: &[],
    seeds: any_seed,
    start: |_, seed| Ok(start(seed)),
};

const WARM_UP: usize = 12;

fn start(seed: u64) -> Source<'static> {
    let (mut a, mut b, mut c, mut counter) = (seed, seed, seed, 1u64);
    let mut step = move || {
        let output = a.wrapping_add(b).wrapping_add(counter);
        (a, b, c) = (b ^ (b >> 11), c.wrapping_add(c << 3), c.rotate_left(24).wrapping_add(output));
        counter = counter.wrapping_add(1);
        output
    };
    for _ in 0..WARM_UP {
        step();
    }
    stepped(Range::of_bits(64), step)
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn matches_numpy_from_the_same_state() {
        assert_eq!(outputs("sfc64", 12345, 2), [6304042213753759400, 15839551114069252931]);
    }
}
