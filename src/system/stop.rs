//! Ending a stream early: Ctrl-C, a time limit, or a run that has its answer.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum StopReason {
    Interrupted,
    TimeUp,
    Finished,
}

/// Clones share their state. Each source has its own, though many may share one interrupt flag.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stop {
    interrupted: Arc<AtomicBool>,
    finished: Arc<AtomicBool>,
    deadline: Arc<OnceLock<Instant>>,
    on_wait: Option<fn(&str)>,
}

impl Stop {
    pub(crate) fn on_interrupt(interrupted: Arc<AtomicBool>) -> Self {
        Self { interrupted, ..Self::default() }
    }

    /// `tell` hears of a reader that is kept waiting, so that the user can decide to stop.
    #[cfg(feature = "cli")]
    pub(crate) fn telling_of_waits(self, tell: fn(&str)) -> Self {
        Self { on_wait: Some(tell), ..self }
    }

    pub(super) fn tell_of_wait(&self, notice: &str) {
        if let Some(tell) = self.on_wait {
            tell(notice);
        }
    }

    /// Stops `time` from now, unless a time limit is already running.
    pub(crate) fn limit_time(&self, time: Duration) {
        if let Some(deadline) = Instant::now().checked_add(time) {
            self.deadline.get_or_init(|| deadline);
        }
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.get().map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    pub(crate) fn reason(&self) -> Option<StopReason> {
        if self.interrupted.load(Ordering::Relaxed) {
            Some(StopReason::Interrupted)
        } else if self.finished.load(Ordering::Relaxed) {
            Some(StopReason::Finished)
        } else {
            self.deadline.get().filter(|&&deadline| Instant::now() >= deadline).map(|_| StopReason::TimeUp)
        }
    }
}
