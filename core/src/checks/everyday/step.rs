//! A step in the histogram: too many or too few values on one side of some cut.
//!
//! The number of values below a cut is exactly binomial. The cut with the greatest likelihood ratio
//! is judged, and Bonferroni's inequality pays for the choice. The cuts lie ever closer together
//! towards each end of the range, which is where Kolmogorov–Smirnov is weakest. The test is our own.

use super::log_scale::LogScale;
use super::{Count, Interval};
use crate::checks::inapplicable::Inapplicable;
use crate::checks::kernels::batched;
use crate::checks::{Check, Context, Descriptor, Finding, Flaw, Merging, Outcome, Skip, Width};
use crate::prelude::*;
use crate::source::{Block, Word, with_words};
use crate::state::State;
use crate::stats::Significance;
use crate::stats::fit::LEAST_EXPECTED;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "step",
    summary: "A step in the histogram, as from modulo bias",
    about: "Counts the values between each end of the range and a cut. There is a cut after each of the 32 values \
        nearest to either end, and then 16 in each doubling of the distance. A cut is used once 10 values are \
        expected outside it. Each count is exactly binomial. The statistic is the excess at the least likely cut, in \
        standard deviations, and its p-value is corrected for the number of cuts. Half of the false alarms are kept \
        for an excess of the lowest 16 values or fewer, where the remainder of a division leaves it. It needs 20 \
        values.",
    reference: "Our own.",
    params: &[],
    width: Width::Any,
    samples: &[("", 20), ("", 4096)],
    build: |_, context| Ok(Inapplicable::if_ends_are_halves(context).unwrap_or_else(|| Box::new(Step::new(*context)))),
};

type Scale = LogScale<4>;

/// An excess of at most this many of the lowest values has a share of the false alarms to itself.
const LOWEST_FEW: u64 = 16;

/// How many values lie between one end of the range and a cut.
#[derive(Debug)]
pub(crate) struct HistogramStep {
    pub side: Interval,
    pub count: Count,
}

struct Step {
    context: Context,
    values: u64,
    /// By the class of the distance from the nearer end: for the low end, and for the high one.
    counts: Vec<[u64; 2]>,
}

impl Step {
    fn new(context: Context) -> Self {
        Self { context, values: 0, counts: vec![[0; 2]; Scale::class(context.range.max_offset() / 2) + 1] }
    }

    fn count<W: Word>(&mut self, offsets: &[W]) {
        let (highest, counts) = (self.context.range.max_offset(), &mut self.counts[..]);
        batched(offsets, |offset| {
            let (from_low, from_high) = (offset.as_u64(), highest.wrapping_sub(offset.as_u64()));
            let count = &mut counts[Scale::class(from_low.min(from_high))][usize::from(from_high < from_low)];
            *count = count.wrapping_add(1);
        });
    }

    fn cuts(&self) -> Vec<HistogramStep> {
        let (mut cuts, mut outside, range) = (Vec::new(), [0; 2], self.context.range);
        for (class, counts) in self.counts.iter().enumerate() {
            outside = [outside[0] + counts[0], outside[1] + counts[1]];
            let size = Scale::start(class + 1).min(range.max_offset() / 2 + 1);
            let cut = |side: Interval, hits| HistogramStep {
                side,
                count: Count { hits, trials: self.values, chance: side.chance() },
            };
            // The middle value of an odd number is counted with the low end.
            cuts.push(cut(Interval::lowest(self.context, size), outside[0]));
            // The last cut is at the middle, and needs counting from one end only.
            if class + 1 < self.counts.len() {
                cuts.push(cut(Interval::highest(self.context, size), outside[1]));
            }
        }
        cuts.retain(|cut| cut.count.expected() >= LEAST_EXPECTED);
        cuts
    }

    fn finding(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, 2 * LEAST_EXPECTED as u64)?;
        let cuts = self.cuts();
        let is_of_lowest_few = |cut: &HistogramStep| cut.side.first == 0 && cut.side.last < LOWEST_FEW;
        let (all, few) = (cuts.len() as f64, cuts.iter().filter(|cut| is_of_lowest_few(cut)).count() as f64);
        let oddest = cuts.into_iter().max_by(|a, b| a.count.deviance().total_cmp(&b.count.deviance()));
        let oddest = oddest.expect("the middle cut expects enough values");
        let tails = oddest.count.tails();
        let mut tail = tails.two_sided().times(if few > 0.0 { 2.0 * all } else { all });
        if is_of_lowest_few(&oddest) {
            tail = tail.min(tails.upper.times(2.0 * few));
        }
        Ok(Finding::new(oddest.count.excess(), Significance::bound(tail), self.values, Flaw::NotUniform, oddest))
    }
}

impl Check for Step {
    fn feed(&mut self, block: &Block) {
        self.values += block.len() as u64;
        with_words!(block.offsets(), |offsets| self.count(offsets));
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn state(&mut self, state: &mut State) {
        state.sum(&mut self.values);
        state.sum(&mut self.counts);
    }

    fn merging(&self) -> Merging {
        Merging::EACH_VALUE
    }
}
