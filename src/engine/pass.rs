//! The testing side of a run: feeds blocks to the tests and looks at their results.

use std::sync::mpsc::{Receiver, Sender};
use std::time::Instant;

use rayon::prelude::*;

use super::Event;
use super::judge::Judge;
use super::slot::Slot;
use crate::results::{Checkpoint, Ending, Results, TestResult, Verdict};
use crate::source::{Block, Buffer, SourceInfo};

pub(super) struct Pass<'b> {
    slots: Vec<Slot<'b>>,
    judge: Judge<'b>,
    /// `None` if the run is judged only at its end.
    checkpoints: Option<Vec<Checkpoint>>,
    values: u64,
    bytes: u64,
    sample: Vec<Block>,
    sample_values: u64,
    started: Instant,
}

impl<'b> Pass<'b> {
    pub(super) fn new(
        slots: Vec<Slot<'b>>,
        judge: Judge<'b>,
        checkpoints: bool,
        sample_values: u64,
        started: Instant,
    ) -> Self {
        let checkpoints = checkpoints.then(Vec::new);
        Self { slots, judge, checkpoints, values: 0, bytes: 0, sample: Vec::new(), sample_values, started }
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
            if self.values.is_power_of_two() && self.checkpoint(observer) == Some(Verdict::Fail) {
                return Some(Ending::Failure);
            }
            if !self.slots.iter().any(|slot| slot.wants(self.values, u64::MAX)) {
                return Some(Ending::Satisfied);
            }
        }
        None
    }

    fn feed(&mut self, block: &Block) {
        let (start, end) = (self.values, self.values + block.len() as u64);
        if start < self.sample_values {
            self.sample.push(block.part(0..(end.min(self.sample_values) - start) as usize));
        }
        let mut hungry: Vec<&mut Slot> = self.slots.iter_mut().filter(|slot| slot.wants(start, end)).collect();
        hungry.par_iter_mut().with_max_len(1).for_each(|slot| slot.feed(block, start));
        self.values = end;
    }

    fn checkpoint(&mut self, observer: &mut impl FnMut(Event)) -> Option<Verdict> {
        self.checkpoints.as_ref()?;
        let results = self.results();
        let checkpoint = Checkpoint::of(&results, self.values, self.bytes, self.started.elapsed());
        observer(Event::Checkpoint(&checkpoint));
        self.checkpoints.as_mut()?.push(checkpoint);
        Some(Verdict::of(&results))
    }

    fn results(&mut self) -> Vec<TestResult> {
        let read = self.values;
        let outcomes = self.slots.par_iter_mut().with_max_len(1).map(|slot| (slot.entry, slot.outcomes(read)));
        self.judge.results(outcomes.collect())
    }

    pub(super) fn into_results(mut self, battery: String, source: SourceInfo, ending: Ending) -> Results {
        let results = self.results();
        Results {
            verdict: Verdict::of(&results),
            battery,
            source,
            values: self.values,
            bytes: self.bytes,
            elapsed: self.started.elapsed(),
            alpha: self.judge.alpha(),
            ending,
            results,
            checkpoints: self.checkpoints.unwrap_or_default(),
            warnings: Vec::new(),
            error: None,
            sample: self.sample,
        }
    }
}
