//! Algebraic rules: whether one that a test proposed is really there, how far it reaches, and how much it matters.

mod extent;
mod harm;
mod linear;
mod probe;

use std::sync::Arc;

use super::case::Case;
use super::cause::Cause;
use super::fits::Subject;
use super::sample::{Sample, Stretch};
use super::saving::Count;
use crate::checks::{Clue, Flaw, Rule, RuleForm};
use crate::results::Symptom;
use crate::source::View;
use extent::RuleExtent;
pub(super) use harm::{grade, seeks_rules};
pub(super) use linear::HIGHEST_DEGREE;
use probe::{Probe, Prober};

/// A congruential rule brings biases of its own to the bits below this one.
const LOWEST_BITS: u32 = 8;

/// A rule that the sample confirms.
pub(super) struct Law {
    rule: Arc<dyn Rule>,
    flaw: Flaw,
    evidence: String,
    extent: RuleExtent,
    view: View,
    /// The bits that it is about, if it is about only some of the source's own.
    bits: Option<u64>,
    /// Where the sample shows it best.
    clearest: Probe,
    decides_every_bit: bool,
}

/// A rule before it is confirmed.
struct Proposal<'r> {
    symptom: &'r Symptom,
    rule: Arc<dyn Rule>,
    covers_every_bit: bool,
    bits: Option<u64>,
}

impl Law {
    /// Then whatever else is wrong with the values follows from it.
    pub(super) fn decides_every_bit(&self) -> bool {
        self.decides_every_bit && self.extent == RuleExtent::Everywhere
    }

    pub(super) fn is_arithmetic(&self) -> bool {
        self.flaw != Flaw::Linear && self.extent == RuleExtent::Everywhere
    }

    pub(super) fn stretch(&self, end: u64) -> Option<Stretch> {
        self.extent.stretch(end)
    }

    /// Whether a flaw of this kind may well follow from the rule.
    pub(super) fn accounts_for(&self, subject: Subject) -> bool {
        match subject {
            _ if self.extent != RuleExtent::Everywhere => false,
            _ if self.decides_every_bit => true,
            Subject::Period | Subject::Memory => true,
            Subject::Bits(mask) => self.is_arithmetic() && mask.trailing_zeros() < LOWEST_BITS,
            Subject::Values => false,
        }
    }

    /// Whether it holds for most values, and says something of bits that a model of this subject does not.
    pub(super) fn can_outrank(&self, subject: Subject) -> bool {
        let is_covered = matches!((subject, self.bits), (Subject::Bits(mask), Some(bits)) if bits & !mask == 0);
        self.clearest.hits.rate() > 0.5 && !is_covered
    }

    /// Whether other values obey it a good part as often. `values` makes those of a stretch.
    pub(super) fn shows_in(&self, values: impl Fn(&Stretch) -> Sample) -> bool {
        /// A model may need this many values to settle.
        const LEAD_IN: u64 = 1 << 12;
        let (position, rule) = (self.clearest.position, self.rule.as_ref());
        let sample = values(&(position.saturating_sub(LEAD_IN)..position + self.clearest.length));
        let probe = Prober::new(&sample, &self.view, rule).and_then(|prober| prober.at(position));
        let Count { chance, .. } = self.clearest.hits;
        probe.is_some_and(|probe| probe.hits.rate() > chance + (self.clearest.hits.rate() - chance) / 4.0)
    }

    /// `alone` says that no other fault can be behind the failures of ordinary tests.
    pub(super) fn cause(self, case: &Case, alone: bool) -> Cause {
        let cause = Cause::serious(self.flaw, self.extent.qualify(&self.evidence));
        let cause = match self.extent.stretch(case.sample.end) {
            Some(stretch) => cause.within(stretch),
            None => cause,
        };
        let mut cause = grade(cause, case, self.rule.weakness(), alone);
        if let RuleExtent::Until(_) = self.extent {
            cause.harm += ". A weak start points to the seeding, not the generator: discard those values";
        }
        cause
    }
}

/// The plainest of the rules that the tests proposed, among those that the sample confirms.
pub(super) fn find(case: &Case, sample: &Sample) -> Option<Law> {
    let mut symptoms: Vec<(RuleForm, &Symptom)> = case
        .symptoms()
        .filter_map(|symptom| match symptom.clue.as_ref()? {
            Clue::Rule(rule) => Some((rule.form(), symptom)),
            Clue::Linear { .. } => Some((RuleForm::Linear, symptom)),
            _ => None,
        })
        .collect();
    symptoms.sort_by_key(|(form, symptom)| (*form, !symptom.view.0.is_empty()));
    symptoms.into_iter().find_map(|(_, symptom)| confirm(case, sample, propose(case, sample, symptom)?))
}

fn propose<'r>(case: &Case, sample: &Sample, symptom: &'r Symptom) -> Option<Proposal<'r>> {
    match symptom.clue.as_ref()? {
        Clue::Rule(rule) => {
            let is_on_whole_values = match rule.form() {
                RuleForm::ShortSum | RuleForm::LongSum | RuleForm::Modular | RuleForm::Xor => true,
                RuleForm::ByteSum => symptom.view.keeps_every_bit(),
                _ => false,
            };
            Some(Proposal { symptom, rule: rule.clone(), covers_every_bit: is_on_whole_values, bits: None })
        }
        Clue::Linear { bit, complexity } => {
            let rule = linear::solve(case.words, sample, symptom, *bit, *complexity)?;
            let bits = symptom.view.0.is_empty().then_some(rule.mask);
            Some(Proposal { symptom, bits, covers_every_bit: rule.covers_every_bit(), rule: Arc::new(rule) })
        }
        _ => None,
    }
}

fn confirm(case: &Case, sample: &Sample, Proposal { symptom, rule, covers_every_bit, bits }: Proposal) -> Option<Law> {
    let prober = Prober::new(sample, &symptom.view, rule.as_ref())?;
    let (extent, clearest) = RuleExtent::of(&prober, symptom.start)?;
    let flaw = match rule.form() {
        RuleForm::Planes | RuleForm::Differences | RuleForm::Blurred => Flaw::Lattice,
        RuleForm::ShortSum | RuleForm::LongSum | RuleForm::Modular | RuleForm::ByteSum => Flaw::Recurrence,
        RuleForm::Linear | RuleForm::Xor | RuleForm::Parity | RuleForm::BlurredParity => Flaw::Linear,
    };
    // The statement names bits in the owner's terms already, so only a view is left to explain.
    let in_own_terms = Symptom { of_bits: false, ..symptom.clone() };
    let evidence = case
        .words
        .seen_by_test(&in_own_terms, &rule.statement())
        .unwrap_or_else(|| "the values follow an algebraic rule, once several are joined into one number".into());
    let decides_every_bit = covers_every_bit && clearest.hits.rate() > 0.95;
    Some(Law { rule, flaw, evidence, extent, view: symptom.view.clone(), bits, clearest, decides_every_bit })
}
