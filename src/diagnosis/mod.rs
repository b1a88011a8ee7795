//! Why a run failed, and whom that hurts.
//!
//! One fault upsets many tests, and each sees it in its own way. So no test is believed about the cause. Instead,
//! `search` fits every explanation to a sample of the stream, keeps the one that shortens its description most, takes
//! that out, and looks again. `claims` then counts every figure on the values as they were read. The
//! diagnosis reads the verdict and never changes it.

mod case;
mod cause;
mod claims;
mod dice;
mod findings;
mod fits;
mod models;
pub(crate) mod noise;
mod rule;
mod sample;
mod saving;
mod search;
mod series;
mod summaries;
#[cfg(test)]
mod tests;
mod vocabulary;

pub(crate) use cause::Cause;
pub use cause::Severity;

use crate::checks::Flaw;
use crate::results::{Results, Status, Verdict};
use case::Case;

const MOST_CAUSES: usize = 3;

#[derive(Debug, Clone, Default)]
pub(crate) struct Diagnosis {
    /// Of a failure, the main one first.
    pub causes: Vec<Cause>,
    /// What made the verdict `suspect`, as a clause.
    pub suspicion: Option<String>,
}

impl Diagnosis {
    pub(crate) fn of(found: &Results) -> Self {
        match found.verdict {
            Verdict::Fail => Self { causes: causes(&Case::of_failure(found)), suspicion: None },
            Verdict::Suspect => {
                Self { causes: Vec::new(), suspicion: summaries::strongest_evidence(found, Status::Suspect) }
            }
            _ => Self::default(),
        }
    }
}

fn causes(case: &Case) -> Vec<Cause> {
    // Tests of the user's own variates or shuffles know more of them than their uniforms can tell.
    let of_law = case.symptoms().find(|symptom| symptom.flaw == Flaw::Distribution).map(|symptom| {
        let cause = Cause::serious(Flaw::Distribution, symptom.evidence.clone());
        Cause { harm: case.found.source.shape.harm.map_or(cause.harm, Into::into), ..cause }
    });
    // Tokens that come round again follow a recurrence for that reason alone.
    let has_duplicates = case.failures().any(|result| result.label == "tokens duplicates");
    let of_tokens = summaries::drawn_rule(case).filter(|_| case.found.source.shape.are_secrets && !has_duplicates);
    let of_shape =
        Vec::from_iter(summaries::repetition(case, of_law.is_some()).or(of_law).into_iter().chain(of_tokens));
    if !of_shape.is_empty() {
        return of_shape;
    }
    let first_value = summaries::first_value(case);
    let after_first = first_value.as_ref().map(|_| case.sample.within(&(1..case.sample.end)));
    let sample = after_first.as_ref().unwrap_or(&case.sample);
    let mut causes = claims::causes(case, search::explain(case, sample));
    if causes.is_empty() {
        let told_by_tests = [summaries::faint_drift, summaries::drawn_rule, summaries::sole_cause];
        causes.extend(told_by_tests.iter().find_map(|cause| cause(case)));
    }
    causes.sort_by_key(|cause| std::cmp::Reverse(cause.severity));
    // A stream that only counts or comes round may well start from 0, which is then no fault of its own.
    let is_fixed = causes.iter().any(|cause| cause.explained && matches!(cause.flaw, Flaw::Lattice | Flaw::Cycle));
    causes.extend(first_value.filter(|_| !is_fixed));
    causes.truncate(MOST_CAUSES);
    causes
}
