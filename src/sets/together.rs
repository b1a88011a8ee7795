//! Do the members have a faint flaw in common?
//!
//! Sound members, put one after another, make a sound stream. The battery runs on that, and so adds up the counts of
//! all members. A failure may yet be the work of a few members whose screen missed it. So the tests that failed are
//! then run on each member, and the battery runs again without those that fail.

use super::alone::Standing;
use super::findings::{Finding, Question, SetCause};
use super::inquiry::{Inquiry, Step};
use super::level::Level;
use super::screen::{Judgement, MOST_FOR_BROAD, Screen};
use super::survey::Survey;
use super::wording;
use crate::battery::Entry;
use crate::diagnosis::Diagnosis;
use crate::error::Result;
use crate::results::{Results, Status, TestResult, Verdict, ln_tail};
use crate::source::Units;

const MOST_FOLLOWED_TESTS: usize = 3;

pub(super) struct Together<'t> {
    pub members: Vec<usize>,
    /// The places that are left out of each member.
    pub omitted: &'t [bool],
    pub level: Level,
    /// That of one member, if the members have only been screened.
    pub member_level: Option<Level>,
}

impl Together<'_> {
    pub(super) fn test(mut self, inquiry: &Inquiry, standings: &mut [Standing]) -> Result<Finding> {
        let Some(mut found) = self.run(inquiry)? else { return Ok(Finding::default()) };
        if found.verdict == Verdict::Fail && self.find_culprits(inquiry, &found, standings)? {
            self.members.retain(|&member| !standings[member].judgement.fails());
            let Some(of_the_rest) = self.run(inquiry)? else { return Ok(Finding::default()) };
            found = of_the_rest;
        }
        let judgement = Judgement::of(&found.results, self.level);
        let subject = wording::taken_together(self.members.len());
        let mut causes: Vec<SetCause> =
            Diagnosis::of(&found).causes.into_iter().map(|cause| SetCause::of_stream(cause, Vec::new())).collect();
        if judgement.fails() && causes.is_empty() {
            causes.push(judgement.as_cause(Vec::new()));
        }
        for cause in &mut causes {
            let stretch = cause.stretch.take();
            cause.members = self.members_within(inquiry, stretch);
            let place = stretch.map(|_| wording::where_joined(&inquiry.store, &cause.members)).unwrap_or_default();
            cause.evidence = format!("{subject}, {}{place}", cause.evidence);
            if cause.is_of_single_values() && stretch.is_none() {
                cause
                    .evidence
                    .extend(plainest_average(&found).map(|average| format!("; over all the values, {average}")));
            }
        }
        Ok(Finding { answers: vec![judgement.answer(Question::Together, || subject)], causes, ..Finding::default() })
    }

    fn run(&self, inquiry: &Inquiry) -> Result<Option<Results>> {
        let store = &inquiry.store;
        if self.members.len() < 2 || store.is_stopped() {
            return Ok(None);
        }
        let total = self.members.iter().map(|&member| store.length_without(member, self.omitted)).sum();
        let watch = inquiry.watch;
        let tell = move |done| watch(Step { done, ..Step::through_values("testing together", total) });
        inquiry.run_battery(&mut store.joined(&self.members, self.omitted), total, Some(self.level), &tell).map(Some)
    }

    /// Says whether any member fails the tests that failed on them all.
    fn find_culprits(&self, inquiry: &Inquiry, found: &Results, standings: &mut [Standing]) -> Result<bool> {
        let has_time = self.members.len() as f64 <= MOST_FOR_BROAD * inquiry.run.effort;
        let Some(level) = self.member_level.filter(|_| has_time && self.omitted.is_empty()) else { return Ok(false) };
        let battery = inquiry.run.battery;
        let mut screen = Screen::of(battery, worst_entries(&battery.entries, found));
        screen.takes_any_tail = true;
        let (surveyed, _) = Survey { screen: &screen, level, sampling: None }.of(inquiry, &self.members)?;
        let mut any = false;
        for culprit in surveyed.into_iter().filter(|one| one.judgement.fails()) {
            standings[culprit.member].judgement.keep_worse(culprit.judgement);
            any = true;
        }
        Ok(any)
    }

    /// All of them, if the fault does not lie in one stretch of the joined stream.
    fn members_within(&self, inquiry: &Inquiry, stretch: Option<(u64, u64)>) -> Vec<usize> {
        let (start, length) = stretch.unwrap_or((0, u64::MAX));
        let mut end = 0;
        let is_touched = |member: &usize| {
            let first = end;
            end += inquiry.store.length_without(*member, self.omitted);
            end > start && first < start.saturating_add(length)
        };
        self.members.iter().copied().filter(is_touched).collect()
    }
}

/// The diagnosis has only a sample, in which a faint bias is hard to place. These tests have counted every value.
fn plainest_average(found: &Results) -> Option<&str> {
    let has_bits = found.source.range.exact_bits().is_some() && found.source.units == Units::Integers;
    let counted_all = found.counted(Status::Fail).filter(|result| result.values == found.values);
    let averages = counted_all.filter(|result| result.test == "moments" || (result.test == "frequency" && has_bits));
    let symptom = averages.min_by(|a, b| ln_tail(a).total_cmp(&ln_tail(b)))?.symptom.as_ref()?;
    let is_sampled =
        found.kept.excerpts.iter().map(|kept| kept.offsets.words().len() as u64).sum::<u64>() < found.values;
    (is_sampled && symptom.view.0.is_empty()).then_some(&symptom.evidence)
}

fn worst_entries(entries: &[Entry], found: &Results) -> Vec<Entry> {
    let mut failures: Vec<&TestResult> = found.counted(Status::Fail).collect();
    failures.sort_by(|a, b| ln_tail(a).total_cmp(&ln_tail(b)));
    let mut worst: Vec<Entry> = Vec::new();
    for result in failures {
        // A result's label is its entry's, and then its own name.
        let owners = entries.iter().filter(|entry| result.label.starts_with(&entry.label));
        let entry = owners.max_by_key(|entry| entry.label.len());
        worst.extend(entry.filter(|entry| worst.iter().all(|known| known.label != entry.label)).cloned());
    }
    worst.truncate(MOST_FOLLOWED_TESTS);
    worst
}
