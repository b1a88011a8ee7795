//! Droughts: how long a value, or a rare outcome at either end of the range, stays away.
//!
//! An outcome with chance p comes next with that chance however long it has been absent, which a pity
//! timer breaks. `run_lengths` bounds the tail of any departure from that. The tail of the longest
//! drought is the union bound over the places where it could begin. The test is our own.

use super::run_lengths::{Endings, LongestRun, RunLaw, RunLengths, least_likely};
use super::{Interval, LEAST_VALUES, MOST_SINGLE_VALUES};
use crate::checks::inapplicable::Inapplicable;
use crate::checks::kernels::indices_where;
use crate::checks::{Check, Context, Descriptor, Finding, Flaw, Merging, Outcome, Skip, Width};
use crate::machine::simd::vectorised;
use crate::prelude::*;
use crate::source::{Block, Word, with_words};
use crate::state::State;
use crate::stats::Significance;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "droughts",
    summary: "Outcomes that are absent too long, or never long",
    about: "Counts how long each outcome stays away. The outcomes are the lowest and the highest half of the range, \
        quarter, and so on to 1/4,096, and among up to 256 values each value. 'lengths' asks whether droughts of \
        some length, or from some length on, end too often or too seldom, and whether all stop at a limit. Its \
        statistic is the excess of droughts that end, in standard deviations, and its p-value is a bound from a \
        mixture of likelihood ratios. 'longest' is the length of the least likely drought, and its p-value is the \
        union bound. Both are corrected for the search, and hold at any size. It needs 20 values, and leaves coins \
        to 'streaks'.",
    reference: "Our own. It counts the same waits as the gap test.",
    params: &[],
    width: Width::Any,
    samples: &[("", 4096)],
    build: |_, context| {
        Ok(match context.range.span() {
            2 => Inapplicable::because("a drought of one value is a streak of the other"),
            _ => Inapplicable::if_ends_are_halves(context).unwrap_or_else(|| Box::new(Droughts::new(*context))),
        })
    },
};

/// The rarest outcome at each end is the range halved this many times.
const HALVINGS: u32 = 12;
/// Below this chance, most groups of values have no visit to an outcome. It affects only the speed.
const RARE_CHANCE: f64 = 1.0 / 200.0;

/// How often droughts of some lengths ended. Without an `outcome`, they are those of all the single values.
#[derive(Debug)]
pub(crate) struct DroughtEndings {
    pub outcome: Option<Interval>,
    pub endings: Endings,
}

#[derive(Debug)]
pub(crate) struct LongestDrought {
    pub outcome: Interval,
    pub run: LongestRun,
}

#[derive(Clone)]
struct Droughts {
    /// The single values, and then the parts at each end of the range.
    outcomes: Vec<Interval>,
    single_values: usize,
    values: u64,
    /// How many unbroken parts of streams the values came in.
    stretches: u64,
    /// One for each outcome.
    lengths: Vec<RunLengths>,
    /// The index of the next value.
    position: u64,
    /// The index at which each outcome's present drought began. It is empty between stretches.
    starts: Vec<u64>,
}

vectorised! {
    /// The indices of the values from `first` to `last`.
    fn visits<W: Word>(values: &[W], first: W, last: W, is_rare: bool) -> Vec<u32> {
        indices_where(values, is_rare, #[inline(always)] |value| value.minus(first) <= last.minus(first))
    }
}

fn law_of(outcome: Interval) -> RunLaw {
    RunLaw { ends: outcome.chance(), goes_on: 1.0 - outcome.chance(), shortest: 0 }
}

impl Droughts {
    fn new(context: Context) -> Self {
        let span = context.range.span();
        let single_values = if span <= MOST_SINGLE_VALUES { span as u64 } else { 0 };
        let mut sizes: Vec<u64> = (1..=HALVINGS).map(|halvings| span.div_ceil(1 << halvings) as u64).collect();
        sizes.dedup();
        sizes.retain(|&size| size > 1 || single_values == 0);
        let parts = sizes.iter().flat_map(|&size| [Interval::lowest(context, size), Interval::highest(context, size)]);
        let outcomes: Vec<_> =
            (0..single_values).map(|offset| Interval::single(context, offset)).chain(parts).collect();
        Self {
            lengths: vec![RunLengths::default(); outcomes.len()],
            outcomes,
            single_values: single_values as usize,
            values: 0,
            stretches: 0,
            position: 0,
            starts: Vec::new(),
        }
    }

    fn count<W: Word>(&mut self, values: &[W]) {
        let Self { outcomes, single_values, lengths, position, starts, .. } = self;
        if *single_values > 0 {
            for (index, value) in (*position..).zip(values) {
                let offset = value.as_u64() as usize;
                let start = core::mem::replace(&mut starts[offset], index + 1);
                lengths[offset].count_ended(start, index - start);
            }
        }
        for ((part, lengths), open) in outcomes.iter().zip(lengths).zip(starts).skip(*single_values) {
            let visits = visits(values, W::from_low(part.first), W::from_low(part.last), part.chance() < RARE_CHANCE);
            if let Some((&first, &last)) = visits.first().zip(visits.last()) {
                lengths.count_ended(*open, *position + u64::from(first) - *open);
                lengths.count_between(*position, &visits);
                *open = *position + u64::from(last) + 1;
            }
        }
    }

    /// Each outcome with its droughts, and the number of outcomes of its kind, which share their false alarms.
    fn each_outcome(&self) -> impl Iterator<Item = (Interval, &RunLengths, usize)> {
        let parts = self.outcomes.len() - self.single_values;
        let peers = move |index| if index < self.single_values { self.single_values } else { parts };
        self.lengths.iter().enumerate().map(move |(index, lengths)| (self.outcomes[index], lengths, peers(index)))
    }

    fn by_length(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, LEAST_VALUES)?;
        let judge = |outcome, law, lengths: &RunLengths, peers: usize| {
            let (endings, tail) = lengths.oddest_endings(law);
            (DroughtEndings { outcome, endings }, tail.times(peers as f64))
        };
        let singles = &self.lengths[..self.single_values];
        let together =
            (!singles.is_empty()).then(|| judge(None, law_of(self.outcomes[0]), &RunLengths::pooled(singles), 1));
        // The kinds are the parts, the single values, and all single values together.
        let kinds = if together.is_some() { 3.0 } else { 1.0 };
        let apart = self.each_outcome().map(|(part, lengths, peers)| judge(Some(part), law_of(part), lengths, peers));
        let (evidence, tail) = least_likely(together.into_iter().chain(apart));
        Ok(Finding::new(
            evidence.endings.excess(),
            Significance::bound(tail.times(kinds)),
            self.values,
            Flaw::Dependence,
            evidence,
        ))
    }

    fn longest(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, LEAST_VALUES)?;
        let (evidence, tail) = least_likely(self.each_outcome().map(|(outcome, lengths, _)| {
            let run = lengths.longest;
            (LongestDrought { outcome, run }, law_of(outcome).tail_of_longest(run.length, self.values, self.stretches))
        }));
        let significance = Significance::bound(tail.times(self.outcomes.len() as f64));
        Ok(Finding::new(evidence.run.length as f64, significance, self.values, Flaw::Dependence, evidence))
    }
}

impl Check for Droughts {
    fn feed(&mut self, block: &Block) {
        if self.starts.is_empty() {
            self.starts = vec![self.position; self.outcomes.len()];
            self.stretches += 1;
        }
        with_words!(block.offsets(), |offsets| self.count(offsets));
        self.position += block.len() as u64;
        self.values += block.len() as u64;
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        let mut closed = self.clone();
        closed.close();
        vec![Outcome::new("lengths", closed.by_length()), Outcome::new("longest", closed.longest())]
    }

    fn state(&mut self, state: &mut State) {
        state.sum(&mut self.values);
        state.sum(&mut self.stretches);
        state.sum(&mut self.lengths);
        state.carry(&mut self.position);
        state.carry(&mut self.starts);
    }

    fn merging(&self) -> Merging {
        Merging::Pooled
    }

    fn close(&mut self) {
        for (lengths, start) in self.lengths.iter_mut().zip(self.starts.drain(..)) {
            lengths.count_unfinished(start, self.position - start);
        }
    }

    fn mind_gap(&mut self, values: u64) {
        self.close();
        self.position += values;
    }
}
