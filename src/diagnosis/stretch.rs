//! Stretches in which the value, or one of its bits, holds still.

use std::ops::Range;

use super::case::Case;
use super::cause::Cause;
use super::memory;
use super::sample::{Piece, Sample};
use super::vocabulary::place;
use crate::checks::Flaw;
use crate::checks::kernels::bit_counts;
use crate::notation::amount::{byte_size, grouped};
use crate::results::Ending;

/// A fault's run is this many times as long as any ordinary one. The runs of a biased or sticky source can be long,
/// but leave no such gap.
const GAP: f64 = 2.5;
const LEAST_ORDINARY_RUNS: u64 = 32;
/// Ordinary runs for each faulty one, at the least.
const ORDINARY_PER_FAULT: u64 = 8;
/// A sound stream has a run as long as a fault's with a chance of 2^-40.
const CERTAINTY_BITS: f64 = 40.0;
/// Every run of a bit that is twice as long covers one such group of values.
const GROUP: usize = 16;

#[derive(Debug, Clone)]
struct Run {
    stretch: Range<u64>,
    value: u64,
}

impl Run {
    fn len(&self) -> u64 {
        self.stretch.end - self.stretch.start
    }
}

/// The length of run that no sound stream of this size has, if each value has so many bits.
fn impossible_length(sample: &Sample, bits: f64) -> u64 {
    let repeats = ((CERTAINTY_BITS + (sample.len().max(1) as f64).log2()) / bits).ceil() as u64;
    // A pair is a value read twice, not a stretch.
    1 + repeats.max(2)
}

/// Of the longer among `total` runs, those that stand apart from the rest, in the stream's order.
fn outstanding(mut runs: Vec<Run>, total: u64, least: u64, sample: &Sample) -> Vec<Run> {
    runs.sort_by_key(Run::len);
    let is_first_fault = |&index: &usize| {
        let (faults, length) = ((runs.len() - index) as u64, runs[index].len());
        let ordinary = total.saturating_sub(faults);
        length >= least
            && (index == 0 || length as f64 >= GAP * runs[index - 1].len() as f64)
            && ordinary >= LEAST_ORDINARY_RUNS.max(ORDINARY_PER_FAULT * faults)
    };
    let mut faults = (0..runs.len()).find(is_first_fault).map_or(Vec::new(), |first| runs.split_off(first));
    faults.sort_by_key(|run| run.stretch.start);
    // A run that reaches both sides of a gap in the sample is one run.
    faults.dedup_by(|next, run| {
        let next_piece = sample.pieces.iter().find(|piece| piece.end() > run.stretch.end);
        let goes_on = run.value == next.value && next_piece.is_some_and(|piece| piece.start == next.stretch.start);
        if goes_on {
            run.stretch.end = next.stretch.end;
        }
        goes_on
    });
    faults
}

/// "the first 1,024 values (4 KiB)", "the 70 values from sample 900".
fn describe(stretch: &Range<u64>, case: &Case, about: &str) -> String {
    let (length, noun) = (stretch.end - stretch.start, case.words.noun());
    let bytes =
        case.found.source.value_bytes.filter(|&size| size > 1 && case.words.bits() > 0).map(|size| size * length);
    let size = bytes.filter(|bytes| bytes % 512 == 0).map_or(String::new(), |bytes| format!(" ({})", byte_size(bytes)));
    let count = format!("{} {noun}s{size}", grouped(length));
    match stretch.start {
        0 => format!("{about}the first {count}"),
        start if stretch.end == case.sample.end && case.found.ending == Ending::EndOfInput => {
            format!("the last {count}, from {about}{},", place(start))
        }
        start if stretch.end == case.sample.end => format!("the {count} read from {about}{} on", place(start)),
        start => format!("{about}the {count} from {}", place(start)),
    }
}

fn and_others(count: usize, sample: &Sample) -> String {
    let at_least = if sample.was_whole { "" } else { "at least " };
    match count {
        1 => String::new(),
        2 => format!(", and there is {at_least}one more such stretch"),
        _ => format!(", and there are {at_least}{} more such stretches", grouped(count as u64 - 1)),
    }
}

/// The first of the runs that are about as long as the longest.
fn foremost(runs: &[Run]) -> Option<&Run> {
    let longest = runs.iter().map(Run::len).max()?;
    runs.iter().find(|run| 2 * run.len() > longest)
}

pub(super) fn constant(case: &mut Case) -> Option<Cause> {
    let least = impossible_length(&case.sample, (case.sample.range.span() as f64).log2());
    let (mut runs, mut total) = (Vec::new(), 0);
    let noted = ((least as f64 / GAP) as u64).max(1);
    for piece in &case.sample.pieces {
        let mut start = piece.start;
        for same in piece.values.chunk_by(|a, b| a == b) {
            let end = start + same.len() as u64;
            if end - start > noted {
                runs.push(Run { stretch: start..end, value: same[0] });
            }
            (start, total) = (end, total + 1);
        }
    }
    let faults = outstanding(runs, total, least, &case.sample);
    let told = foremost(&faults)?;
    let evidence = format!(
        "{} are all {}{}",
        describe(&told.stretch, case, ""),
        case.words.number(told.value),
        and_others(faults.len(), &case.sample)
    );
    let cause = Cause::serious(Flaw::Dropout, evidence).within(told.stretch.clone());
    case.sample.cut(faults.into_iter().map(|run| run.stretch));
    Some(cause)
}

/// For each group of a piece, the bits that do not change within it.
fn still_bits(piece: &Piece) -> Vec<u64> {
    let changed = |group: &[u64]| group.iter().fold(0, |changed, value| changed | (value ^ group[0]));
    piece.values.chunks_exact(GROUP).map(|group| !changed(group)).collect()
}

fn long_runs_of_bit(piece: &Piece, still: &[u64], bit: u32, runs: &mut Vec<Run>) {
    let mut end = 0;
    for group in (0..still.len()).filter(|&group| still[group] >> bit & 1 == 1) {
        if group * GROUP >= end {
            let (before, from) = piece.values.split_at(group * GROUP);
            let value = from[0] >> bit & 1;
            let same = |other: &&u64| *other >> bit & 1 == value;
            let start = before.len() - before.iter().rev().take_while(same).count();
            end = before.len() + from.iter().take_while(same).count();
            runs.push(Run { stretch: piece.start + start as u64..piece.start + end as u64, value });
        }
    }
}

pub(super) fn frozen_bits(case: &mut Case) -> Option<Cause> {
    let (sample, width) = (&case.sample, case.words.bits());
    // The high bits of a slow signal hold still as a matter of course.
    if width == 0 || memory::is_smooth(sample) {
        return None;
    }
    let mut flips = [0; 64];
    sample.runs().for_each(|run| bit_counts::add_differences(&run[1..], &run[..run.len() - 1], 0, width, &mut flips));
    let still: Vec<Vec<u64>> = sample.pieces.iter().map(still_bits).collect();
    let faults_of = |bit: u32| {
        let mut runs = Vec::new();
        sample.pieces.iter().zip(&still).for_each(|(piece, still)| long_runs_of_bit(piece, still, bit, &mut runs));
        outstanding(runs, flips[bit as usize], impossible_length(sample, 1.0), sample)
    };
    let faults: Vec<Vec<Run>> = (0..width).map(faults_of).collect();
    let longest = |runs: &&Vec<Run>| runs.iter().map(Run::len).max();
    let of_worst_bit = faults.iter().max_by_key(longest)?;
    let mut told = foremost(of_worst_bit)?.clone();

    // Each bit's run goes a little past the fault by chance, so what they share is the best estimate.
    let (mut mask, mut ones) = (0u64, 0u64);
    for (bit, runs) in faults.iter().enumerate() {
        let shared = |run: &Run| run.stretch.start.max(told.stretch.start)..run.stretch.end.min(told.stretch.end);
        let is_same_fault = |run: &&Run| 4 * shared(run).end.saturating_sub(shared(run).start) >= 3 * told.len();
        if let Some(run) = runs.iter().find(is_same_fault) {
            (mask, ones, told.stretch) = (mask | 1 << bit, ones | run.value << bit, shared(run));
        }
    }
    let verb = match (mask.count_ones(), ones) {
        (1, _) => format!("stays at {}", ones.min(1)),
        (_, 0) => "stay at 0".into(),
        _ if ones == mask => "stay at 1".into(),
        _ => "hold still".into(),
    };
    let during = describe(&told.stretch, case, "about ");
    let evidence = format!(
        "{} {verb} throughout {}{}",
        case.words.named_bits(mask),
        during.trim_end_matches(','),
        and_others(of_worst_bit.len(), sample)
    );
    case.sample.cut(faults.into_iter().flatten().map(|run| run.stretch));
    Some(Cause::serious(Flaw::Dropout, evidence).within(told.stretch))
}
