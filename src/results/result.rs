//! One row of a report, and the verdict on them all.

use std::fmt;

use crate::checks::{Clue, Flaw};
use crate::source::View;
use crate::stats::Significance;

/// What one result says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Status {
    /// As expected of a sound source.
    Pass,
    /// Unusual, but not proof of a flaw.
    Suspect,
    /// Beyond what chance can explain.
    Fail,
    /// There was too little data, or the test does not apply.
    Skipped,
}

/// What a whole run says.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// No flaw was found.
    Pass,
    /// A sound source gets this in at most one run in a hundred.
    Suspect,
    /// A sound source gets this in under one run in a million.
    Fail,
    /// No test could run.
    Inconclusive,
}

impl fmt::Display for Status {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Pass => "pass",
            Self::Suspect => "suspect",
            Self::Fail => "fail",
            Self::Skipped => "skipped",
        })
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Pass => "pass",
            Self::Suspect => "suspect",
            Self::Fail => "fail",
            Self::Inconclusive => "inconclusive",
        })
    }
}

impl Verdict {
    pub(crate) fn of(results: &[TestResult]) -> Self {
        let any = |status| results.iter().any(|result| result.status == status && !result.expected);
        if any(Status::Fail) {
            Self::Fail
        } else if any(Status::Suspect) {
            Self::Suspect
        } else if results.iter().all(|result| result.status == Status::Skipped) {
            Self::Inconclusive
        } else {
            Self::Pass
        }
    }
}

/// What one test saw, which may or may not be the cause.
#[derive(Debug, Clone)]
pub(crate) struct Symptom {
    pub flaw: Flaw,
    /// As a clause, about the values of the view.
    pub evidence: String,
    pub of_bits: bool,
    pub clue: Option<Clue>,
    /// What stood between the source and the test, any repacking included.
    pub view: View,
    /// Where in the source the test began.
    pub start: u64,
}

/// One statistic and its judgement.
#[derive(Debug, Clone)]
pub struct TestResult {
    pub(crate) test: &'static str,
    pub(crate) label: String,
    pub(crate) status: Status,
    pub(crate) statistic: Option<f64>,
    pub(crate) significance: Option<Significance>,
    pub(crate) critical_value: Option<f64>,
    pub(crate) values: u64,
    /// For a skipped result, the length of stream that would enable it.
    pub(crate) needs: Option<u64>,
    pub(crate) note: String,
    /// For a suspect or failing result, what the test saw.
    pub(crate) symptom: Option<Symptom>,
    /// The battery expects this failure, so the verdict ignores it.
    pub(crate) expected: bool,
    pub(crate) details: Option<serde_json::Value>,
}

impl TestResult {
    pub(crate) fn skipped(test: &'static str, label: String) -> Self {
        Self {
            test,
            label,
            status: Status::Skipped,
            statistic: None,
            significance: None,
            critical_value: None,
            values: 0,
            needs: None,
            note: String::new(),
            symptom: None,
            expected: false,
            details: None,
        }
    }

    /// The name of the test, such as `chi-square`.
    pub fn test(&self) -> &str {
        self.test
    }

    /// Unique in a run, and the same from run to run.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The judgement, corrected for the number of results in the run.
    pub fn status(&self) -> Status {
        self.status
    }

    /// `None` if the result was skipped.
    pub fn statistic(&self) -> Option<f64> {
        self.statistic
    }

    /// The textbook p-value. `None` if the result was skipped.
    pub fn p_value(&self) -> Option<f64> {
        self.significance.map(|significance| significance.p.get())
    }

    /// The p-value's logarithm, which stays finite where the p-value underflows.
    pub fn log10_p(&self) -> Option<f64> {
        self.significance.map(|significance| significance.p.log10())
    }

    /// How many values the result rests on.
    pub fn values(&self) -> u64 {
        self.values
    }

    /// What was found, or why the test was skipped. Often empty.
    pub fn note(&self) -> &str {
        &self.note
    }
}
