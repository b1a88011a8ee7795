//! Why a run failed, and whom that hurts.

use serde::{Deserialize, Serialize};

use crate::checks::Flaw;
use crate::results::{Results, Status};

const MOST_CAUSES: usize = 3;

#[derive(Debug, Clone)]
pub(crate) struct Diagnosis {
    /// Of a failure, the main one first.
    pub causes: Vec<Cause>,
    /// What made the verdict `suspect`, as a clause.
    pub suspicion: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cause {
    pub flaw: Flaw,
    /// What the data show, as a clause.
    pub evidence: String,
    /// Whom it hurts, as a clause.
    pub harm: String,
    pub severity: Severity,
}

/// In rising order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Severity {
    /// Predictable, but nothing else saw it in a large amount of data.
    Slight,
    /// Too little was read to tell.
    Unknown,
    /// A model or an ordinary statistic feels it, or the period is short, or the rule is sparse.
    Serious,
}

impl std::fmt::Display for Severity {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.pad(match self {
            Self::Slight => "slight",
            Self::Unknown => "unknown",
            Self::Serious => "serious",
        })
    }
}

impl Diagnosis {
    pub(crate) fn of(found: &Results) -> Self {
        let mut flaws = found.counted(Status::Fail).filter_map(|result| result.flaw.as_ref());
        let only_linearity = flaws.all(|(flaw, _)| flaw.is_linearity());
        let cause = |(flaw, evidence): (Flaw, &str)| {
            let harm = if flaw.is_linearity() && !only_linearity { "predictable" } else { flaw.harm() };
            let severity = if only_linearity { Severity::Unknown } else { Severity::Serious };
            Cause { flaw, evidence: evidence.into(), harm: harm.into(), severity }
        };
        Self {
            causes: distinct(found, Status::Fail).into_iter().map(cause).collect(),
            suspicion: distinct(found, Status::Suspect).first().map(|(_, evidence)| evidence.to_string()),
        }
    }
}

/// The distinct causes behind the results with this status, each with its strongest evidence.
fn distinct(found: &Results, status: Status) -> Vec<(Flaw, &str)> {
    let mut flagged: Vec<_> =
        found.counted(status).filter_map(|result| result.flaw.as_ref().zip(result.significance)).collect();
    // Evidence about the stream itself is easier to read than evidence about a view of it.
    let order = |(flaw, evidence): &(Flaw, String)| (*flaw, evidence.starts_with("in the view"));
    let strength = |flaw: Flaw, tail: f64| if flaw == Flaw::Distribution { 0.0 } else { tail };
    flagged.sort_by(|(a, a_sig), (b, b_sig)| {
        order(a).cmp(&order(b)).then(strength(a.0, a_sig.tail.ln()).total_cmp(&strength(b.0, b_sig.tail.ln())))
    });
    let mut causes: Vec<(Flaw, &str)> = Vec::new();
    for ((flaw, evidence), _) in flagged {
        if causes.len() < MOST_CAUSES && !causes.iter().any(|(cause, _)| cause.explains(*flaw)) {
            causes.push((*flaw, evidence));
        }
    }
    causes
}
