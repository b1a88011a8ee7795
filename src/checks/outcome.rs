//! What a test reports. Amounts count the values it was fed; the engine converts them to the source's.

use super::{Clue, Flaw};
use crate::stats::Significance;

#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    /// Tells a test's results apart, and ends their labels. Empty if there is only one.
    pub name: String,
    pub result: Result<Finding, Skip>,
}

impl Outcome {
    pub(crate) fn new(name: impl Into<String>, result: Result<Finding, Skip>) -> Self {
        Self { name: name.into(), result }
    }

    /// The outcomes of a test that has one.
    pub(crate) fn only(result: Result<Finding, Skip>) -> Vec<Self> {
        vec![Self::new("", result)]
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Skip {
    /// The least number of values for which the p-value holds.
    Needs(u64),
    /// More data would not help; the text says why.
    NotApplicable(String),
}

impl Skip {
    /// For `?` at the top of a result.
    pub(crate) fn unless_enough(have: u64, need: u64) -> Result<(), Self> {
        if have >= need { Ok(()) } else { Err(Self::Needs(need)) }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Finding {
    pub statistic: f64,
    pub significance: Significance,
    /// How many values it rests on.
    pub values: u64,
    /// Shown whatever the status.
    pub note: String,
    /// What a small tail shows, which may be only a symptom. Shown only for a suspect or failing result.
    pub flaw: Flaw,
    /// The evidence as a clause without a full stop: "bit 13 is 1 in 50.05% of values".
    pub evidence: String,
    /// The evidence speaks of bits or bytes, which not every source has.
    pub of_bits: bool,
    pub clue: Option<Clue>,
    /// Where in the source its values begin.
    pub start: u64,
    /// Extra figures, under `details` in JSON.
    pub details: Option<serde_json::Value>,
}

impl Finding {
    /// If the fit is too good, the engine says that in place of `flaw` and `evidence`.
    pub(crate) fn new(
        statistic: f64,
        significance: Significance,
        values: u64,
        flaw: Flaw,
        evidence: impl Into<String>,
    ) -> Self {
        Self {
            statistic,
            significance,
            values,
            note: String::new(),
            flaw,
            evidence: evidence.into(),
            of_bits: flaw.is_of_bits(),
            clue: None,
            start: 0,
            details: None,
        }
    }

    pub(crate) fn with_clue(self, clue: Clue) -> Self {
        Self { clue: Some(clue), ..self }
    }

    pub(crate) fn of_bits(self, of_bits: bool) -> Self {
        Self { of_bits, ..self }
    }

    pub(crate) fn with_note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    pub(crate) fn with_details(self, details: serde_json::Value) -> Self {
        Self { details: Some(details), ..self }
    }
}
