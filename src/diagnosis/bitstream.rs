//! A stream of bits with memory, packed into words. Seen as numbers, its words would only look uneven.

use super::case::Case;
use super::cause::Cause;
use super::surprise::{Share, is_sure};
use crate::checks::Flaw;
use crate::checks::kernels::bit_counts;
use crate::notation::text::percents;

const NARROWEST_WORD: u32 = 8;

/// How often each bit agrees with the one `distance` below it in the same word.
fn agreement(case: &Case, distance: u32) -> Vec<Share> {
    let (width, trials, mut differing) = (case.words.bits(), case.sample.len(), [0; 64]);
    case.sample.runs().for_each(|run| bit_counts::add_differences(run, run, distance, width, &mut differing));
    differing[distance as usize..width as usize].iter().map(|count| Share { hits: trials - count, trials }).collect()
}

fn median(shares: &[Share]) -> Share {
    let mut sorted = shares.to_vec();
    sorted.sort_by_key(|share| share.hits);
    sorted[sorted.len() / 2]
}

pub(super) fn find(case: &Case) -> Vec<Cause> {
    let (width, trials) = (case.words.bits(), case.sample.len());
    if width < NARROWEST_WORD || !case.words.are_integers() || trials == 0 {
        return Vec::new();
    }
    let hits = case.sample.values().map(|value| u64::from(value.count_ones())).sum();
    let ones = Share { hits, trials: trials * u64::from(width) };
    let due = ones.rate().powi(2) + (1.0 - ones.rate()).powi(2);
    let near = agreement(case, 1);
    let typical = median(&near).rate();
    // Where bytes are in the other order, the pairs between them are not neighbours in time.
    let is_alike =
        |share: &Share| !is_sure(share.surprise(typical), 1.0) && (share.rate() - due) * (typical - due) > 0.0;
    let alike: Vec<Share> = near.iter().copied().filter(is_alike).collect();
    let pooled: Share = alike.iter().copied().sum();
    // Memory fades with distance. The likeness of the bits of a favoured value does not.
    let fades = || (median(&agreement(case, width / 2)).rate() - due).abs() < (typical - due).abs() / 2.0;
    if 8 * alike.len() < 7 * near.len() || !is_sure(pooled.surprise(due), 1e3) || !fades() {
        return Vec::new();
    }
    let (seen, expected) = percents(pooled.rate(), due);
    let memory = format!("each bit equals its neighbour in {seen} of cases, where independent bits give {expected}");
    let mut causes = vec![Cause::serious(Flaw::BitCorrelation, memory)];
    let correlation = (pooled.rate() - due) / (1.0 - due);
    if is_sure(ones.surprise(0.5) * ((1.0 - correlation) / (1.0 + correlation)).min(1.0), 1.0) {
        causes.push(Cause::serious(Flaw::BitBias, format!("{} of all bits are 1", percents(ones.rate(), 0.5).0)));
    }
    causes
}
