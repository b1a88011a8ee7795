//! The library's way in, which joins the three stages: test, explain and write.

mod cause;
mod distribution;
mod entropy;
mod estimate;
mod input;
mod open;
mod opening;
mod report;
mod run;

pub use cause::Cause;
pub use distribution::Distribution;
pub use entropy::Entropy;
pub use estimate::EntropyEstimate;
pub use input::Input;
pub(crate) use input::Supply;
pub use run::Progress;
