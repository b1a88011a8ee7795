//! The Fibonacci generator.

use super::{Descriptor, any_seed, stepped};
use crate::error::{Result, bail};
use crate::notation::params::{Kind, Param, Params};
use crate::source::{Range, Source};

pub(super) const ADDITIVE: Descriptor = Descriptor {
    name: "additive",
    summary: "The sum of the last two values, mod m",
    about: "The Fibonacci generator: the next value is (x + y) mod m, where x and y are the last two. A value never \
            lies between the two before it, where a random one does a third of the time.",
    params: &[
        Param::new("m", Kind::Integer(2, 1 << 64), "2^32", "the modulus"),
        Param::new("previous", Kind::Integer(0, (1 << 64) - 1), "1", "the value before the seed"),
    ],
    seeds: any_seed,
    start,
};

fn start(params: &Params, seed: u64) -> Result<Source<'static>> {
    let m: u128 = params.integer("m");
    let (mut previous, mut x) = (params.integer::<u128>("previous") % m, u128::from(seed) % m);
    if (previous, x) == (0, 0) {
        bail!("the seed and previous cannot both be multiples of {m}: every output would be 0");
    }
    Ok(stepped(Range::up_to((m - 1) as u64), move || {
        let sum = previous + x;
        (previous, x) = (x, sum.min(sum.wrapping_sub(m)));
        x as u64
    }))
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn gives_the_fibonacci_numbers() {
        assert_eq!(outputs("additive:m=10", 1, 8), [2, 3, 5, 8, 3, 1, 4, 5]);
        assert_eq!(outputs("additive:m=2^64,previous=5", u64::MAX, 2), [4, 3]);
    }
}
