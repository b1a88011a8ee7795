//! Distributions: one registry for drawing variates and for testing those of others.

pub(crate) mod check;
mod distribution;
mod families;
mod inversion;
mod law;
mod quantile;
mod sampler;
#[cfg(test)]
mod tests;

pub(crate) use distribution::{Class, Distribution, Expected, Place, Step};
pub(crate) use families::{FAMILIES, distribution};
pub(crate) use law::{Law, Moments};
pub(crate) use sampler::{Halt, Sampler};
