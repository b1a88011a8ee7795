//! A few values that come up too often or too seldom, or a source with far fewer values than its range.

use super::Model;
use super::cells::Histogram;
use crate::checks::Flaw;
use crate::diagnosis::case::Case;
use crate::diagnosis::cause::Cause;
use crate::diagnosis::sample::Sample;
use crate::diagnosis::surprise::{Share, gain, is_sure};
use crate::diagnosis::vocabulary::{due_count, list, rate_against};
use crate::notation::amount::grouped;

const MOST_FAVOURED: usize = 3;
/// Values that are sorted, to find those that recur in a wide range.
const GLIMPSE: usize = 1 << 17;
/// Among this many values, one is a negligible part of the range.
const WIDE_SPAN: u128 = 1 << 16;

fn sorted_glimpse(sample: &Sample) -> Vec<u64> {
    let mut glimpse: Vec<u64> = sample.values().take(GLIMPSE).collect();
    glimpse.sort_unstable();
    glimpse
}

/// Values worth a look, with their counts.
fn candidates(sample: &Sample, histogram: Option<&Histogram>) -> Vec<(u64, u64)> {
    if let Some(histogram) = histogram {
        let due = sample.len() / histogram.counts.len() as u64;
        let mut counted: Vec<(u64, u64)> = (0..).zip(histogram.counts.iter().copied()).collect();
        let kept = counted.len().min(4 * MOST_FAVOURED);
        counted.select_nth_unstable_by_key(kept - 1, |&(_, count)| std::cmp::Reverse(count.abs_diff(due)));
        counted.truncate(kept);
        counted.sort_unstable();
        return counted;
    }
    let glimpse = sorted_glimpse(sample);
    let mut recurring: Vec<&[u64]> = glimpse.chunk_by(|a, b| a == b).filter(|same| same.len() > 2).collect();
    recurring.sort_by_key(|same| std::cmp::Reverse(same.len()));
    let mut values: Vec<u64> = recurring.iter().take(MOST_FAVOURED).map(|same| same[0]).collect();
    values.extend([0, sample.range.max_offset()]);
    values.sort_unstable();
    values.dedup();
    values.into_iter().map(|value| (value, sample.count(|other| other == value))).collect()
}

/// Takes the oddest value, spreads the rest evenly over the other values, and looks again.
pub(super) fn few_favoured(case: &Case, histogram: Option<&Histogram>, inflation: f64) -> Option<Model> {
    let (sample, span) = (&case.sample, case.sample.range.span());
    let mut candidates = candidates(sample, histogram);
    let (mut odd, mut trials, mut total_gain) = (Vec::new(), sample.len(), 0.0);
    while odd.len() < MOST_FAVOURED.min((span / 2).min(8) as usize) && !candidates.is_empty() {
        let chance = ((span - odd.len() as u128) as f64).recip();
        let surprise = |index: &usize| Share { hits: candidates[*index].1, trials }.surprise(chance);
        let oddest = (0..candidates.len()).max_by(|a, b| surprise(a).total_cmp(&surprise(b)))?;
        if !is_sure(surprise(&oddest) / inflation, span as f64) {
            break;
        }
        total_gain += gain(surprise(&oddest), 1.0, sample.len()) - (span as f64).ln();
        // Of a coin's two sides, name the one that it favours.
        let (value, count) =
            if span == 2 { *candidates.iter().max_by_key(|side| side.1)? } else { candidates.remove(oddest) };
        trials -= count;
        odd.push((value, count));
    }
    let cause = describe(case, &odd)?;
    let explains = odd.iter().filter(|_| span >= WIDE_SPAN).map(|&(value, _)| value).collect();
    Some(Model { explains, ..Model::of(total_gain, cause) })
}

fn describe(case: &Case, odd: &[(u64, u64)]) -> Option<Cause> {
    let (sample, words) = (&case.sample, case.words);
    let (total, chance) = (sample.len(), (sample.range.span() as f64).recip());
    let (&(value, count), others) = odd.split_first()?;
    let rate = count as f64 / total as f64;
    let mut evidence = match count {
        0 => format!("{} never comes up in {} {}s", words.value(value), grouped(total), words.noun()),
        _ if chance > 1e-3 => format!("{} comes up {}", words.value(value), rate_against(rate, chance, words.noun())),
        _ => format!(
            "{} comes up {} times in {}, where chance gives {}",
            words.value(value),
            grouped(count),
            grouped(total),
            due_count(chance * total as f64)
        ),
    };
    if !others.is_empty() {
        let other = |&(value, count): &(u64, u64)| format!("{} ({} times)", words.number(value), grouped(count));
        evidence += &format!("; also out of line: {}", list(&others.iter().map(other).collect::<Vec<_>>()));
    }
    let is_blank =
        sample.range.span() >= WIDE_SPAN && (value == 0 || value == sample.range.max_offset()) && rate > chance;
    Some(Cause::serious(if is_blank { Flaw::Dropout } else { Flaw::NotUniform }, evidence))
}

/// The values come from a small, scattered part of a wide range, as from a table or a short hash.
pub(super) fn few_distinct(case: &Case, inflation: f64) -> Option<Model> {
    let span = Some(case.sample.range.span()).filter(|&span| span > WIDE_SPAN)? as f64;
    let glimpse = sorted_glimpse(&case.sample);
    let pairs = |count: usize| count as f64 * (count as f64 - 1.0) / 2.0;
    let groups = glimpse.chunk_by(|a, b| a == b).map(<[u64]>::len);
    let (equal, largest) = groups.fold((0.0, 0), |(equal, largest), size| (equal + pairs(size), size.max(largest)));
    let distinct = pairs(glimpse.len()) / equal;
    // One favoured value gives many equal pairs too.
    if equal < 30.0 * inflation || distinct > span / 4.0 || pairs(largest) > equal / 16.0 {
        return None;
    }
    let total = case.sample.len() as f64;
    let gain =
        2.0 * (total - distinct).max(total * total / (2.0 * distinct.max(total))) * (span / distinct.max(total)).ln();
    let unit = 10u64.pow((distinct as u64).max(10).ilog10() - 1);
    let about = grouped((distinct / unit as f64).round() as u64 * unit);
    let evidence = format!("values repeat as often as if there were only about {about} different ones");
    Some(Model::of(gain.min(2.0 * total * (span / distinct).ln()) * 0.9, Cause::serious(Flaw::Collisions, evidence)))
}
