//! One run from start to end: the calling thread reads, while a pool tests.

use std::sync::{Arc, Mutex, mpsc};

use rngbattery_core::pass::ScheduledTest;

use super::board::Board;
use super::coordinator::{Coordinator, Flow};
use super::plan::RunPlan;
use super::progress::RunProgress;
use super::queue::BlockQueue;
use super::reader::Reader;
use super::resume::{Resumption, battery_as_saved};
use super::saving::Saver;
use super::scheduler::Scheduler;
use super::shared_test::SharedTest;
use super::stopwatch::Stopwatch;
use super::{Event, Run, Timing, memory, own_tests};
use crate::error::Result;
use crate::results::{Ending, Results, TestResult, Timings};
use crate::source::{Blocks, Extent, Reading, Source, Stop, StopReason};
use crate::state::StateFile;
use crate::system::{limit_time, side_by_side};

impl Run<'_> {
    /// Tests the source. Bad input gives the results of what came before it, with the error inside.
    pub(crate) fn observed(&self, source: &mut Source, mut observer: impl FnMut(Event) + Send) -> Result<Results> {
        self.saved_in(None, source, &mut observer)
    }

    /// The same, but it carries on from what the state file holds, and keeps that file up to date.
    pub(crate) fn saved_in(
        &self,
        mut file: Option<StateFile>,
        source: &mut Source,
        observer: &mut (dyn FnMut(Event) + Send),
    ) -> Result<Results> {
        let saved = file.as_mut().and_then(StateFile::take_saved);
        let is_file =
            saved.as_ref().map_or(source.info.extent == Extent::Finite, |saved| saved.header.settings.pacing.is_file);
        let (battery, left_out) = battery_as_saved(self.battery, saved.as_ref(), source.info.range);
        let mut plan = RunPlan::new(&Run { battery: &battery, ..self.clone() }, source, is_file)?;
        plan.terms.warnings.extend(left_out);
        let pool = self.pool()?;
        let most_blocks = memory::most_blocks(plan.queue_room, source.info.range);
        let queue = BlockQueue::new(memory::queue_length(most_blocks, pool.current_num_threads()));

        let stop = source.stop.clone();
        let mut saver = file.map(|file| Saver::new(file, self.memory_ceiling(), &plan, source));
        // A state must hold no value beyond the one at which its run was satisfied.
        plan.rule.is_in_step |= saver.is_some() && plan.rule.deciding.is_some();
        let mut blocks = Blocks::new(source, Reading::at_level(plan.terms.judge.alpha), plan.limit.unwrap_or(u64::MAX));
        let mut progress = RunProgress::new(plan.retainer.clone());
        if let Some((saved, saver)) = saved.zip(saver.as_mut()) {
            let resumption = Resumption { saved: &saved, saver, plan: &mut plan, progress: &mut progress, observer };
            resumption.carry_out(&mut blocks, &pool)?;
        }
        if let Some(time) = self.time_limit {
            limit_time(&stop, time);
        }
        observer(Event::Started { planned: plan.limit, resumed_at: progress.resumed_at });

        let stopwatch = self.stopwatch(&plan.tests, most_blocks);
        let testing = Testing {
            pool: &pool,
            queue,
            stopwatch: &stopwatch,
            may_copy: memory::allows_copies(self.memory_ceiling()),
        };
        let (results, early_end) = testing.run(&mut plan, &mut progress, saver.as_mut(), &mut blocks, observer)?;

        // What the reader met beyond the last block tested depends on timing, so it does not count.
        let error = blocks.take_error().filter(|_| early_end.is_none());
        let ending = early_end.unwrap_or(match stop.reason() {
            _ if Some(progress.place.values) == plan.limit => Ending::Complete,
            Some(StopReason::Interrupted) => Ending::Interrupted,
            _ if error.is_some() => Ending::BadInput,
            Some(StopReason::TimeUp) => Ending::TimeUp,
            _ => Ending::EndOfInput,
        });
        let mut found = progress.report(&plan.terms, &progress.place, results, ending);
        (found.sample, found.timings) = (progress.sample, stopwatch.into_timings());
        if let Some(total) = source.info.shape.tallied {
            own_tests::count_tallied(&mut found, total, self.at_least);
        }
        found.warnings.extend(source.take_warnings());
        found.error = error.filter(|_| ending == Ending::BadInput).or(saver.and_then(|saver| saver.finish().err()));
        Ok(found)
    }

    fn stopwatch(&self, tests: &[ScheduledTest], most_blocks: usize) -> Stopwatch {
        let tests = tests.iter().map(|test| (test.entry.label.clone(), Default::default())).collect();
        let timings = Timings { tests, trace: (self.timing == Timing::Traced).then(Vec::new), most_blocks };
        Stopwatch((self.timing != Timing::Off).then(|| Mutex::new(timings)))
    }
}

/// The threads and the memory that a run tests with.
struct Testing<'t> {
    pool: &'t rayon::ThreadPool,
    queue: Arc<BlockQueue>,
    stopwatch: &'t Stopwatch,
    may_copy: bool,
}

impl Testing<'_> {
    fn run(
        self,
        plan: &mut RunPlan,
        progress: &mut RunProgress,
        saver: Option<&mut Saver>,
        blocks: &mut Blocks,
        observer: &mut (dyn FnMut(Event) + Send),
    ) -> Result<(Vec<TestResult>, Option<Ending>)> {
        let Self { pool, queue, stopwatch, may_copy } = self;
        let (position, rule, has_checkpoints) = (progress.place.values, plan.rule, plan.terms.judge.has_checkpoints);
        // The sample for the diagnosis follows the alarms, and the end of the run follows any test that can decide it.
        let is_awaited = |&index: &usize| rule.deciding.is_some() || plan.tests[index].raises_alarms();
        let awaited = (0..plan.tests.len()).filter(is_awaited).collect();
        let tests: Vec<_> = plan.tests.drain(..).map(|test| SharedTest::new(test, position, may_copy)).collect();
        let recorder = saver.as_ref().map(|saver| saver.recorder.clone());

        let (outbox, inbox) = mpsc::channel();
        let scheduler = Scheduler {
            tests: &tests,
            board: Mutex::new(Board::new(&tests, awaited, has_checkpoints, position)),
            queue: queue.clone(),
            has_checkpoints,
            recorder: recorder.as_deref(),
            stopwatch,
            outbox: outbox.clone(),
            is_cancelled: false.into(),
        };
        let ends_reading = EndsReading { stop: Some(blocks.stop()), queue: queue.clone() };
        let reader = Reader { blocks, recent: progress.recent.clone(), queue, is_in_step: rule.is_in_step, outbox };
        let (scheduler, terms, flow) = (&scheduler, &plan.terms, Flow::default());
        let coordinate = move || {
            pool.in_place_scope(|scope| {
                let mut ends_reading = ends_reading;
                let outcome =
                    Coordinator { scheduler, scope, pool, inbox, terms, rule, progress, saver, observer, flow }.run();
                // A stream that ended by itself keeps the reason for that.
                ends_reading.stop.take_if(|_| matches!(outcome, Ok((_, None))));
                outcome
            })
        };
        side_by_side(coordinate, || reader.read_all()).0
    }
}

/// However the testing ends, the reader must not be left waiting for room or for input.
struct EndsReading {
    stop: Option<Stop>,
    queue: Arc<BlockQueue>,
}

impl Drop for EndsReading {
    fn drop(&mut self) {
        self.stop.iter().for_each(Stop::finish);
        self.queue.close();
    }
}
