//! From findings to statuses, corrected for how many results there are and how often they are looked at.

use crate::amount::compact;
use crate::battery::{Battery, Entry};
use crate::checks::{Finding, Flaw, Outcome, Skip};
use crate::results::{Status, TestResult};
use crate::source::Range;
use crate::stats::PValue;

/// A bound on the checkpoints of one run: a count of values has no more doublings than this.
const MOST_LOOKS: f64 = 56.0;

pub(super) struct Judge<'b> {
    battery: &'b Battery,
    alpha: Option<f64>,
    looks: f64,
    range: Range,
}

impl<'b> Judge<'b> {
    pub(super) fn new(battery: &'b Battery, alpha: Option<f64>, checkpoints: bool, range: Range) -> Self {
        Self { battery, alpha, looks: if checkpoints { MOST_LOOKS } else { 1.0 }, range }
    }

    pub(super) fn alpha(&self) -> Option<f64> {
        self.alpha
    }

    pub(super) fn results(&self, outcomes: Vec<(&Entry, Vec<Outcome>)>) -> Vec<TestResult> {
        let judged =
            outcomes.iter().flat_map(|(_, outcomes)| outcomes).filter(|outcome| outcome.result.is_ok()).count();
        let each = outcomes
            .into_iter()
            .flat_map(|(entry, outcomes)| outcomes.into_iter().map(move |outcome| (entry, outcome)));
        each.map(|(entry, outcome)| self.result(entry, outcome, judged as f64)).collect()
    }

    fn result(&self, entry: &Entry, outcome: Outcome, judged: f64) -> TestResult {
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
        let (flaw, evidence) = self.diagnose(entry, &finding);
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
            flaw: flagged.then_some((flaw, evidence)),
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

    fn diagnose(&self, entry: &Entry, finding: &Finding) -> (Flaw, String) {
        let (flaw, evidence) = if finding.significance.too_good {
            let chance = finding.significance.tail;
            (
                Flaw::TooEven,
                format!("the fit is too good (p = {chance}): the values are spread more evenly than chance allows"),
            )
        } else if matches!(finding.flaw, Flaw::BitBias | Flaw::StuckBit) && self.range.exact_bits().is_none() {
            // The bits of a die's faces mean nothing to its owner, so the faces themselves should be named first.
            (Flaw::BitCorrelation, finding.evidence.clone())
        } else {
            (finding.flaw, finding.evidence.clone())
        };
        if entry.view.0.is_empty() {
            (flaw, evidence)
        } else {
            (flaw, format!("in the view {}, {evidence}", entry.view))
        }
    }
}
