//! Streaks of equal values: how many there are of each length, and the longest.
//!
//! Among m possible values, a streak goes on with chance 1/m however long it is. `run_lengths` bounds
//! the tail of any departure from that. The tail of the longest streak is the union bound over the
//! places where it could begin. The test is our own.

use core::f64::consts::LN_2;

use super::run_lengths::{Endings, LongestRun, RunLaw, RunLengths, least_likely};
use super::{Interval, LEAST_VALUES, MOST_SINGLE_VALUES};
use crate::checks::inapplicable::Inapplicable;
use crate::checks::kernels::picked::{GROUP, group_mask, push_indices};
use crate::checks::{Check, Clue, Context, Descriptor, Finding, Flaw, Merging, Outcome, Repeat, Skip, Width};
use crate::machine::simd::vectorised;
use crate::prelude::*;
use crate::source::{Block, Word, with_words};
use crate::state::{State, stored_fields};
use crate::stats::Significance;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "streaks",
    summary: "Equal values in a row, too often or too seldom",
    about: "Counts the streaks of two or more equal values by their length. 'lengths' asks whether streaks of some \
        length, or from some length on, go on too often or too seldom, and whether all stop at a limit. It does so \
        for all values together and, among up to 256, for each. Its statistic is the excess of streaks that end, in \
        standard deviations, and its p-value is a bound from a mixture of likelihood ratios. 'longest' is the length \
        of the longest streak, and its p-value is the union bound. Both are corrected for the search, and hold at \
        any size. It needs 20 values.",
    reference: "Our own.",
    params: &[],
    width: Width::Any,
    samples: &[("", 4096)],
    build: |_, context| {
        Ok(Inapplicable::if_ends_are_halves(context).unwrap_or_else(|| Box::new(Streaks::new(*context))))
    },
};

/// A streak that is this unlikely, in bits, is worth keeping for the diagnosis.
const ALARMING_BITS: f64 = 40.0;

/// How often streaks of some lengths went on. Without a `value`, they are those of all values.
#[derive(Debug)]
pub(crate) struct StreakEndings {
    pub value: Option<Interval>,
    pub endings: Endings,
}

#[derive(Debug)]
pub(crate) struct LongestStreak {
    /// It is known only where each value is followed by itself.
    pub value: Option<Interval>,
    pub run: LongestRun,
}

#[derive(Clone, Copy)]
struct Streak {
    offset: u64,
    start: u64,
    length: u64,
}

stored_fields!(Streak { offset, start, length });

#[derive(Clone)]
struct Streaks {
    context: Context,
    law: RunLaw,
    alarming_length: u64,
    values: u64,
    /// How many unbroken parts of streams the values came in.
    stretches: u64,
    /// One for each value, or one for them all.
    lengths: Vec<RunLengths>,
    alarms: u64,
    /// The index of the next value.
    position: u64,
    /// The streak that the last value belongs to, which may be that value alone.
    open: Option<Streak>,
}

vectorised! {
    /// The first and the last index of each streak, in turn. The last value must differ from the one before it.
    fn streak_ends<W: Word>(values: &[W]) -> Vec<u32> {
        let (earlier, earlier_rest) = values[..values.len() - 1].as_chunks::<GROUP>();
        let (later, later_rest) = values[1..].as_chunks::<GROUP>();
        let (mut ends, mut carry) = (Vec::new(), 0);
        for index in 0..=earlier.len() {
            let equal = match earlier.get(index).zip(later.get(index)) {
                Some((earlier, later)) => group_mask(#[inline(always)] |place| earlier[place] == later[place]),
                None => earlier_rest.iter().zip(later_rest).rev().fold(0, |mask, (a, b)| mask << 1 | u64::from(a == b)),
            };
            let changes = equal ^ (equal << 1 | carry);
            if changes != 0 {
                push_indices(changes, index * GROUP, &mut ends);
            }
            carry = equal >> (GROUP - 1);
        }
        ends
    }
}

impl Streaks {
    fn new(context: Context) -> Self {
        let span = context.range.span();
        let goes_on = (span as f64).recip();
        let law = RunLaw { ends: 1.0 - goes_on, goes_on, shortest: 2 };
        Self {
            context,
            law,
            alarming_length: 1 + (ALARMING_BITS * LN_2 / -law.ln_goes_on()).ceil() as u64,
            values: 0,
            stretches: 0,
            lengths: vec![RunLengths::default(); if span <= MOST_SINGLE_VALUES { span as usize } else { 1 }],
            alarms: 0,
            position: 0,
            open: None,
        }
    }

    #[inline(always)]
    fn lengths_of(&mut self, offset: u64) -> &mut RunLengths {
        let index = if self.lengths.len() == 1 { 0 } else { offset as usize };
        &mut self.lengths[index]
    }

    #[inline(always)]
    fn count_ended(&mut self, Streak { offset, start, length }: Streak) {
        self.lengths_of(offset).count_ended(start, length);
        self.alarms += u64::from(length >= self.alarming_length);
    }

    fn count<W: Word>(&mut self, values: &[W]) {
        self.stretches += u64::from(self.open.is_none());
        let mut open = self.open.unwrap_or(Streak { offset: values[0].as_u64(), start: self.position, length: 0 });
        let continuing = values.iter().take_while(|value| value.as_u64() == open.offset).count();
        open.length += continuing as u64;
        let (rest, rest_start) = (&values[continuing..], self.position + continuing as u64);
        if let Some(&last) = rest.last() {
            if open.length >= self.law.shortest {
                self.count_ended(open);
            }
            let streak = |first: usize, last: usize| Streak {
                offset: rest[first].as_u64(),
                start: rest_start + first as u64,
                length: (last - first + 1) as u64,
            };
            let last_start = rest.iter().rposition(|&value| value != last).map_or(0, |other| other + 1);
            for &[first, last] in streak_ends(&rest[..=last_start]).as_chunks().0 {
                self.count_ended(streak(first as usize, last as usize));
            }
            open = streak(last_start, rest.len() - 1);
        }
        self.open = Some(open);
        self.position += values.len() as u64;
        self.values += values.len() as u64;
    }

    /// Each value with its streaks, if they are kept apart.
    fn each_value(&self) -> impl Iterator<Item = (Interval, &RunLengths)> {
        let apart = self.lengths.iter().filter(|_| self.lengths.len() > 1);
        (0..).map(|offset| Interval::single(self.context, offset)).zip(apart)
    }

    fn by_length(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, LEAST_VALUES)?;
        let judge = |value, lengths: &RunLengths, candidates: usize| {
            let (endings, tail) = lengths.oddest_endings(self.law);
            (StreakEndings { value, endings }, tail.times(candidates as f64))
        };
        // All values together get half of the false alarms, and the single values share the rest.
        let together = judge(None, &RunLengths::pooled(&self.lengths), self.lengths.len().min(2));
        let apart = self.each_value().map(|(value, lengths)| judge(Some(value), lengths, 2 * self.lengths.len()));
        let (evidence, tail) = least_likely([together].into_iter().chain(apart));
        Ok(Finding::new(evidence.endings.excess(), Significance::bound(tail), self.values, Flaw::Dependence, evidence))
    }

    fn longest(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, LEAST_VALUES)?;
        let run = RunLengths::pooled(&self.lengths).longest;
        let is_its = |own: LongestRun| (own.length, own.start) == (run.length, run.start);
        let value = self.each_value().find(|(_, lengths)| is_its(lengths.longest)).map(|(value, _)| value);
        let repeats = run.length.saturating_sub(1);
        let significance = Significance::bound(self.law.tail_of_longest(repeats, self.values, self.stretches));
        let evidence = LongestStreak { value, run };
        let finding = Finding::new((repeats + 1) as f64, significance, self.values, Flaw::Dropout, evidence);
        let repeat = Repeat { distance: 1, start: run.start + 1, length: repeats, is_cycle: false };
        Ok(Finding { clue: (repeats > 0).then_some(Clue::Repeat(repeat)), ..finding })
    }
}

impl Check for Streaks {
    fn feed(&mut self, block: &Block) {
        with_words!(block.offsets(), |offsets| self.count(offsets));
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
        state.sum(&mut self.alarms);
        state.carry(&mut self.position);
        state.carry(&mut self.open);
    }

    fn merging(&self) -> Merging {
        Merging::Pooled
    }

    fn close(&mut self) {
        if let Some(open) = self.open.take().filter(|open| open.length >= self.law.shortest) {
            self.lengths_of(open.offset).count_unfinished(open.start, open.length);
        }
    }

    fn mind_gap(&mut self, values: u64) {
        self.close();
        self.position += values;
    }

    fn alarms(&self) -> Option<u64> {
        Some(self.alarms)
    }
}
