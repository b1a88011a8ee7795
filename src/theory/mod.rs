//! What number theory and algebra know of a generator, without statistics.

pub(crate) mod congruence;
pub(crate) mod cycle;
pub(crate) mod lattice;
mod reduction;
mod xorshift;

use std::collections::BTreeMap;

use congruence::Condition;
use lattice::Lattice;

use crate::error::{Result, bail};
use crate::generators::{Congruential, Generator};
use crate::source::SourceInfo;

#[derive(Debug)]
pub(crate) struct Analysis {
    pub source: SourceInfo,
    /// `None` if a search gave up.
    pub orbit: Option<Orbit>,
    /// The longest period that any generator of this form and size can have, where theory gives it.
    pub longest_period: Option<u128>,
    pub method: Method,
}

/// Where the sequence that starts with the seed ends up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Orbit {
    /// The values before the cycle, counting the seed.
    pub tail: u64,
    pub period: u128,
    /// The value that repeats for ever, if the period is 1.
    pub fixed_point: Option<u64>,
}

#[derive(Debug)]
pub(crate) enum Method {
    Congruential {
        recurrence: Congruential,
        conditions: Vec<Condition>,
        lattice: Lattice,
    },
    Xorshift,
    /// Finds any cycle whose tail and period are both within the limit.
    Search {
        limit: u64,
    },
}

impl Analysis {
    pub(crate) fn of(generator: &Generator, seed: Option<u64>, search_limit: u64) -> Result<Self> {
        let mut stream = generator.open(seed)?;
        let source = stream.info.clone();
        let Some(seed) = source.seed else {
            bail!("{} has no recurrence to analyze; test it with 'rngbattery run'", generator.name);
        };
        let (orbit, longest_period, method) = if let Some(recurrence) = generator.congruential(seed) {
            let (conditions, lattice) = (congruence::conditions(recurrence), Lattice::of(recurrence));
            let method = Method::Congruential { recurrence, conditions, lattice };
            (Some(congruence::orbit(recurrence)), Some(congruence::longest_period(recurrence)), method)
        } else if matches!(generator.descriptor.name, "xorshift32" | "xorshift64") {
            let period = xorshift::period(cycle::values(&mut stream, seed));
            let orbit = Orbit { tail: 0, period, fixed_point: (period == 1).then_some(seed) };
            (Some(orbit), Some(source.range.span() - 1), Method::Xorshift)
        } else {
            (cycle::search(generator, seed, search_limit)?, None, Method::Search { limit: search_limit })
        };
        Ok(Self { source, orbit, longest_period, method })
    }

    /// Whether it visits every value, or every one but 0 where 0 would be a fixed point. `None` if theory is silent.
    pub(crate) fn has_full_period(&self) -> Option<bool> {
        let full = match self.method {
            Method::Congruential { recurrence, .. } => recurrence.m - u128::from(recurrence.c == 0),
            _ => self.longest_period?,
        };
        Some(self.orbit?.period == full)
    }
}

/// The primes of a number from 1 to 2^64, with their exponents.
fn factors(number: u128) -> BTreeMap<u128, u32> {
    match u64::try_from(number) {
        Ok(1) => BTreeMap::new(),
        Ok(number) => {
            let factors = num_prime::nt_funcs::factorize64(number);
            factors.into_iter().map(|(prime, exponent)| (prime.into(), exponent as u32)).collect()
        }
        Err(_) => BTreeMap::from([(2, 64)]),
    }
}

/// `base` combined with itself `exponent` times, by repeated squaring.
fn power<T: Copy>(base: T, exponent: u128, identity: T, product: impl Fn(T, T) -> T) -> T {
    (0..u128::BITS - exponent.leading_zeros()).rev().fold(identity, |result, bit| {
        let squared = product(result, result);
        if exponent >> bit & 1 == 1 { product(squared, base) } else { squared }
    })
}
