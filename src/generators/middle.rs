//! Von Neumann's middle-square method (1949), and the middle-product variant.

use std::ops::RangeInclusive;

use super::{Descriptor, stepped};
use crate::error::{Result, bail};
use crate::notation::params::{AUTO, Kind, Param, Params};
use crate::source::{Range, Source};

pub(super) const SQUARE: Descriptor = Descriptor {
    name: "middle-square",
    summary: "Von Neumann's middle digits of the square",
    about: "With k digits, x = (x^2 div 10^(k div 2)) mod 10^k. It soon falls into a short cycle, most often of zeros.",
    params: &[DIGITS],
    seeds,
    start: |params, seed| Ok(square(params, seed)),
};

pub(super) const PRODUCT: Descriptor = Descriptor {
    name: "middle-product",
    summary: "The middle digits of the last two values' product",
    about: "With k digits, the next value is (x y div 10^(k div 2)) mod 10^k, where x and y are the last two. It \
            lasts longer than middle-square, but a single zero ends it.",
    params: &[
        DIGITS,
        Param::new(
            "previous",
            Kind::Integer(1, 10u128.pow(19) - 1),
            AUTO,
            "the value before the seed; auto repeats it",
        ),
    ],
    seeds,
    start: product,
};

const DIGITS: Param = Param::new("digits", Kind::Integer(2, 19), "8", "decimal digits in a value");

fn largest(params: &Params) -> u64 {
    10u64.pow(params.integer("digits")) - 1
}

fn seeds(params: &Params) -> Option<RangeInclusive<u64>> {
    Some(1..=largest(params))
}

fn middle_of_product(params: &Params) -> impl Fn(u64, u64) -> u64 + Copy + use<> {
    let digits: u32 = params.integer("digits");
    let (dropped, kept) = (10u128.pow(digits / 2), 10u128.pow(digits));
    move |x, y| (u128::from(x) * u128::from(y) / dropped % kept) as u64
}

fn square(params: &Params, mut x: u64) -> Source<'static> {
    let middle = middle_of_product(params);
    stepped(Range::up_to(largest(params)), move || {
        x = middle(x, x);
        x
    })
}

fn product(params: &Params, mut x: u64) -> Result<Source<'static>> {
    let middle = middle_of_product(params);
    let mut previous = params.optional_integer("previous").unwrap_or(x);
    if previous > largest(params) {
        bail!("previous has too many digits; the largest value is {}", largest(params));
    }
    Ok(stepped(Range::up_to(largest(params)), move || {
        (previous, x) = (x, middle(previous, x));
        x
    }))
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn matches_exact_arithmetic() {
        assert_eq!(outputs("middle-square:digits=5", 25073, 3), [86553, 14218, 21515]);
        assert_eq!(outputs("middle-square:digits=4", 1002, 5), [40, 16, 2, 0, 0]);
        assert_eq!(outputs("middle-product:digits=4,previous=5015", 5734, 3), [7560, 3490, 3844]);
    }
}
