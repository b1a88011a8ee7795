//! What a run found, with no explanation and in no format.

mod timings;

use std::time::Duration;

pub(crate) use rngbattery_core::result::Symptom;
pub use rngbattery_core::result::{Status, TestResult, Verdict};
pub(crate) use timings::{Timings, Traced, WorkKind};

use crate::checks::Clue;
use crate::error::Error;
use crate::source::{Block, Excerpt, Range, SourceInfo, Units};

#[derive(Debug)]
pub(crate) struct Results {
    pub verdict: Verdict,
    pub battery: String,
    pub source: SourceInfo,
    pub values: u64,
    /// How many values the run would have read, had nothing stopped it.
    pub planned: Option<u64>,
    pub bytes: u64,
    pub elapsed: Duration,
    pub alpha: Option<f64>,
    pub ending: Ending,
    pub results: Vec<TestResult>,
    pub checkpoints: Vec<Checkpoint>,
    pub warnings: Vec<String>,
    pub error: Option<Error>,
    pub shortfall: Option<Shortfall>,
    /// The first values, if the run was asked to keep them.
    pub sample: Vec<Block>,
    pub kept: Kept,
    pub timings: Timings,
    /// The values that a state file already held.
    pub resumed_at: Option<u64>,
    /// The runs that were merged, if any were.
    pub parts: Vec<Part>,
    /// The part with which the positions of the sample begin.
    pub lead_part: usize,
}

/// The logarithm of a result's tail, or 0 if it was skipped.
pub(crate) fn ln_tail(result: &TestResult) -> f64 {
    result.significance.map_or(0.0, |significance| significance.tail.ln())
}

/// One of the runs behind a merged report.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Part {
    /// Its state file.
    pub file: String,
    pub source: SourceInfo,
    pub values: u64,
    pub bytes: u64,
    pub seconds: f64,
    /// By itself.
    pub verdict: Verdict,
}

/// The values as they were tested, for the diagnosis.
#[derive(Debug)]
pub(crate) struct Kept {
    pub range: Range,
    pub units: Units,
    /// In order of their starts. Only a failure has any.
    pub excerpts: Vec<Excerpt>,
}

impl Results {
    /// The results with this status that count towards the verdict.
    pub(crate) fn counted(&self, status: Status) -> impl Iterator<Item = &TestResult> {
        self.results.iter().filter(move |result| result.status == status && !result.expected)
    }

    /// What the failing tests found in the stream itself, and not in a view of it.
    pub(crate) fn clues(&self) -> impl Iterator<Item = &Clue> {
        let symptoms = self.counted(Status::Fail).filter_map(|result| result.symptom.as_ref());
        symptoms.filter(|symptom| symptom.view.0.is_empty()).filter_map(|symptom| symptom.clue.as_ref())
    }

    /// Whether a result saw only one blank, and that is the first value. A hash of a counter from 0 often begins so.
    pub(crate) fn is_about_first_value(&self, result: &TestResult) -> bool {
        let first = self.kept.excerpts.first().and_then(|excerpt| excerpt.offsets.words().iter().next());
        let clue = result
            .symptom
            .as_ref()
            .filter(|symptom| symptom.view.0.is_empty())
            .and_then(|symptom| symptom.clue.as_ref());
        matches!(clue, Some(&Clue::LoneValue(offset)) if Some(offset) == first)
    }

    /// Whether it has found a flaw that makes further reading pointless.
    pub(crate) fn is_settled(&self) -> bool {
        self.verdict == Verdict::Fail && !self.counted(Status::Fail).all(|result| self.is_about_first_value(result))
    }

    /// A flaw that was found stands, but a stream that fell short cannot pass.
    pub(crate) fn fall_short(&mut self, shortfall: Shortfall) {
        if self.verdict != Verdict::Fail {
            (self.verdict, self.shortfall) = (Verdict::Inconclusive, Some(shortfall));
        }
    }

    /// Makes bad input an error, where the results of what came before it are of no use.
    pub(crate) fn unless_cut_short(self) -> Result<Self, Error> {
        self.error.clone().map_or(Ok(self), Err)
    }
}

/// Why a verdict is inconclusive, whatever the results say.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shortfall {
    FewerThan(u64),
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    Crash,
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
    /// It has not stopped: these are the results at a checkpoint.
    Running,
}

/// The state of a run at one doubling.
#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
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
