//! One file for each way of writing down what a run found, and why.

#[cfg(feature = "cli")]
pub(crate) mod comparison;
#[cfg(feature = "cli")]
pub(crate) mod csv;
pub(crate) mod entropy;
mod fips;
pub(crate) mod html;
mod items;
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod junit;
#[cfg(feature = "cli")]
pub(crate) mod markdown;
mod mixer;
mod nist;
mod set;
#[cfg(feature = "cli")]
pub(crate) mod simulation;
mod summary;
#[cfg(feature = "cli")]
pub(crate) mod table;
mod text;

pub use mixer::MixerReport;
pub use set::{SetEstimate, SetReport};

use crate::diagnosis::Diagnosis;
use crate::results::{Results, TestResult, Verdict};

/// The version of the JSON form.
pub(crate) const SCHEMA: u32 = 1;

/// The results of a run and its verdict. It prints as a summary fit for an assertion's message.
pub struct Report {
    pub(crate) found: Results,
    pub(crate) diagnosis: Diagnosis,
    /// The command that repeats the run.
    pub(crate) command: Option<String>,
}

impl Report {
    pub(crate) fn of(found: Results) -> Self {
        Self { diagnosis: Diagnosis::of(&found), found, command: None }
    }

    /// The verdict on the source, corrected for the number of results.
    pub fn verdict(&self) -> Verdict {
        self.found.verdict
    }

    /// Whether the verdict is [`Verdict::Pass`] or [`Verdict::Suspect`], which a sound source all but always gets.
    pub fn passed(&self) -> bool {
        matches!(self.found.verdict, Verdict::Pass | Verdict::Suspect)
    }

    /// Every result, in the battery's order.
    pub fn results(&self) -> &[TestResult] {
        &self.found.results
    }

    /// How many values were tested.
    pub fn values(&self) -> u64 {
        self.found.values
    }

    /// The report as `rngbattery run --json` writes it.
    pub fn to_json(&self) -> String {
        json::render(self)
    }
}
