//! Tells whether random numbers can be trusted.

#![deny(unsafe_code)]
#![warn(missing_docs)]
// Parts of the crate are reached only from the command line.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod amount;
mod apps;
mod battery;
#[cfg(feature = "cli")]
mod campaign;
mod checks;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod error;
mod generators;
mod input;
mod open;
mod params;
mod report;
mod simd;
mod source;
mod spec;
mod stats;
#[cfg(test)]
mod testing;
#[cfg(feature = "cli")]
mod theory;
#[cfg(feature = "cli")]
mod variates;
#[cfg(feature = "cli")]
mod vectors;
mod yaml;

pub use battery::Battery;
pub use engine::Run;
pub use error::Error;
pub use report::{Report, Status, TestResult, Verdict};
pub use source::{Source, Value};
