//! Section 5.1: ranks each statistic of the samples among those of their shuffles.
//!
//! A statistic fails if at most five of 10,000 shuffles reach it from one side. Shuffling ends as soon as more of it
//! could no longer be expected to change the answer.

use std::cmp::Ordering;

use rayon::prelude::*;

use super::Decision;
use super::shuffle::shuffle;
use super::statistics::{Order, Population, Statistic};
use crate::entropy::samples::Samples;
use crate::source::Stop;
use crate::stats::discrete::binomial;

const SHUFFLES: u64 = 10_000;
/// So many shuffles on each side make a pass.
const ENOUGH: u64 = 6;
/// The greatest chance that a statistic on the border of failing gets the hits that end its shuffles early.
const EARLY_RISK: f64 = 1e-4;
/// Once another test has failed, this many shuffles show which statistics stand out.
const SURVEY: u64 = 100;
/// A compressed size this many standard deviations from its shuffles' is out of reach for 10,000 of them.
const OUT_OF_REACH: f64 = 10.0;
/// Each shuffle under way holds a copy of the samples.
const MOST_AT_ONCE: usize = 8;

/// Where one statistic of the samples stands among the shuffles'.
#[derive(Debug, Clone)]
pub(crate) struct Ranking {
    pub statistic: Statistic,
    pub observed: f64,
    /// Shuffles that gave less than the samples, the same, and more.
    pub below: u64,
    pub equal: u64,
    pub above: u64,
    /// Sums over the shuffles of their difference from `observed`, and of its square.
    differences: f64,
    squares: f64,
}

impl Ranking {
    fn new(statistic: Statistic, observed: f64) -> Self {
        Self { statistic, observed, below: 0, equal: 0, above: 0, differences: 0.0, squares: 0.0 }
    }

    pub(crate) fn shuffles(&self) -> u64 {
        self.below + self.equal + self.above
    }

    /// The shuffles that reached the samples' value, on the side where fewer did.
    pub(crate) fn hits(&self) -> u64 {
        self.equal + self.below.min(self.above)
    }

    pub(crate) fn decision(&self) -> Decision {
        let (hits, shuffles) = (self.hits(), self.shuffles());
        let border = ENOUGH as f64 / SHUFFLES as f64;
        if hits >= ENOUGH || hits > 0 && binomial(hits, shuffles, border).upper.get() < EARLY_RISK {
            Decision::Pass
        } else if shuffles >= SHUFFLES || self.is_out_of_reach() {
            Decision::Fail
        } else {
            Decision::Open
        }
    }

    /// Only for compression: it costs more than all the rest, and is near enough to normal.
    fn is_out_of_reach(&self) -> bool {
        let shuffles = self.shuffles() as f64;
        let distance = self.differences / shuffles;
        // Sizes are whole bytes, so those of a few shuffles may all be equal.
        let variance = (self.squares / shuffles - distance * distance).max(0.0) + 1.0;
        self.statistic == Statistic::Compression
            && self.shuffles() >= SURVEY
            && self.hits() == 0
            && distance.abs() > OUT_OF_REACH * variance.sqrt()
    }

    fn add(&mut self, shuffled: f64) {
        match shuffled.total_cmp(&self.observed) {
            Ordering::Less => self.below += 1,
            Ordering::Equal => self.equal += 1,
            Ordering::Greater => self.above += 1,
        }
        self.differences += shuffled - self.observed;
        self.squares += (shuffled - self.observed).powi(2);
    }

    fn wants_more(&self, is_rejected: bool) -> bool {
        let survey = if self.statistic == Statistic::Compression { SURVEY / 10 } else { SURVEY };
        self.decision() == Decision::Open && !(is_rejected && self.shuffles() >= survey)
    }
}

/// `is_rejected` says that the samples have already failed another test.
pub(super) fn rank(samples: &Samples, seed: u64, mut is_rejected: bool, stop: &Stop) -> Vec<Ranking> {
    let population = Population::of(samples);
    let order = Order::new(&samples.values, population);
    let mut rankings: Vec<Ranking> =
        Statistic::all().map(|statistic| Ranking::new(statistic, order.measure(statistic))).collect();
    let mut buffers = vec![samples.values.clone(); rayon::current_num_threads().min(MOST_AT_ONCE)];
    let mut made = 0;
    // A batch may overshoot, but its shuffles are counted one by one, so the number of threads changes nothing.
    while stop.reason().is_none() {
        let open: Vec<usize> = (0..rankings.len()).filter(|&index| rankings[index].wants_more(is_rejected)).collect();
        if open.is_empty() {
            break;
        }
        let measure = |(offset, shuffled): (usize, &mut Vec<u8>)| {
            shuffle(&samples.values, shuffled, seed, made + offset as u64);
            let order = Order::new(shuffled, population);
            open.iter().map(|&index| order.measure(rankings[index].statistic)).collect()
        };
        let batch: Vec<Vec<f64>> = buffers.par_iter_mut().enumerate().map(measure).collect();
        for measured in batch {
            for (&index, value) in open.iter().zip(measured) {
                if rankings[index].wants_more(is_rejected) {
                    rankings[index].add(value);
                    is_rejected |= rankings[index].decision() == Decision::Fail;
                }
            }
            made += 1;
        }
    }
    rankings
}
