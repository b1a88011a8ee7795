//! Distributions: one registry for drawing variates, and for testing those of others.

mod adapter;
mod checks;
mod claim;
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
mod distribution;
mod families;
mod figures;
mod fit;
mod inversion;
mod law;
mod recording;
mod resemblance;
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
mod sampler;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use adapter::{Mapped, Model, ReadVariates, Variates, drawn_from};
pub(crate) use checks::TESTS;
pub(crate) use claim::Claim;
pub(crate) use distribution::{Class, Distribution, Expected, Place, Step};
#[cfg(feature = "cli")]
pub(crate) use families::{FAMILIES, distribution};
pub(crate) use fit::Fitted;
pub(crate) use law::{Cell, Law, Moments};
pub(crate) use resemblance::{is_plainly_not_uniform, suggest};
pub(crate) use sampler::Halt;
#[cfg(feature = "cli")]
pub(crate) use sampler::Sampler;
pub(crate) use table::Table;
