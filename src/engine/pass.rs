//! The testing side of a run: feeds blocks to the tests and looks at their results.

use std::sync::mpsc::{Receiver, Sender};
use std::time::Instant;

use rayon::prelude::*;

use super::Event;
use super::judge::Judge;
use super::slot::Slot;
use crate::results::{Checkpoint, Ending, Results, Shortfall, TestResult, Verdict};
use crate::source::{Block, Buffer, SourceInfo};

/// What is settled before the first value is read.
pub(super) struct Terms {
    pub battery: String,
    pub source: SourceInfo,
    pub checkpoints: bool,
    /// How many of the first values to keep.
    pub sample: u64,
    pub at_least: u64,
    pub warnings: Vec<String>,
    pub started: Instant,
}

pub(super) struct Pass<'b> {
    slots: Vec<Slot<'b>>,
    judge: Judge<'b>,
    terms: Terms,
    checkpoints: Vec<Checkpoint>,
    values: u64,
    bytes: u64,
    sample: Vec<Block>,
}

impl<'b> Pass<'b> {
    pub(super) fn new(slots: Vec<Slot<'b>>, judge: Judge<'b>, terms: Terms) -> Self {
        Self { slots, judge, terms, checkpoints: Vec::new(), values: 0, bytes: 0, sample: Vec::new() }
    }

    pub(super) fn values(&self) -> u64 {
        self.values
    }

    /// Takes blocks, each with the bytes read up to its end, until there are no more or it has a reason to stop.
    pub(super) fn consume(
        &mut self,
        blocks: Receiver<(Block, u64)>,
        used: Sender<Buffer>,
        observer: &mut impl FnMut(Event),
    ) -> Option<Ending> {
        for (block, bytes) in blocks {
            self.feed(&block);
            self.bytes = bytes;
            // The reader may have finished, and then the buffer is simply freed.
            let _ = used.send(block.into_buffer());
            observer(Event::Progress { values: self.values, bytes });
            if self.terms.checkpoints && self.values.is_power_of_two() && self.checkpoint(observer) == Verdict::Fail {
                return Some(Ending::Failure);
            }
            if self.values >= self.terms.at_least && !self.slots.iter().any(|slot| slot.wants(self.values, u64::MAX)) {
                return Some(Ending::Satisfied);
            }
        }
        None
    }

    fn feed(&mut self, block: &Block) {
        let (start, end) = (self.values, self.values + block.len() as u64);
        if start < self.terms.sample {
            self.sample.push(block.part(0..(end.min(self.terms.sample) - start) as usize));
        }
        let mut hungry: Vec<&mut Slot> = self.slots.iter_mut().filter(|slot| slot.wants(start, end)).collect();
        hungry.par_iter_mut().with_max_len(1).for_each(|slot| slot.feed(block, start));
        self.values = end;
    }

    fn checkpoint(&mut self, observer: &mut impl FnMut(Event)) -> Verdict {
        let mut found = self.found(Ending::Running);
        let checkpoint = Checkpoint::of(&found.results, found.values, found.bytes, found.elapsed);
        self.checkpoints.push(checkpoint.clone());
        found.checkpoints.push(checkpoint);
        let verdict = found.verdict;
        observer(Event::Checkpoint(Box::new(found)));
        verdict
    }

    fn results(&mut self) -> Vec<TestResult> {
        let read = self.values;
        let outcomes = self.slots.par_iter_mut().with_max_len(1).map(|slot| (slot.entry, slot.outcomes(read)));
        self.judge.results(outcomes.collect())
    }

    fn found(&mut self, ending: Ending) -> Results {
        let results = self.results();
        let mut found = Results {
            verdict: Verdict::of(&results),
            battery: self.terms.battery.clone(),
            source: self.terms.source.clone(),
            values: self.values,
            bytes: self.bytes,
            elapsed: self.terms.started.elapsed(),
            alpha: self.judge.alpha(),
            ending,
            results,
            checkpoints: self.checkpoints.clone(),
            warnings: self.terms.warnings.clone(),
            error: None,
            shortfall: None,
            sample: Vec::new(),
        };
        if self.values < self.terms.at_least {
            found.fall_short(Shortfall::FewerThan(self.terms.at_least));
        }
        found
    }

    pub(super) fn into_results(mut self, ending: Ending) -> Results {
        let found = self.found(ending);
        Results { sample: self.sample, ..found }
    }
}
