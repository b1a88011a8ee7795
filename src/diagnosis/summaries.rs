//! Flaws too faint for the sample to show, told from the tests' own figures.
//!
//! A faint flaw upsets only the tests that are aimed at it, so what they measured can be taken at its word.

use super::case::Case;
use super::cause::{Cause, Severity};
use super::rule::{self, Law};
use super::sample::Sample;
use super::saving::{Count, SURE, best_by};
use super::vocabulary::{Vocabulary, in_words, only_that_it_fails, place, rate};
use crate::checks::{Clue, Flaw};
use crate::notation::amount::grouped;
use crate::results::{Results, Status, Symptom, TestResult, ln_tail};
use crate::variates::Repetition;

/// A plain measure is preferred to the strongest failure if it has this much of its strength.
const NEARLY_AS_STRONG: f64 = 0.5;
/// What must be left of a z score once the values of another fault are allowed for.
const SURE_Z: f64 = 7.0;

/// Minus the logarithm of its tail.
fn strength(result: &TestResult) -> f64 {
    result.significance.map_or(0.0, |significance| -significance.tail.ln())
}

fn strongest<'r>(results: impl Iterator<Item = &'r TestResult>) -> Option<&'r TestResult> {
    best_by(results, |result| strength(result))
}

fn has(result: &TestResult, property: impl Fn(&Symptom) -> bool) -> bool {
    result.symptom.as_ref().is_some_and(property)
}

/// Whether a test measures the very thing that is wrong, and not a consequence of it.
fn is_plain(symptom: &Symptom, words: Vocabulary) -> bool {
    let is_direct = matches!(symptom.clue, Some(Clue::Echo { .. }))
        || matches!(symptom.flaw, Flaw::BitBias | Flaw::NotUniform | Flaw::Periodic | Flaw::Drift | Flaw::Dropout);
    is_direct && symptom.view.0.is_empty() && words.seen_by_test(symptom, "").is_some()
}

/// A claim about structure that the sample could have confirmed, and did not.
fn is_refuted(symptom: &Symptom, case: &Case) -> bool {
    match symptom.clue {
        Some(Clue::Linear { complexity, .. }) => complexity <= rule::HIGHEST_DEGREE,
        Some(Clue::Rule(_)) => !case.sample.from(symptom.start).is_empty(),
        Some(Clue::Repeat(_)) => true,
        _ => false,
    }
}

pub(super) fn strongest_evidence(found: &Results, status: Status) -> Option<String> {
    let words = Vocabulary::of(&found.kept);
    let of_shape = found.counted(status).find(|result| has(result, |symptom| symptom.flaw == Flaw::Distribution));
    let result = of_shape.or_else(|| strongest(found.counted(status)))?;
    // A rule is too bold a claim for a mere suspicion.
    Some(if has(result, rule::seeks_rules) { only_that_it_fails(result) } else { in_words(result, words) })
}

/// A bit that leans in one stretch, from the counts that the test `drift` made along the whole stream.
pub(super) fn faint_drift(case: &Case) -> Option<Cause> {
    let Clue::Profile { length, ones } = case.clues().find(|clue| matches!(clue, Clue::Profile { .. }))? else {
        return None;
    };
    let runs_of = |bit: usize| {
        (0..ones.len()).flat_map(move |first| {
            (first..ones.len()).scan(Count { chance: 0.5, ..Count::default() }, move |count, last| {
                (count.hits, count.trials) = (count.hits + ones[last][bit], count.trials + length);
                Some((bit, first as u64 * length, *count))
            })
        })
    };
    let z_squared = |(.., count): &(usize, u64, Count)| (2.0 * count.rate() - 1.0).powi(2) * count.trials as f64;
    let (bit, start, count) = best_by((0..case.words.bits() as usize).flat_map(runs_of), z_squared)?;
    let (end, total) = (start + count.trials, ones.len() as u64 * length);
    let everywhere = Count { hits: ones.iter().map(|ones| ones[bit]).sum(), trials: total, chance: 0.5 };
    (count.saving((64 * ones.len().pow(2)) as f64) > everywhere.evidence() + SURE && case.found.parts.len() < 2).then(
        || {
            let (bit, rate) = (case.words.bit(bit as u32), rate(count, "value"));
            let evidence = format!("from about {} to {}, {bit} is 1 {rate}", place(start), grouped(end));
            Cause::serious(Flaw::Drift, evidence).within(start..end)
        },
    )
}

/// A rule behind the draws, which its test has tried on values that its search did not see.
pub(super) fn drawn_rule(case: &Case) -> Option<Cause> {
    let symptom =
        strongest(case.failures().filter(|result| has(result, |symptom| matches!(symptom.clue, Some(Clue::Drawn)))))?
            .symptom
            .as_ref()?;
    let evidence = case.words.seen_by_test(symptom, &symptom.evidence)?;
    Some(rule::grade(Cause::serious(symptom.flaw, evidence), case, None, true))
}

/// When no explanation fits the sample.
pub(super) fn sole_cause(case: &Case) -> Option<Cause> {
    let credible = || case.failures().filter(|result| !has(result, |symptom| is_refuted(symptom, case)));
    let Some(top) = strongest(credible()) else {
        let result = strongest(case.failures())?;
        let cause = Cause::serious(Flaw::Dependence, only_that_it_fails(result));
        return Some(Cause {
            explained: false,
            ..cause.graded(Severity::Unknown, "no ordinary statistic shows it so far")
        });
    };
    let plain = strongest(credible().filter(|result| has(result, |symptom| is_plain(symptom, case.words))))
        .filter(|result| strength(result) >= NEARLY_AS_STRONG * strength(top));
    let speaks = |result: &&TestResult| has(result, |symptom| case.words.seen_by_test(symptom, "").is_some());
    let result = plain.or_else(|| strongest(credible().filter(speaks))).unwrap_or(top);
    let symptom = result.symptom.as_ref()?;
    let flaw = if speaks(&result) { symptom.flaw } else { Flaw::Dependence };
    let mut cause = Cause { explained: plain.is_some(), ..Cause::serious(flaw, in_words(result, case.words)) };
    if case.found.alpha.is_some() {
        cause = Cause { explained: false, ..cause.graded(Severity::Unknown, "at this level it may be chance") };
    } else if rule::seeks_rules(symptom) {
        cause.explained = !matches!(symptom.clue, None | Some(Clue::Apart(_)));
        cause = rule::grade(cause, case, None, true);
    }
    Some(cause)
}

/// A faint flaw that the exact findings and the rules cannot account for. `rest` is the sample without their stretches.
pub(super) fn beside(case: &Case, rest: &Sample, laws: &[Law]) -> Option<Cause> {
    let sample = Some(&case.sample).filter(|sample| !sample.was_whole && !laws.iter().any(Law::decides_every_bit))?;
    // Faults may also lie where nothing was kept.
    let spoilt = (sample.len() - rest.len()) as f64 * sample.end as f64 / sample.len() as f64;
    let stands = |result: &&TestResult| {
        let could_shift = spoilt * f64::from(sample.range.width()).sqrt() / (result.values as f64).sqrt();
        let is_of_kind = |symptom: &Symptom| match (symptom.flaw, &symptom.clue) {
            _ if laws.iter().any(Law::is_arithmetic) => false,
            (Flaw::BitBias, _) => true,
            (flaw, clue) => {
                spoilt == 0.0
                    && (matches!(flaw, Flaw::Periodic | Flaw::Drift) || matches!(clue, Some(Clue::Echo { .. })))
            }
        };
        has(result, |symptom| is_plain(symptom, case.words) && is_of_kind(symptom))
            && (2.0 * strength(result)).sqrt() - could_shift > SURE_Z
    };
    let result = strongest(case.failures().filter(stands))?;
    Some(Cause::serious(result.symptom.as_ref()?.flaw, in_words(result, case.words)))
}

/// One blank at the very start, if a test failed for that alone.
pub(super) fn first_value(case: &Case) -> Option<Cause> {
    case.found.counted(Status::Fail).find(|result| case.found.is_about_first_value(result))?;
    let evidence = format!("the first value is {}", case.words.number(*case.sample.from(0).first()?));
    Some(
        Cause::serious(Flaw::Dropout, evidence)
            .within(0..1)
            .graded(Severity::Slight, "that one value can be guessed, so discard it"),
    )
}

/// A run or a copy among the values as they were given, which filler hides in their uniforms. Values of the wrong law
/// can have long runs too, so with `has_wrong_law` it is told only if it is the strongest result.
pub(super) fn repetition(case: &Case, has_wrong_law: bool) -> Option<Cause> {
    let (result, repetition) =
        case.failures().filter_map(|result| Some((result, result.evidence::<Repetition>()?))).reduce(|run, copy| {
            // A long run is a copy of itself too, and copied values may hold a run.
            if ln_tail(copy.0) < 2.0 * ln_tail(run.0) { copy } else { run }
        })?;
    let symptom = result
        .symptom
        .as_ref()
        .filter(|_| !has_wrong_law || case.failures().all(|other| ln_tail(other) >= 1.5 * ln_tail(result)))?;
    let cause = Cause::serious(symptom.flaw, symptom.evidence.clone());
    Some(repetition.values().into_iter().fold(cause, Cause::within))
}
