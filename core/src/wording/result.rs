//! The words of one result: its evidence, with the setting in which the test found it.

use crate::battery::Entry;
use crate::checks::{Finding, Flaw};
use crate::notation::amount::grouped;
use crate::prelude::*;
use crate::result::Symptom;
use crate::source::View;

/// What the test saw through `view`. If the fit is too good, that takes the place of the test's own evidence.
pub(crate) fn symptom(finding: &Finding, view: &View) -> Symptom {
    let (view, start) = (view.clone(), finding.start);
    if finding.significance.too_good {
        let chance = finding.significance.tail;
        let evidence =
            format!("the fit is too good (p = {chance}): the values are spread more evenly than chance allows");
        return Symptom { flaw: Flaw::TooEven, evidence, of_bits: false, clue: None, view, start };
    }
    let advice = finding.evidence.advice().map_or(String::new(), |advice| format!(" ({advice})"));
    let (evidence, clue) = (finding.evidence.clause() + &advice, finding.clue.clone());
    Symptom { flaw: finding.flaw, evidence, of_bits: finding.of_bits, clue, view, start }
}

/// A result's note: the symptom, if there is one to tell, and then the test's own note.
pub(crate) fn remarks(symptom: Option<&Symptom>, finding: &Finding, entry: &Entry) -> String {
    let remarks = [symptom.map(|symptom| with_setting(symptom, entry)), Some(finding.evidence.note())];
    remarks.into_iter().flatten().filter(|remark| !remark.is_empty()).collect::<Vec<_>>().join("; ")
}

/// The evidence, with what the test did to the values and where it looked.
fn with_setting(symptom: &Symptom, entry: &Entry) -> String {
    let setting = [
        (symptom.start > entry.budget.start).then(|| format!("from index {}", grouped(symptom.start))),
        (!entry.view.0.is_empty()).then(|| format!("in the view {}", entry.view)),
        (symptom.view != entry.view).then(|| "with the values packed into 32-bit words".into()),
        Some(symptom.evidence.clone()),
    ];
    setting.into_iter().flatten().collect::<Vec<_>>().join(", ")
}
