//! The testing side of a run: feeds blocks to the tests and looks at their results.

use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Event;
use super::judge::Judge;
use super::keeper::Keeper;
use super::slot::Slot;
use crate::results::{Checkpoint, Ending, Excerpt, Kept, Results, Shortfall, Status, TestResult, Verdict};
use crate::source::{Block, Buffer, SourceInfo};

/// A run that fails sooner reads this far without testing, so that the diagnosis can see whether the flaw lasts.
const LOOK_AHEAD: u64 = 1 << 18;
/// It gives that up if a block takes longer than this.
const PATIENCE: Duration = Duration::from_secs(1);

/// What is settled before the first value is read.
pub(super) struct Terms {
    pub battery: String,
    pub source: SourceInfo,
    pub checkpoints: bool,
    pub keep_going: bool,
    pub planned: Option<u64>,
    /// How many of the first values to keep.
    pub sample: u64,
    pub at_least: u64,
    /// The run is satisfied once this many of the first tests are.
    pub deciding: usize,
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
    keeper: Keeper,
    /// The results at the last checkpoint.
    earlier: Vec<TestResult>,
}

impl<'b> Pass<'b> {
    pub(super) fn new(slots: Vec<Slot<'b>>, judge: Judge<'b>, keeper: Keeper, terms: Terms) -> Self {
        Self {
            slots,
            judge,
            terms,
            checkpoints: Vec::new(),
            values: 0,
            bytes: 0,
            sample: Vec::new(),
            keeper,
            earlier: Vec::new(),
        }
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
        for (block, bytes) in &blocks {
            let start = self.values;
            self.feed(&block);
            self.bytes = bytes;
            if let Some(spare) = self.keep(block, start) {
                // The reader may have finished, and then the buffer is simply freed.
                let _ = used.send(spare);
            }
            observer(Event::Progress { values: self.values, bytes });
            let is_checkpoint = self.terms.checkpoints && self.values.is_power_of_two();
            if is_checkpoint && self.checkpoint(observer) == Verdict::Fail && !self.terms.keep_going {
                self.look_ahead(&blocks);
                return Some(Ending::Failure);
            }
            if self.values >= self.terms.at_least
                && !self.slots[..self.terms.deciding].iter().any(|slot| slot.wants(self.values, u64::MAX))
            {
                if self.values < LOOK_AHEAD && Verdict::of(&self.results()) == Verdict::Fail {
                    self.look_ahead(&blocks);
                }
                return Some(Ending::Satisfied);
            }
        }
        None
    }

    fn keep(&mut self, block: Block, start: u64) -> Option<Buffer> {
        let alarms = self.slots.iter().map(Slot::alarms).sum();
        self.keeper.keep(Excerpt { start, offsets: block.into_buffer() }, alarms)
    }

    fn look_ahead(&mut self, blocks: &Receiver<(Block, u64)>) {
        let mut position = self.values;
        while position < LOOK_AHEAD
            && let Ok((block, _)) = blocks.recv_timeout(PATIENCE)
        {
            let length = block.len() as u64;
            self.keep(block, position);
            position += length;
        }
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
        self.earlier.clone_from(&found.results);
        observer(Event::Checkpoint(Box::new(found)));
        verdict
    }

    fn results(&mut self) -> Vec<TestResult> {
        let read = self.values;
        let testimonies = self.slots.par_iter_mut().with_max_len(1).map(|slot| slot.testimony(read));
        let mut results = self.judge.results(testimonies.collect());
        // More data can dilute a brief fault, but does not undo it.
        for (result, earlier) in results.iter_mut().zip(&self.earlier) {
            if earlier.status == Status::Fail && result.status != Status::Fail {
                result.clone_from(earlier);
            }
        }
        results
    }

    fn found(&mut self, ending: Ending) -> Results {
        let results = self.results();
        let verdict = Verdict::of(&results);
        let excerpts = if verdict == Verdict::Fail { self.keeper.excerpts() } else { Vec::new() };
        let mut found = Results {
            verdict,
            planned: self.terms.planned,
            kept: Kept { range: self.terms.source.range, units: self.terms.source.units, excerpts },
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
