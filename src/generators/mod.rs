//! The built-in generators. A new one is a file here, a line in [`GENERATORS`] and a file in `vectors/`.

mod additive;
mod batches;
mod chacha;
mod congruential;
mod countdown;
mod mersenne;
mod middle;
mod mrg32k3a;
mod os;
mod pcg;
mod philox;
mod sfc;
mod splitmix;
mod stepped;
mod xorshift;
mod xoshiro;

use std::ops::RangeInclusive;

pub(crate) use congruential::Congruential;
use stepped::stepped;

use crate::error::{Error, Result, bail};
use crate::notation::amount::grouped;
use crate::notation::params::{Param, Params};
use crate::notation::spec::Spec;
use crate::source::Source;
use crate::source::interleave::{MOST_STREAMS, interleave};

pub(crate) const GENERATORS: &[&Descriptor] = &[
    &congruential::PARK_MILLER,
    &congruential::LCG,
    &congruential::RANDU,
    &congruential::DRAND48,
    &xorshift::XORSHIFT32,
    &xorshift::XORSHIFT64,
    &xorshift::XORSHIFT128,
    &mersenne::MT19937,
    &mersenne::MT19937_64,
    &pcg::PCG32,
    &middle::SQUARE,
    &middle::PRODUCT,
    &additive::ADDITIVE,
    &countdown::COUNTDOWN,
    &splitmix::SPLITMIX64,
    &xoshiro::XOROSHIRO128_PLUS,
    &xoshiro::XOSHIRO256_STAR_STAR,
    &sfc::SFC64,
    &mrg32k3a::MRG32K3A,
    &philox::PHILOX4X32,
    &chacha::CHACHA20,
    &os::OS,
];

pub(crate) const DEFAULT_SEED: u64 = 12345;

/// What `list` and `explain` know of a generator, and how to start it.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Descriptor {
    pub name: &'static str,
    /// At most 52 characters.
    pub summary: &'static str,
    pub about: &'static str,
    pub params: &'static [Param],
    /// The seeds that fit its state; `None` if it takes no seed.
    seeds: fn(&Params) -> Option<RangeInclusive<u64>>,
    start: fn(&Params, u64) -> Result<Source<'static>>,
}

pub(crate) fn find(name: &str) -> Option<&'static Descriptor> {
    GENERATORS.iter().copied().find(|descriptor| descriptor.name == name)
}

/// Starts a generator; without a seed, from its fixed default.
pub(crate) fn open(spec: &Spec, seed: Option<u64>) -> Result<Source<'static>> {
    Generator::new(spec)?.open(seed)
}

/// A generator whose parameters are resolved, to be started from any number of seeds.
#[derive(Debug, Clone)]
pub(crate) struct Generator {
    pub descriptor: &'static Descriptor,
    pub params: Params,
    /// The spec as it was given.
    pub name: String,
}

impl Generator {
    pub(crate) fn new(spec: &Spec) -> Result<Self> {
        let names = GENERATORS.iter().map(|descriptor| descriptor.name);
        let descriptor = find(&spec.name).ok_or_else(|| Error::unknown("generator", &spec.name, names))?;
        if spec.args.iter().any(|(key, _)| key == "seed") {
            bail!(
                "{}: the seed is not a parameter; give it with --seed, or with --seeds for 'compare'",
                descriptor.name
            );
        }
        let params = Params::resolve(descriptor.params, &spec.args).map_err(|error| error.at(descriptor.name))?;
        Ok(Self { descriptor, params, name: spec.to_string() })
    }

    /// The seeds that fit its state; `None` if it takes no seed.
    pub(crate) fn seeds(&self) -> Option<RangeInclusive<u64>> {
        (self.descriptor.seeds)(&self.params)
    }

    /// 12345; where that cannot be, as many of its last digits as fit; failing that, 1.
    pub(crate) fn default_seed(&self) -> Option<u64> {
        let last_digits = DEFAULT_SEED % self.seeds()?.end().saturating_add(1);
        Some(if self.open(Some(last_digits)).is_ok() { last_digits } else { 1 })
    }

    /// A seed from the operating system that this generator accepts.
    #[cfg(feature = "cli")]
    pub(crate) fn random_seed(&self) -> Result<Option<u64>> {
        const TRIES: usize = 64;
        let Some(seeds) = self.seeds() else { return Ok(None) };
        for _ in 0..TRIES {
            let seed = getrandom::u64().map_err(os::unavailable)? % seeds.end().saturating_add(1);
            if self.open(Some(seed)).is_ok() {
                return Ok(Some(seed));
            }
        }
        // The parameters are at fault, and opening it will say how.
        Ok(self.default_seed())
    }

    pub(crate) fn open(&self, seed: Option<u64>) -> Result<Source<'static>> {
        let seed = seed.or_else(|| self.default_seed());
        let mut source = self.start(seed).map_err(|error| error.at(self.descriptor.name))?;
        (source.info.name, source.info.seed) = (self.name.clone(), seed);
        Ok(source)
    }

    /// Weaves the streams of `streams` neighbouring seeds, from `first` up, into one.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn open_interleaved(&self, first: Option<u64>, streams: u64) -> Result<Source<'static>> {
        let sources: Result<Vec<_>> = match first.or_else(|| self.default_seed()) {
            Some(first) => neighbouring_seeds(first, streams)?.map(|seed| self.open(Some(seed))).collect(),
            None => neighbouring_seeds(0, streams)?.map(|_| self.open(None)).collect(),
        };
        interleave(sources?)
    }

    fn start(&self, seed: Option<u64>) -> Result<Source<'static>> {
        match (self.seeds(), seed) {
            (None, Some(_)) => bail!("it takes no seed, and cannot be repeated"),
            (Some(seeds), Some(seed)) if seed < *seeds.start() => {
                bail!("the seed cannot be {seed}: every output would be the same")
            }
            (Some(seeds), Some(seed)) if seed > *seeds.end() => {
                bail!("the seed {seed} does not fit its state; the largest is {}", grouped(*seeds.end()))
            }
            _ => (self.descriptor.start)(&self.params, seed.unwrap_or_default()),
        }
    }
}

/// The seeds of the streams that are woven into one.
pub(crate) fn neighbouring_seeds(first: u64, streams: u64) -> Result<RangeInclusive<u64>> {
    if !(1..=MOST_STREAMS).contains(&streams) {
        bail!("from 1 to {} streams can be interleaved, not {streams}", grouped(MOST_STREAMS));
    }
    match first.checked_add(streams - 1) {
        Some(last) => Ok(first..=last),
        None => bail!("{streams} seeds from {first} would go past 2^64-1"),
    }
}

fn any_seed(_: &Params) -> Option<RangeInclusive<u64>> {
    Some(0..=u64::MAX)
}

fn any_32_bit_seed(_: &Params) -> Option<RangeInclusive<u64>> {
    Some(0..=u32::MAX.into())
}

/// The first values of a generator.
#[cfg(test)]
fn outputs(spec: &str, seed: u64, count: usize) -> Vec<u64> {
    use crate::source::{Blocks, Reading};
    let mut source = open(&spec.parse().unwrap(), Some(seed)).unwrap();
    let low = source.info.range.low() as u64;
    let blocks = Blocks::new(&mut source, Reading::Filled, count as u64);
    blocks.flat_map(|block| block.offsets().iter().map(|offset| offset + low).collect::<Vec<_>>()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn generator(spec: &str) -> Generator {
        Generator::new(&spec.parse().unwrap()).unwrap()
    }

    #[test]
    fn every_generator_keeps_to_its_range() {
        for descriptor in GENERATORS.iter().filter(|descriptor| descriptor.name != "os") {
            assert!(descriptor.summary.chars().count() <= 52, "{}", descriptor.name);
            let source = generator(descriptor.name).open(None).unwrap();
            assert_eq!(source.info.seed, Some(DEFAULT_SEED), "{}", descriptor.name);
            let range = source.info.range.low()..=source.info.range.high();
            let values = outputs(descriptor.name, DEFAULT_SEED, 5000);
            assert!(values.iter().all(|&value| range.contains(&value.into())), "{}", descriptor.name);
        }
    }

    #[test]
    fn default_and_random_seeds_fit_the_parameters() {
        assert_eq!(generator("middle-square:digits=4").default_seed(), Some(2345));
        assert_eq!(generator("lcg:a=2,c=0,m=823").default_seed(), Some(1));
        assert_eq!(generator("os").default_seed(), None);
        for spec in ["middle-square:digits=2", "xorshift32", "mrg32k3a", "lcg:a=2,m=3", "os"] {
            let generator = generator(spec);
            generator.open(generator.random_seed().unwrap()).unwrap();
        }
    }

    #[test]
    fn impossible_seeds_and_parameters_are_refused_with_the_reason() {
        for (spec, seed, reason) in [
            ("xorshift32", 0, "cannot be 0"),
            ("xorshift32:a=32", 1, "from 1 to 31"),
            ("mt19937", 1 << 32, "4,294,967,295"),
            ("park-miller", 2147483647, "multiple of the modulus"),
            ("lcg:a=9,c=1,m=9", 1, "every output would be c"),
            ("lcg:m=9", 1, "needs its multiplier"),
            ("additive:m=10,previous=0", 20, "every output would be 0"),
            ("middle-square:digits=4", 12345, "9,999"),
            ("os", 1, "no seed"),
            ("pgc32", 1, "did you mean 'pcg32'"),
        ] {
            let message = open(&spec.parse().unwrap(), Some(seed)).unwrap_err().to_string();
            assert!(message.contains(reason), "{spec}: {message}");
        }
    }
}
