//! How much a rule matters: by its form, or by what the tests that do not look for rules make of the stream.

use crate::checks::{Clue, Flaw};
use crate::diagnosis::case::Case;
use crate::diagnosis::cause::{Cause, Severity};
use crate::diagnosis::vocabulary::in_words;
use crate::notation::amount::compact;
use crate::results::{Ending, Status, Symptom, TestResult};
use crate::source::Step;

/// "Slight" needs this many values, and this many ordinary results that saw a good part of them.
const ENOUGH_VALUES: u64 = 1_000_000;
const ENOUGH_RESULTS: usize = 20;
/// No simulation takes values this far apart, so a test that does is aimed at a rule.
const FAR_APART: u64 = 64;

const REMEDY: &str = "Take secrets from the system's secure random source";

/// Whether a test solves for a rule, or is built around one, rather than measuring what a user would meet.
pub(in crate::diagnosis) fn seeks_rules(symptom: &Symptom) -> bool {
    matches!(symptom.flaw, Flaw::Lattice | Flaw::Recurrence | Flaw::Linear | Flaw::Rank | Flaw::Mixing)
        || symptom.view.0.iter().any(|step| matches!(step, Step::Every(FAR_APART..)))
}

/// Grades a cause that makes the values predictable. `alone` says that there is no other.
pub(in crate::diagnosis) fn grade(cause: Cause, case: &Case, weakness: Option<String>, alone: bool) -> Cause {
    let felt = effect(case).filter(|_| alone);
    let predictable = if cause.flaw == Flaw::Mixing { "partly predictable" } else { "predictable" };
    let values = case.found.values;
    let witnesses = case.found.counted(Status::Pass).filter(|result| result.values >= values.min(1 << 24) / 16).count();
    let (severity, harm) = match (weakness, felt) {
        (Some(weakness), Some(effect)) => (Severity::Serious, format!("{weakness}. Here {effect}")),
        (Some(weakness), None) => (Severity::Serious, weakness),
        (None, Some(effect)) => (Severity::Serious, format!("the values are {predictable}, and {effect}")),
        (None, None) if !alone => (
            Severity::Unknown,
            format!("the values are {predictable}, but the other fault hides whether more comes of it"),
        ),
        (None, None) if values >= ENOUGH_VALUES && witnesses >= ENOUGH_RESULTS => {
            let harm = format!(
                "the values are {predictable}, but no ordinary statistic saw it in this run of {}",
                compact(values)
            );
            (Severity::Slight, harm)
        }
        (None, None) => {
            let short = match values < ENOUGH_VALUES {
                true => format!("{} of them are too few", compact(values)),
                false => "too few other tests ran".into(),
            };
            let advice = if case.found.ending == Ending::Failure { " (--keep-going reads on)" } else { "" };
            (
                Severity::Unknown,
                format!("the values are {predictable}, and {short} to tell whether a simulation would feel it{advice}"),
            )
        }
    };
    let source = &case.found.source;
    match () {
        () if source.shape.are_secrets => {
            let harm = format!("the tokens are {predictable}, which rules them out for anything secret. {REMEDY}");
            cause.graded(Severity::Serious, harm)
        }
        () if source.may_be_secrets() => cause
            .graded(severity, format!("{harm}. For anything secret, such as tokens or codes, it is serious. {REMEDY}")),
        () => cause.graded(severity, harm),
    }
}

/// What a failure shows of the size of an effect, the plainest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    OfModel,
    StuckBit,
    Count,
    Share,
    WithoutSize,
}

impl Evidence {
    fn of(flaw: Flaw) -> Self {
        match flaw {
            Flaw::Application => Self::OfModel,
            Flaw::StuckBit => Self::StuckBit,
            Flaw::Collisions | Flaw::Spacings => Self::Count,
            Flaw::NotUniform | Flaw::BitBias | Flaw::BitCorrelation => Self::Share,
            _ => Self::WithoutSize,
        }
    }
}

/// The failure of an ordinary test that says most about the size of the effect.
fn effect(case: &Case) -> Option<String> {
    let plainness = |result: &&TestResult| {
        let symptom = result.symptom.as_ref().expect("only results with a symptom are ranked");
        (Evidence::of(symptom.flaw), !symptom.view.0.is_empty())
    };
    let is_ordinary =
        |symptom: &Symptom| !seeks_rules(symptom) && !matches!(symptom.clue, Some(Clue::Apart(FAR_APART..)));
    let ordinary = case.failures().filter(|result| result.symptom.as_ref().is_some_and(is_ordinary));
    let result = ordinary.min_by_key(plainness)?;
    let seen = in_words(result, case.words);
    let has_size = plainness(&result).0 != Evidence::WithoutSize;
    let size = result.significance.filter(|_| !has_size).map_or(String::new(), |significance| {
        format!(" (p = {} on {} values)", significance.tail, compact(result.values))
    });
    Some(format!("ordinary statistics feel it: {seen}{size}"))
}
