//! The testing side of a run: feeds blocks to the tests and looks at their results.

use std::time::{Duration, Instant};

use rayon::prelude::*;

use super::Event;
use super::conveyor::Conveyor;
use super::judge::Judge;
use super::keeper::Keeper;
use super::lane::{Lane, Parcel};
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

pub(super) struct Pass<'p, 'b> {
    lanes: &'p [Lane<'b>],
    pool: &'p rayon::ThreadPool,
    judge: Judge<'b>,
    terms: Terms,
    checkpoints: Vec<Checkpoint>,
    values: u64,
    bytes: u64,
    alarms: u64,
    sample: Vec<Block>,
    keeper: Keeper,
    /// The results at the last checkpoint.
    earlier: Vec<TestResult>,
}

impl<'p, 'b> Pass<'p, 'b> {
    pub(super) fn new(
        lanes: &'p [Lane<'b>],
        pool: &'p rayon::ThreadPool,
        judge: Judge<'b>,
        keeper: Keeper,
        terms: Terms,
    ) -> Self {
        Self {
            lanes,
            pool,
            judge,
            terms,
            checkpoints: Vec::new(),
            values: 0,
            bytes: 0,
            alarms: 0,
            sample: Vec::new(),
            keeper,
            earlier: Vec::new(),
        }
    }

    pub(super) fn values(&self) -> u64 {
        self.values
    }

    /// Takes blocks until there are no more or it has a reason to stop.
    pub(super) fn consume(&mut self, mut conveyor: Conveyor, observer: &mut impl FnMut(Event)) -> Option<Ending> {
        let (has_checkpoints, deciding) = (self.terms.checkpoints, &self.lanes[..self.terms.deciding]);
        let is_checkpoint = |position: u64| has_checkpoints && position.is_power_of_two();
        // A test that does not decide where the run ends must not have passed that place.
        let in_step = deciding.len() < self.lanes.len();
        let is_halt = |position| in_step || position < LOOK_AHEAD || is_checkpoint(position);
        while let Some(parcel) = conveyor.next_tested(is_halt) {
            conveyor.admit(self.take(parcel));
            observer(Event::Progress { values: self.values, bytes: self.bytes });
            if is_checkpoint(self.values) && self.checkpoint(observer) == Verdict::Fail && !self.terms.keep_going {
                self.look_ahead(self.values, &mut conveyor);
                return Some(Ending::Failure);
            }
            if self.values >= self.terms.at_least && deciding.iter().all(|lane| lane.is_finished_by(self.values)) {
                if self.values < LOOK_AHEAD && Verdict::of(&self.results()) == Verdict::Fail {
                    self.look_ahead(self.values, &mut conveyor);
                }
                return Some(Ending::Satisfied);
            }
        }
        None
    }

    /// Accounts for a block that the tests have seen, and gives back memory that is no longer needed.
    fn take(&mut self, parcel: Parcel) -> Option<Buffer> {
        (self.values, self.bytes) = (parcel.end(), parcel.bytes);
        if parcel.start < self.terms.sample {
            self.sample.push(parcel.block.part(0..(self.values.min(self.terms.sample) - parcel.start) as usize));
        }
        self.keep(parcel)
    }

    fn keep(&mut self, parcel: Parcel) -> Option<Buffer> {
        self.alarms += parcel.alarms.into_inner();
        self.keeper.keep(Excerpt { start: parcel.start, offsets: parcel.block.into_buffer() }, self.alarms)
    }

    fn look_ahead(&mut self, mut position: u64, conveyor: &mut Conveyor) {
        while position < LOOK_AHEAD
            && let Some(parcel) = conveyor.next_untested(PATIENCE)
        {
            position = parcel.end();
            conveyor.admit(self.keep(parcel));
        }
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
        let testimonies = self.lanes.par_iter().with_max_len(1).map(|lane| lane.slot().testimony(read));
        let mut results = self.judge.results(self.pool.install(|| testimonies.collect()));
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
            timings: Vec::new(),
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
