//! The built-in generators.

use rand_core::{Rng, SeedableRng};

use crate::error::Result;
use crate::params::Param;
use crate::source::{Range, Source};
use crate::spec::Spec;

/// What `list` and `explain` know of a generator.
#[derive(Debug)]
pub(crate) struct Descriptor {
    pub name: &'static str,
    pub summary: &'static str,
    pub about: &'static str,
    pub params: &'static [Param],
}

pub(crate) const GENERATORS: &[&Descriptor] = &[];

/// Starts a generator; without a seed, from its fixed default.
pub(crate) fn open(_spec: &Spec, seed: Option<u64>) -> Result<Source<'static>> {
    let mut rng = rand_chacha::ChaCha20Rng::seed_from_u64(seed.unwrap_or(12345));
    Ok(Source::from_offsets("chacha20", Range::of_bits(32), std::iter::repeat_with(move || rng.next_u32().into())))
}
