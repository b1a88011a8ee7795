//! A stream that comes round again.

use super::case::Case;
use super::cause::{Cause, Severity};
use super::sample::Sample;
use super::vocabulary::place;
use crate::checks::{Clue, Flaw, Repeat};
use crate::notation::amount::grouped;
use crate::source::Extent;

/// A period is sought among this many of the last values; the test `repeats` proposes longer ones.
const SEARCHED: usize = 1 << 18;
/// Changes of value that a repeat must cover. A long run of one value repeats at every distance, and proves nothing.
const LEAST_CHANGES: usize = 256;
/// Fewer repeats at the end of a long stream are a copied block.
const LEAST_TURNS: u64 = 3;
/// Or, if the whole stream repeats, how many bits must.
const LEAST_BITS: f64 = 64.0;

pub(super) fn find(case: &Case) -> Option<Cause> {
    if let Some(cause) = constant(case) {
        return Some(cause);
    }
    let sample = &case.sample;
    let last = &sample.pieces.last()?.values;
    let proposed = case.clues().find_map(|clue| match clue {
        Clue::Repeat(repeat) if repeat.distance > 1 && (repeat.is_cycle || sample.was_whole) => Some(*repeat),
        _ => None,
    });
    let periods = [period_of_end(&last[last.len().saturating_sub(SEARCHED)..]), proposed.map(|repeat| repeat.distance)];
    let confirmed = periods.into_iter().flatten().find_map(|period| Some((period, onset(sample, period)?)));
    let (period, onset) = match (confirmed, proposed) {
        // Beyond the start, the sample has gaps and the test has none.
        (Some((period, onset)), Some(repeat)) if !sample.was_whole => {
            (period, onset.min(repeat.start - repeat.distance))
        }
        (Some(cycle), _) => cycle,
        // Too long for the sample to hold many values with their repeats.
        (None, Some(repeat)) if !sample.was_whole && never_breaks(sample, repeat) => {
            (repeat.distance, repeat.start - repeat.distance)
        }
        (None, _) => return None,
    };
    let about = if sample.from(0).len() as u64 > onset + period { "" } else { "about " };
    let from = if onset == 0 { String::new() } else { format!("from {about}{}, ", place(onset)) };
    Some(Cause::serious(Flaw::Cycle, format!("{from}the stream repeats after {} values", grouped(period))))
}

/// Whether every value that was kept with its original, from the start of the repeat on, equals it.
fn never_breaks(sample: &Sample, repeat: Repeat) -> bool {
    sample.lagged(repeat.distance).iter().all(|run| {
        run.pairs().skip(repeat.start.saturating_sub(run.start) as usize).all(|(later, earlier)| later == earlier)
    })
}

/// One value throughout, or a generator that falls into one.
fn constant(case: &Case) -> Option<Cause> {
    let sample = &case.sample;
    let last = *sample.pieces.last()?.values.last()?;
    let others = sample
        .pieces
        .iter()
        .rev()
        .find_map(|piece| Some(piece.start + piece.values.iter().rposition(|&value| value != last)? as u64 + 1));
    let value = case.words.number(last);
    let evidence = match others {
        None => format!("the stream is stuck at one value: all {} read are {value}", grouped(sample.end)),
        Some(onset) if case.found.source.extent == Extent::Endless && onset < sample.end / 16 => {
            format!("from {}, the stream is stuck at one value, {value}", place(onset))
        }
        Some(_) => return None,
    };
    Some(Cause::serious(Flaw::Cycle, evidence).graded(Severity::Serious, "there is no randomness in it"))
}

/// The shortest period of the longest ending that has gone round at least twice, by Knuth, Morris and Pratt's table.
fn period_of_end(values: &[u64]) -> Option<u64> {
    let backwards = |index: usize| values[values.len() - 1 - index];
    let mut borders = vec![0u32; values.len()];
    let (mut border, mut period) = (0, None);
    for index in 1..values.len() {
        while border > 0 && backwards(index) != backwards(border) {
            border = borders[border - 1] as usize;
        }
        border += usize::from(backwards(index) == backwards(border));
        borders[index] = border as u32;
        if 2 * border > index {
            period = Some((index + 1 - border) as u64);
        }
    }
    period.filter(|&period| period > 1)
}

/// Where the values begin that come again after `period`, if they do so to the end and for long enough.
fn onset(sample: &Sample, period: u64) -> Option<u64> {
    let (mut changes, mut repeated, mut first) = (0, 0, None);
    for run in sample.lagged(period).iter().rev() {
        let differing = run.later.iter().zip(run.earlier).rposition(|(later, earlier)| later != earlier);
        let from = differing.map_or(0, |index| index + 1);
        changes += run.later[from..].windows(2).filter(|pair| pair[0] != pair[1]).take(LEAST_CHANGES).count();
        repeated += run.later.len() - from;
        first = Some(run.start + from as u64 - period);
        if differing.is_some() {
            break;
        }
    }
    let bits = changes as f64 * (sample.range.span() as f64).log2();
    let is_long = first.is_some_and(|first| first <= period / 16)
        || repeated as u64 >= (LEAST_TURNS * period).min(sample.len() / 4);
    first.filter(|&first| is_long && (changes >= LEAST_CHANGES || (first <= period && bits >= LEAST_BITS)))
}
