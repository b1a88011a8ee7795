//! From findings to statuses, corrected for how many results there are and how often they are looked at.

use super::slot::Testimony;
use crate::battery::{Battery, Entry};
use crate::checks::{Finding, Flaw, Outcome, Skip};
use crate::notation::amount::{compact, grouped};
use crate::results::{Status, Symptom, TestResult};
use crate::source::View;
use crate::stats::PValue;

/// A bound on the checkpoints of one run: a count of values has no more doublings than this.
const MOST_LOOKS: f64 = 56.0;

pub(super) struct Judge<'b> {
    battery: &'b Battery,
    alpha: Option<f64>,
    looks: f64,
}

impl<'b> Judge<'b> {
    pub(super) fn new(battery: &'b Battery, alpha: Option<f64>, checkpoints: bool) -> Self {
        Self { battery, alpha, looks: if checkpoints { MOST_LOOKS } else { 1.0 } }
    }

    pub(super) fn alpha(&self) -> Option<f64> {
        self.alpha
    }

    pub(super) fn results(&self, testimonies: Vec<Testimony>) -> Vec<TestResult> {
        let judged =
            testimonies.iter().flat_map(|test| &test.outcomes).filter(|outcome| outcome.result.is_ok()).count();
        let mut results = Vec::new();
        for Testimony { entry, view, outcomes } in testimonies {
            results.extend(outcomes.into_iter().map(|outcome| self.result(entry, &view, outcome, judged as f64)));
        }
        results
    }

    fn result(&self, entry: &Entry, view: &View, outcome: Outcome, judged: f64) -> TestResult {
        let label = format!("{} {}", entry.label, outcome.name).trim_end().to_string();
        let names = [entry.descriptor.name, &entry.label, &label];
        let expected = self.battery.expected_failures.iter().any(|name| names.contains(&name.as_str()));
        let skipped = TestResult::skipped(entry.descriptor.name, label);
        let finding = match outcome.result {
            Ok(finding) => finding,
            Err(Skip::Needs(values)) => {
                return TestResult {
                    needs: Some(values),
                    note: format!("needs {} values", compact(values)),
                    ..skipped
                };
            }
            Err(Skip::NotApplicable(note)) => return TestResult { note, ..skipped },
        };
        let significance = finding.significance;
        if [finding.statistic, significance.p.ln(), significance.tail.ln()].iter().any(|number| number.is_nan()) {
            return TestResult { note: "the statistic is undefined for these values".into(), ..skipped };
        }
        let status = match self.alpha {
            Some(alpha) if significance.p.get() < alpha => Status::Fail,
            Some(_) => Status::Pass,
            None => self.corrected_status(significance.tail, judged),
        };
        let symptom = symptom(&finding, view);
        let evidence = with_setting(&symptom, entry);
        let flagged = status != Status::Pass;
        let too_good_for_level =
            significance.too_good && self.alpha.is_some_and(|alpha| significance.tail.get() < alpha / 10.0);
        let remarks = [if flagged || too_good_for_level { evidence.as_str() } else { "" }, &finding.note];
        TestResult {
            status,
            statistic: Some(finding.statistic.clamp(f64::MIN, f64::MAX)),
            significance: Some(significance),
            critical_value: self.alpha.and_then(|alpha| significance.critical.at(alpha)),
            values: finding.values,
            note: remarks.into_iter().filter(|remark| !remark.is_empty()).collect::<Vec<_>>().join("; "),
            symptom: flagged.then_some(symptom),
            expected: expected && flagged,
            details: finding.details,
            ..skipped
        }
    }

    /// Only a failure stops a run, so only failures need the correction for repeated looks.
    fn corrected_status(&self, tail: PValue, judged: f64) -> Status {
        let thresholds = self.battery.settings.thresholds;
        if tail.times(judged * self.looks) < PValue::new(thresholds.fail) {
            Status::Fail
        } else if tail.times(judged) < PValue::new(thresholds.suspect) {
            Status::Suspect
        } else {
            Status::Pass
        }
    }
}

fn symptom(finding: &Finding, view: &View) -> Symptom {
    let seen = Symptom {
        flaw: finding.flaw,
        evidence: finding.evidence.clone(),
        of_bits: finding.of_bits,
        clue: finding.clue.clone(),
        view: view.clone(),
        start: finding.start,
    };
    if !finding.significance.too_good {
        return seen;
    }
    let chance = finding.significance.tail;
    let evidence = format!("the fit is too good (p = {chance}): the values are spread more evenly than chance allows");
    Symptom { flaw: Flaw::TooEven, evidence, of_bits: false, clue: None, ..seen }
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
