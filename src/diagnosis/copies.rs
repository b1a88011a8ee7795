//! Blocks that are copies of earlier ones.

use std::ops::Range;

use super::case::Case;
use super::cause::Cause;
use super::memory;
use super::sample::{Lagged, Sample};
use super::surprise::{Share, is_sure};
use super::vocabulary::place;
use crate::checks::{Clue, Flaw, Repeat};
use crate::notation::amount::grouped;

/// How unlikely a copy must be, in bits, given how often unrelated values of this stream agree.
const LEAST_BITS: f64 = 100.0;
/// Shorter copies are single values read again, which is memory at a lag.
const LEAST_LENGTH: usize = 4;
const FEW_COPIES: usize = 8;
/// A prime, so that it is seldom a multiple of the distance.
const UNRELATED_LAG: u64 = 251;

pub(super) fn blocks(case: &mut Case) -> Option<Cause> {
    let repeat = case.clues().find_map(|clue| match clue {
        Clue::Repeat(repeat) if repeat.distance > 1 => Some(*repeat),
        _ => None,
    })?;
    if memory::is_smooth(&case.sample) {
        return None;
    }
    let agreement = chance_agreement(&case.sample, repeat.distance);
    let least_changes = (LEAST_BITS / -agreement.log2()).ceil() as usize;
    let lagged = case.sample.lagged(repeat.distance);
    let copies: Vec<Range<u64>> = lagged.iter().flat_map(|run| copies_in(run, least_changes)).collect();
    if single_values_are_copied(&lagged, &copies, agreement) {
        return None;
    }
    let was_kept = lagged.iter().any(|run| (run.start..run.start + run.later.len() as u64).contains(&repeat.start));
    let longest = copies.iter().map(|copy| copy.end - copy.start).max();
    let Some(told) = copies.iter().find(|copy| Some(copy.end - copy.start) == longest).cloned() else {
        let is_rich = agreement < 4.0 / case.sample.range.span() as f64 + 1e-4;
        return (!was_kept && is_rich && case.sample.removed == 0).then(|| as_the_test_saw(case, repeat));
    };
    let more = match copies.len() as u64 {
        1 => String::new(),
        count => format!(", and this happens at least {} times", grouped(count)),
    };
    let is_cut_short = |edge: u64| !case.sample.was_whole && case.sample.from(edge).is_empty();
    let edges = [told.start, told.end + 1].map(|edge| [edge - 1, (edge - 1).saturating_sub(repeat.distance)]);
    let which = if edges.into_iter().flatten().any(is_cut_short) { "at least" } else { "the" };
    let cause = describe(which, &told, repeat.distance, &more);
    case.sample.cut(copies);
    Some(cause)
}

/// Then the long copies are only the lucky streaks of memory at that lag.
fn single_values_are_copied(lagged: &[Lagged], copies: &[Range<u64>], agreement: f64) -> bool {
    let copied: u64 = copies.iter().map(|copy| copy.end - copy.start).sum();
    let elsewhere = agreeing(lagged).without(Share { hits: copied, trials: copied });
    let excess = (elsewhere.rate() - agreement) * elsewhere.trials as f64;
    let least_excess = if copies.len() > FEW_COPIES { 0.0 } else { copied as f64 };
    excess > least_excess && is_sure(elsewhere.surprise(agreement), 1.0)
}

fn agreeing(lagged: &[Lagged]) -> Share {
    lagged.iter().map(|run| Share { hits: run.equal(), trials: run.later.len() as u64 }).sum()
}

/// The sample does not hold both the copy and its original.
fn as_the_test_saw(case: &mut Case, repeat: Repeat) -> Cause {
    let copy = repeat.start..repeat.start + repeat.length;
    case.sample.cut([copy.clone()]);
    describe("at least", &copy, repeat.distance, "")
}

fn describe(which: &str, copy: &Range<u64>, distance: u64, more: &str) -> Cause {
    let (length, start, distance) = (grouped(copy.end - copy.start), place(copy.start), grouped(distance));
    let evidence = format!("{which} {length} values from {start} repeat those {distance} places earlier{more}");
    Cause::serious(Flaw::RepeatedBlock, evidence).within(copy.clone())
}

/// How often values agree at a distance that has nothing to do with the copies.
fn chance_agreement(sample: &Sample, distance: u64) -> f64 {
    let unrelated = agreeing(&sample.lagged(UNRELATED_LAG + u64::from(distance == UNRELATED_LAG)));
    unrelated.rate().clamp((sample.range.span() as f64).recip(), 0.999)
}

fn copies_in(run: &Lagged, least_changes: usize) -> Vec<Range<u64>> {
    let (mut copies, mut start) = (Vec::new(), 0);
    let differing = run.pairs().enumerate().filter(|(_, (later, earlier))| later != earlier).map(|(index, _)| index);
    for end in differing.chain([run.later.len()]) {
        let changes = || run.later[start..end].chunk_by(|a, b| a == b).count();
        if end - start >= least_changes.max(LEAST_LENGTH) && changes() >= least_changes {
            copies.push(run.start + start as u64..run.start + end as u64);
        }
        start = end + 1;
    }
    copies
}
