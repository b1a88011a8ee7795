//! Runs a battery on a source: the reading, the threads, the checkpoints and the state file.
//!
//! The [reader] cuts the stream into segments, the [scheduler] takes them through the tests, and the [coordinator]
//! follows what comes back. What a test sees and finds is decided in the core, so none of this can change a result.

mod board;
mod coordinator;
mod execute;
mod memory;
#[cfg(feature = "cli")]
mod merge;
#[cfg(feature = "cli")]
mod overlap;
mod own_tests;
mod plan;
mod progress;
mod queue;
mod reader;
mod resume;
mod retainer;
mod saving;
mod scheduler;
mod shared_test;
mod stopwatch;
#[cfg(test)]
mod tests;
mod threads;

use std::sync::Arc;
use std::time::Duration;

#[cfg(feature = "cli")]
pub(crate) use merge::merge;
use rngbattery_core::pass::TestOutcomes;
pub(crate) use threads::pool;

use crate::battery::Battery;
use crate::error::{Error, Result};
use crate::results::Results;
use crate::source::{Source, interleave};

/// A run that fails sooner reads this far without testing, so that the diagnosis can see whether the flaw lasts.
const LOOK_AHEAD: u64 = 1 << 18;

/// What a run tells its observer as it goes.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Event {
    /// It reads this many values again, to reach the place where its state was saved.
    Skipping {
        values: u64,
    },
    Started {
        planned: Option<u64>,
        resumed_at: Option<u64>,
    },
    Progress {
        values: u64,
        bytes: u64,
    },
    /// The results so far. The last of their checkpoints is the new one.
    Checkpoint(Box<Results>),
    /// The state file could not be written. The run goes on, and will try again.
    NotSaved(Error),
}

/// What the reader and the scheduler tell the coordinator.
enum Message {
    Read(reader::Segment),
    ReadAll,
    Tested(Vec<Arc<queue::QueuedBlock>>),
    /// What every test found at a checkpoint.
    Judged(u64, Vec<TestOutcomes>),
    /// All work is done up to this position, and there is none beyond it.
    Idle(u64),
    Unreadable(Error),
    Panicked,
}

/// How closely a run's work is timed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Timing {
    Off,
    /// A total for each test.
    Totals,
    /// Every piece of work too.
    Traced,
}

/// A battery and the options to run it with.
#[derive(Debug, Clone)]
#[must_use]
pub struct Run<'b> {
    pub(crate) battery: &'b Battery,
    pub(crate) count: Option<u64>,
    /// With fewer values than this, the verdict is inconclusive unless it is a failure.
    pub(crate) at_least: u64,
    pub(crate) byte_limit: Option<u64>,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) alpha: Option<f64>,
    pub(crate) fail_fast: bool,
    /// Judge at every doubling, but do not stop at a failure.
    pub(crate) keep_going: bool,
    pub(crate) threads: Option<usize>,
    pub(crate) memory: Option<u64>,
    /// A factor on the part of the stream that each test sees.
    pub(crate) effort: f64,
    /// How many of the first values the report keeps, for plots.
    pub(crate) sample: u64,
    pub(crate) timing: Timing,
}

impl<'b> Run<'b> {
    /// With the battery's own size and thresholds, on every core.
    pub fn new(battery: &'b Battery) -> Self {
        Self {
            battery,
            count: None,
            at_least: 0,
            byte_limit: None,
            time_limit: None,
            alpha: None,
            fail_fast: false,
            keep_going: false,
            threads: None,
            memory: None,
            effort: 1.0,
            sample: 0,
            timing: Timing::Off,
        }
    }

    /// Reads this many values, in place of the battery's own size.
    pub fn count(self, values: u64) -> Self {
        Self { count: Some(values), ..self }
    }

    /// Tests on this many threads. The results do not depend on it.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Lets each test that sees only part of the stream see this many times as much: more power for each value, at
    /// less speed. It is 1 unless given, and with infinity every test sees everything.
    pub fn effort(self, effort: f64) -> Self {
        Self { effort, ..self }
    }

    /// Refuses to interleave this many streams like `one`, before they have taken more memory than there is.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn check_room(&self, one: &Source, streams: u64) -> Result<()> {
        memory::check_room(self.memory_ceiling(), streams, interleave::memory(one))
    }

    pub(crate) fn pool(&self) -> Result<rayon::ThreadPool> {
        threads::pool(self.threads, memory::most_threads(self.memory_ceiling()))
    }

    pub(crate) fn memory_ceiling(&self) -> u64 {
        self.memory.unwrap_or(memory::DEFAULT_CEILING)
    }
}
