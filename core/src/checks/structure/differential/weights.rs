//! Counts the places at which 64 bits of the stream nearly equal those a power of two earlier.
//!
//! A weak function lets a small difference through now and then. That may be far too rare to bias any bit, and still
//! be far more common than chance. The count at one distance is exactly binomial. The count at all distances together
//! takes each place once, so its upper tail lies below Poisson's.

use alloc::collections::BTreeMap;

use super::stretches::Stretch;
use crate::checks::{Clue, Finding, Flaw};
use crate::machine::parallel;
use crate::machine::simd::vectorised;
use crate::prelude::*;
use crate::source::Word;
use crate::state::stored_fields;
use crate::stats::{PValue, Significance, discrete, most_significant};

/// One or two words.
type Lane = [u8; 8];

/// Differences are counted by their number of ones, up to the weight that chance gives this often.
const RARE: f64 = 4e-6;
/// More weights than that in 64 bits.
const WEIGHTS: usize = 16;
/// So many lanes stay in cache while they are compared at every distance.
const LANES_AT_ONCE: usize = 1 << 14;

#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    compared: u64,
    by_weight: [u64; WEIGHTS],
}

stored_fields!(Tally { compared, by_weight });

impl Tally {
    fn add(&mut self, other: Self) {
        self.compared += other.compared;
        self.by_weight.iter_mut().zip(other.by_weight).for_each(|(own, other)| *own += other);
    }

    fn up_to(&self, weight: usize) -> u64 {
        self.by_weight[..=weight].iter().sum()
    }
}

/// Places that differ from an earlier one in at most `weight` of their `bits`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NearMatches {
    /// The values in a place: two, if they are narrow.
    pub values: u64,
    pub bits: u64,
    pub weight: usize,
    /// In values. If the count is of all distances together, this one has the most.
    pub distance: u64,
    pub is_of_all_distances: bool,
    pub count: u64,
    pub expected: f64,
}

#[derive(Default)]
pub(super) struct Weights {
    /// By the distance in lanes.
    tallies: BTreeMap<u64, Tally>,
    /// Each lane counts by the nearest of its matches.
    nearest: Tally,
}

stored_fields!(Weights { tallies, nearest });

vectorised! {
    /// Tallies the differences of up to `most` ones, and lowers `least` to their weights.
    fn compare(later: &[Lane], earlier: &[Lane], most: u64, least: &mut [u8]) -> Tally {
        const GROUP: usize = 256;
        let weight = |(a, b): (&Lane, &Lane)| u64::from((u64::from_ne_bytes(*a) ^ u64::from_ne_bytes(*b)).count_ones());
        let mut tally = Tally { compared: later.len() as u64, ..Tally::default() };
        for ((later, earlier), least) in later.chunks(GROUP).zip(earlier.chunks(GROUP)).zip(least.chunks_mut(GROUP)) {
            // The top bit of a difference says whether the weight is low, and an OR is cheaper than a minimum.
            let any = later.iter().zip(earlier).fold(0, |any, pair| any | weight(pair).wrapping_sub(most + 1));
            if any >> 63 == 1 {
                for (weight, least) in later.iter().zip(earlier).map(weight).zip(least) {
                    if weight <= most {
                        tally.by_weight[weight as usize] += 1;
                        *least = (weight as u8).min(*least);
                    }
                }
            }
        }
        tally
    }
}

/// For each weight that is counted, the chance of that weight or less among so many fair bits.
fn chances(bits: u64) -> Vec<f64> {
    let total = |sum: &mut f64, chance: f64| {
        *sum += chance;
        Some(*sum)
    };
    discrete::weight_chances(bits).into_iter().scan(0.0, total).take_while(|&chance| chance < RARE).collect()
}

fn values_in_lane<W: Word>() -> u64 {
    (64 / W::BITS).into()
}

impl Weights {
    pub(super) fn add<W: Word>(&mut self, stretch: Stretch<W>) {
        let [lanes, opening] = [stretch.words, stretch.opening].map(bytemuck::cast_slice::<W, Lane>);
        let most = chances(values_in_lane::<W>() * u64::from(stretch.width)).len() as u64 - 1;
        let parts = parallel::map((0..lanes.len()).step_by(LANES_AT_ONCE), |start| {
            let end = lanes.len().min(start + LANES_AT_ONCE);
            let mut least = vec![u8::MAX; end - start];
            let in_opening = start.min(opening.len())..end.min(opening.len());
            let far = compare(&lanes[in_opening.clone()], &opening[in_opening], most, &mut least);
            let mut tallies = vec![(stretch.start / values_in_lane::<W>(), far)];
            for distance in (0..=(end - 1).ilog2()).map(|power| 1 << power) {
                let from = start.max(distance);
                let earlier = &lanes[from - distance..end - distance];
                tallies.push((distance as u64, compare(&lanes[from..end], earlier, most, &mut least[from - start..])));
            }
            let mut nearest =
                Tally { compared: tallies.iter().map(|(_, tally)| tally.compared).sum(), ..Tally::default() };
            if tallies.iter().any(|(_, tally)| tally.up_to(WEIGHTS - 1) > 0) {
                least
                    .iter()
                    .filter(|&&weight| weight < u8::MAX)
                    .for_each(|&weight| nearest.by_weight[usize::from(weight)] += 1);
            }
            (tallies, nearest)
        });
        for (tallies, nearest) in parts {
            self.nearest.add(nearest);
            tallies.into_iter().for_each(|(distance, tally)| self.tallies.entry(distance).or_default().add(tally));
        }
    }

    pub(super) fn finding<W: Word>(&self, width: u32, tested: u64) -> Option<Finding> {
        let values = values_in_lane::<W>();
        let bits = values * u64::from(width);
        let mut candidates = Vec::new();
        for (weight, chance) in chances(bits).into_iter().enumerate() {
            let matches = |lanes: u64, tally: &Tally, is_of_all_distances| {
                let (count, expected) = (tally.up_to(weight), chance * tally.compared as f64);
                NearMatches { values, bits, weight, distance: lanes * values, is_of_all_distances, count, expected }
            };
            for (&lanes, tally) in &self.tallies {
                let upper = discrete::binomial(tally.up_to(weight), tally.compared, chance).upper;
                candidates.push((matches(lanes, tally, false), Significance::exact(upper).conservative()));
            }
            let (&commonest, _) = self.tallies.iter().max_by_key(|(_, tally)| tally.up_to(weight))?;
            let all @ NearMatches { count, expected, .. } = matches(commonest, &self.nearest, true);
            let upper =
                if count as f64 >= expected + 1.0 { discrete::poisson(count, expected).upper } else { PValue::ONE };
            candidates.push((all, Significance::bound(upper)));
        }
        let (matches, significance) = most_significant(candidates)?;
        let finding = Finding::new(matches.count as f64, significance, tested, Flaw::Mixing, matches);
        Some(finding.of_bits(true).with_clue(Clue::Apart(matches.distance)))
    }
}
