//! The library's way in, which joins the three stages: test, explain and write.

mod cause;
mod distribution;
mod entropy;
mod estimate;
mod input;
mod mixer;
mod opening;
mod report;
mod roster;
mod run;
mod set;
mod set_estimate;
mod set_report;
mod source;

pub use cause::Cause;
pub use distribution::Distribution;
pub use entropy::Entropy;
pub use estimate::EntropyEstimate;
pub use input::Input;
pub(crate) use input::Supply;
pub(crate) use roster::NamedInput;
pub use run::Progress;
pub use set::Set;
pub use set_report::MemberReport;
pub use source::{Source, Value};
