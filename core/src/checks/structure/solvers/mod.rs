//! Tests that search the start of the stream for a rule, and then try it on values that the
//! search has not seen.
//!
//! A sound value obeys any given rule with a known chance, so the p-value is exact however clever
//! the search. [`Solver`] runs every such test, and each gives it a [`Method`].

pub(crate) mod hit_count;
pub(crate) mod long_sum;
pub(crate) mod modular;
pub(crate) mod multiplier;
pub(crate) mod noisy_sum;
pub(crate) mod noisy_xor;
pub(crate) mod parity;
#[cfg(test)]
mod proofs;

use core::ops::{Range, RangeInclusive};

use crate::checks::kernels::Head;
use crate::checks::{Check, Finding, Flaw, Merging, Outcome, Skip};
use crate::prelude::*;
use crate::source::Block;
use crate::state::State;
use crate::stats::{PValue, Significance, most_significant};

/// One search. Later ones reach further and cost more.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stage {
    /// What the search makes of it: a lag, a stride or a number of bits.
    pub size: usize,
    /// How many values it searches. The confirmation takes those that follow.
    pub searched: usize,
    /// It waits for a stream this long, to keep its cost in proportion.
    pub after: u64,
}

/// The forms in which a method reads the values.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Column {
    Offsets,
    Words,
    /// The top 32 bits of each.
    Fractions,
}

/// The first values of the stream. A column that the method does not read stays empty.
pub(super) struct Prefix {
    pub offsets: Head<u64>,
    pub words: Head<u64>,
    pub fractions: Head<u32>,
}

/// How one test searches for its rule and confirms it.
pub(super) trait Method: Send + 'static {
    /// What a search proposes.
    type Candidate: Send;

    fn columns(&self) -> &[Column];

    /// At least one, by rising cost.
    fn stages(&self) -> Vec<Stage>;

    /// The least and the most fresh values that a confirmation takes.
    fn fresh_values(&self) -> RangeInclusive<usize>;

    /// It may read only the first `stage.searched` values.
    fn search(&self, prefix: &Prefix, stage: Stage) -> Option<Self::Candidate>;

    /// Tries a candidate on the values at `fresh`. The finding rests on `fresh.end` values.
    fn confirm(&self, candidate: &Self::Candidate, prefix: &Prefix, fresh: Range<usize>) -> Finding;

    /// Whether no later stage could beat this finding, which spares their searches.
    fn is_conclusive(&self, _finding: &Finding) -> bool {
        false
    }

    /// The most bytes that a search holds.
    fn workspace(&self) -> usize {
        0
    }

    /// Shortens its stages to save memory, if it can.
    fn shrink(&mut self) -> bool {
        false
    }
}

/// No stage proposed a rule that later values bore out.
#[derive(Debug)]
pub(crate) struct NoRule;

pub(super) struct Solver<M: Method> {
    method: M,
    stages: Vec<Stage>,
    prefix: Prefix,
    values: u64,
    /// For each stage so far, its candidate and what came of it. The prefix decides them all.
    tried: Vec<Option<(M::Candidate, Finding)>>,
}

impl<M: Method> Solver<M> {
    pub(super) fn boxed(method: M) -> Box<dyn Check> {
        let stages = method.stages();
        Box::new(Self { prefix: Self::empty_prefix(&method, &stages), method, stages, values: 0, tried: Vec::new() })
    }

    fn empty_prefix(method: &M, stages: &[Stage]) -> Prefix {
        let length = stages.iter().map(|stage| stage.searched).max().unwrap_or(0) + method.fresh_values().end();
        let room = |column| if method.columns().contains(&column) { length } else { 0 };
        Prefix {
            offsets: Head::new(room(Column::Offsets)),
            words: Head::new(room(Column::Words)),
            fractions: Head::new(room(Column::Fractions)),
        }
    }

    fn is_full(&self) -> bool {
        self.prefix.offsets.is_full() && self.prefix.words.is_full() && self.prefix.fractions.is_full()
    }

    fn needs(&self, stage: Stage) -> u64 {
        stage.after.max((stage.searched + self.method.fresh_values().start()) as u64)
    }

    /// Where the values lie that confirm a stage, as far as they have come.
    fn fresh(&self, stage: Stage) -> Range<usize> {
        let end = stage.searched + self.method.fresh_values().end();
        stage.searched..self.values.min(end as u64) as usize
    }

    /// Searches once for each stage that has its values, and confirms again where more have come.
    fn catch_up(&mut self) {
        let mut is_solved = false;
        for (index, &stage) in self.stages.iter().enumerate() {
            if self.values < self.needs(stage) {
                break;
            }
            let fresh = self.fresh(stage);
            let confirm = |candidate: &_| self.method.confirm(candidate, &self.prefix, fresh.clone());
            match self.tried.get_mut(index) {
                Some(Some((candidate, finding))) if finding.values < fresh.end as u64 => *finding = confirm(candidate),
                Some(_) => {}
                None if is_solved => self.tried.push(None),
                None => self.tried.push(self.method.search(&self.prefix, stage).map(|candidate| {
                    let finding = confirm(&candidate);
                    (candidate, finding)
                })),
            }
            is_solved |= self.tried[index].as_ref().is_some_and(|(_, finding)| self.method.is_conclusive(finding));
        }
    }

    /// That of the most significant stage, corrected for the number of stages.
    fn finding(&mut self) -> Result<Finding, Skip> {
        self.catch_up();
        let nothing = Finding::new(0.0, Significance::exact(PValue::ONE).conservative(), 0, Flaw::Recurrence, NoRule);
        let findings = self.tried.iter().map(|tried| tried.as_ref().map_or(&nothing, |(_, finding)| finding));
        let (best, significance) = most_significant(findings.map(|finding| (finding, finding.significance)))
            .ok_or(Skip::Needs(self.needs(self.stages[0])))?;
        let values = self.fresh(self.stages[self.tried.len() - 1]).end as u64;
        Ok(Finding { significance, values, ..best.clone() })
    }
}

impl<M: Method> Check for Solver<M> {
    fn feed(&mut self, block: &Block) {
        self.values += block.len() as u64;
        let Prefix { offsets, words, fractions } = &mut self.prefix;
        offsets.extend(block.offsets());
        // A block works these two forms out only when asked.
        if !words.is_full() {
            words.extend(block.words());
        }
        if !fractions.is_full() {
            fractions.extend(block.fractions());
        }
    }

    fn takes_count(&mut self, values: u64) -> bool {
        if self.is_full() {
            self.values += values;
        }
        self.is_full()
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn state(&mut self, state: &mut State) {
        state.carry(&mut self.values);
        for column in self.method.columns() {
            match column {
                Column::Offsets => state.carry(&mut self.prefix.offsets),
                Column::Words => state.carry(&mut self.prefix.words),
                Column::Fractions => state.carry(&mut self.prefix.fractions),
            }
        }
    }

    fn merging(&self) -> Merging {
        Merging::Strongest
    }

    fn is_sated(&self) -> bool {
        self.is_full() && self.stages.iter().all(|stage| stage.after <= self.values)
    }

    fn has_own_end(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        let Prefix { offsets, words, fractions } = &self.prefix;
        offsets.memory() + words.memory() + fractions.memory() + self.method.workspace()
    }

    fn shrink(&mut self) -> bool {
        let could = self.method.shrink();
        if could {
            self.stages = self.method.stages();
            self.prefix = Self::empty_prefix(&self.method, &self.stages);
        }
        could
    }
}
