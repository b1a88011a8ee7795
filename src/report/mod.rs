//! What a run found, and one file for each way of writing it down.

#[cfg(feature = "cli")]
pub(crate) mod comparison;
#[cfg(feature = "cli")]
pub(crate) mod csv;
mod diagnosis;
#[cfg(feature = "cli")]
pub(crate) mod html;
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod junit;
#[cfg(feature = "cli")]
pub(crate) mod nist;
mod result;
#[cfg(feature = "cli")]
pub(crate) mod simulation;
#[cfg(feature = "cli")]
pub(crate) mod table;
pub(crate) mod text;

use std::time::Duration;

pub use result::{Status, TestResult, Verdict};

use crate::error::Error;
use crate::source::{Block, SourceInfo};

/// The version of the JSON form.
pub(crate) const SCHEMA: u32 = 1;

/// The results of a run and its verdict. It prints as a summary fit for an assertion's message.
pub struct Report {
    pub(crate) schema: u32,
    pub(crate) verdict: Verdict,
    pub(crate) battery: String,
    pub(crate) source: SourceInfo,
    pub(crate) values: u64,
    pub(crate) bytes: u64,
    pub(crate) elapsed: Duration,
    pub(crate) alpha: Option<f64>,
    pub(crate) ending: Ending,
    pub(crate) results: Vec<TestResult>,
    pub(crate) checkpoints: Vec<Checkpoint>,
    pub(crate) warnings: Vec<String>,
    pub(crate) error: Option<Error>,
    /// The command that repeats the run.
    pub(crate) command: Option<String>,
    /// The first values, if the run was asked to keep them.
    pub(crate) sample: Vec<Block>,
}

impl Report {
    /// The verdict on the source, corrected for the number of results.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// Whether the verdict is [`Verdict::Pass`] or [`Verdict::Suspect`], which a sound source all but always gets.
    pub fn passed(&self) -> bool {
        matches!(self.verdict, Verdict::Pass | Verdict::Suspect)
    }

    /// Every result, in the battery's order.
    pub fn results(&self) -> &[TestResult] {
        &self.results
    }

    /// How many values were tested.
    pub fn values(&self) -> u64 {
        self.values
    }

    /// The report as `rngbattery run --json` writes it.
    pub fn to_json(&self) -> String {
        json::render(self)
    }
}

/// Why the run stopped reading.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Ending {
    /// It read as much as was planned.
    Complete,
    /// No test wanted more.
    Satisfied,
    EndOfInput,
    Failure,
    TimeUp,
    Interrupted,
    BadInput,
}

/// The state of a run at one doubling.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Checkpoint {
    pub values: u64,
    pub bytes: u64,
    pub seconds: f64,
    pub results: usize,
    pub suspect: usize,
    pub failed: usize,
}

impl Checkpoint {
    pub(crate) fn of(results: &[TestResult], values: u64, bytes: u64, elapsed: Duration) -> Self {
        let count = |status| results.iter().filter(|result| result.status == status && !result.expected).count();
        let (suspect, failed) = (count(Status::Suspect), count(Status::Fail));
        Self {
            values,
            bytes,
            seconds: elapsed.as_secs_f64(),
            results: results.len() - count(Status::Skipped),
            suspect,
            failed,
        }
    }
}
