//! Simulations with known answers. Each has a model that is fed uniforms, a test that judges the stream by it,
//! and a study that gathers what `simulate` shows.

pub(crate) mod aco;
mod batch_means;
pub(crate) mod draws;
mod expression;
pub(crate) mod integral;
pub(crate) mod ising;
mod known_moments;
mod metric;
pub(crate) mod queue;
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
mod study;
#[cfg(test)]
mod testing;
pub(crate) mod walk;

pub(crate) use expression::Expression;
pub(crate) use metric::{Metric, Moments};
pub(crate) use study::{Study, Uniforms};

use crate::checks::Descriptor;

pub(crate) const TESTS: &[&Descriptor] = &[&queue::TEST, &integral::TEST, &aco::TEST, &ising::TEST, &walk::TEST];

/// No test is judged on fewer replications.
const LEAST_REPLICATIONS: u64 = 20;
