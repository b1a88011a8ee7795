//! The evidence on one failure.

use super::sample::Sample;
use super::vocabulary::Vocabulary;
use crate::checks::Clue;
use crate::results::{Results, Status, Symptom, TestResult};

pub(super) struct Case<'r> {
    pub found: &'r Results,
    /// What the causes so far leave unexplained.
    pub sample: Sample,
    pub words: Vocabulary,
}

impl<'r> Case<'r> {
    pub(super) fn of_failure(found: &'r Results) -> Self {
        Self { found, sample: Sample::of(&found.kept), words: Vocabulary::of(&found.kept) }
    }

    pub(super) fn failures(&self) -> impl Iterator<Item = &'r TestResult> + use<'r> {
        self.found.counted(Status::Fail)
    }

    pub(super) fn symptoms(&self) -> impl Iterator<Item = &'r Symptom> + use<'r> {
        self.failures().filter_map(|result| result.symptom.as_ref())
    }

    pub(super) fn clues(&self) -> impl Iterator<Item = &'r Clue> + use<'r> {
        self.found.clues()
    }
}
