//! A test in a run: its budget between it and the stream.

use std::time::Instant;

use super::later::LaterLooks;
use super::look::{Lens, Look};
use super::preview::Preview;
use super::schedule::{Appetite, Schedule, Tempo};
use crate::battery::Entry;
use crate::checks::{Check, Finding, Outcome, Skip};
use crate::error::Result;
use crate::notation::amount::grouped;
use crate::results::Timing;
use crate::source::{Block, SourceInfo, Step, View};

pub(super) struct Slot<'b> {
    pub entry: &'b Entry,
    pub timing: Timing,
    tempo: Tempo,
    /// Or why the test cannot run at all.
    active: Result<Active<'b>, String>,
}

struct Active<'b> {
    lens: Lens<'b>,
    look: Look,
    schedule: Schedule,
    /// Where the last values it saw ended.
    seen_until: u64,
    later: Option<LaterLooks>,
}

/// What a test has to say so far.
pub(super) struct Testimony<'b> {
    pub entry: &'b Entry,
    pub view: View,
    pub outcomes: Vec<Outcome>,
}

fn schedule(entry: &Entry, lens: &Lens, look: &Look, tempo: Tempo) -> Schedule {
    // A hash of the label, so that a test sees the same values in any battery.
    let hash = entry.label.bytes().fold(0u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x9e37_79b9));
    let appetite = Appetite {
        budget: entry.budget,
        price: entry.price,
        shortest_run: look.viewer.source_values_needed(look.check.shortest_run()).next_power_of_two(),
        reads_bits: matches!(lens.view.0.first(), Some(Step::Pack(_))),
        phase: f64::from(hash) / 2f64.powi(32),
    };
    Schedule::new(appetite, tempo)
}

impl<'b> Slot<'b> {
    pub(super) fn new(
        entry: &'b Entry,
        source: &SourceInfo,
        alpha: Option<f64>,
        finite: bool,
        tempo: Tempo,
    ) -> Result<Self> {
        let active = match Lens::new(entry, source, alpha, finite) {
            Ok(lens) => {
                let look = lens.look()?;
                let schedule = schedule(entry, &lens, &look, tempo);
                Ok(Active { lens, look, schedule, seen_until: 0, later: entry.again.map(LaterLooks::new) })
            }
            Err(reason) => Err(reason.to_string()),
        };
        Ok(Self { entry, timing: Timing::default(), tempo, active })
    }

    /// The first value at or after `position` that it will look at.
    pub(super) fn next_wanted(&self, position: u64) -> Option<u64> {
        let active = self.active.as_ref().ok()?;
        let own = active.schedule.next_window(position).filter(|_| !active.look.check.is_sated());
        let later = active.later.as_ref().map(|later| later.window(position));
        own.into_iter().chain(later).map(|window| window.start.max(position)).min()
    }

    pub(super) fn has_own_end(&self) -> bool {
        let Ok(active) = &self.active else { return true };
        active.later.is_none() && (active.schedule.ends() || active.look.check.has_own_end())
    }

    /// Passes on what the budget allows of a block that begins at `start`.
    pub(super) fn feed(&mut self, block: &Block, start: u64) {
        let Ok(Active { lens, look, schedule, seen_until, later }) = &mut self.active else { return };
        let (mut position, end) = (start, start + block.len() as u64);
        while let Some(window) = schedule.next_window(position).filter(|window| window.start < end) {
            if look.check.is_sated() {
                break;
            }
            if *seen_until < window.start {
                look.check.mind_gap(look.viewer.values_within(window.start - *seen_until));
            }
            position = window.end.min(end);
            *seen_until = position;
            look.feed(block, start, window);
        }
        if let Some(later) = later {
            later.feed(lens, block, start);
        }
    }

    /// Only for a view that blocks work out themselves: any other has a state of its own.
    pub(super) fn preview(&self) -> Option<Preview> {
        let Active { lens, look, schedule, seen_until, .. } = self.active.as_ref().ok()?;
        let is_packed = lens.view.0 == [Step::Pack(32)];
        let groundwork = (is_packed || lens.view.0.is_empty()).then(|| look.check.groundwork())??;
        Some(Preview { groundwork, schedule: *schedule, seen_until: *seen_until, is_packed })
    }

    pub(super) fn alarms(&self) -> u64 {
        self.active.as_ref().map_or(0, |active| active.look.check.alarms())
    }

    /// The results so far, with amounts in the source's values, of which `read` have gone by.
    pub(super) fn testimony(&mut self, read: u64) -> Testimony<'b> {
        let entry = self.entry;
        let active = match &mut self.active {
            Ok(active) => active,
            Err(reason) => {
                let outcomes = Outcome::only(Err(Skip::NotApplicable(reason.clone())));
                return Testimony { entry, view: entry.view.clone(), outcomes };
            }
        };
        let started = Instant::now();
        let mut outcomes = active.look.outcomes();
        self.timing.judging += started.elapsed();
        let viewer = &active.look.viewer;
        for outcome in &mut outcomes {
            match &mut outcome.result {
                Ok(Finding { values, start, .. }) => {
                    (*values, *start) = (viewer.source_values_used(*values).min(read), active.schedule.start());
                }
                Err(skip) => {
                    let Skip::Needs(values) = *skip else { continue };
                    let needed = viewer.source_values_needed(values);
                    let too_small =
                        || Skip::NotApplicable(format!("needs {} values, more than its budget", grouped(needed)));
                    *skip = active.schedule.length_for(needed).map_or_else(too_small, Skip::Needs);
                }
            }
        }
        outcomes.extend(active.later.as_ref().map_or(Vec::new(), |later| later.outcomes(&outcomes)));
        Testimony { entry, view: active.lens.view.clone(), outcomes }
    }

    pub(super) fn memory(&self) -> u64 {
        self.active.as_ref().map_or(0, |active| active.look.check.memory() as u64)
    }

    pub(super) fn shrink(&mut self) -> bool {
        self.resize(|check| check.shrink())
    }

    pub(super) fn grow(&mut self) -> bool {
        self.resize(|check| check.grow())
    }

    fn resize(&mut self, change: impl FnOnce(&mut dyn Check) -> bool) -> bool {
        let Ok(active) = &mut self.active else { return false };
        let changed = change(active.look.check.as_mut());
        active.schedule = schedule(self.entry, &active.lens, &active.look, self.tempo);
        changed
    }

    /// Before any data: undoes all shrinking.
    pub(super) fn restore(&mut self) -> Result<()> {
        if let Ok(active) = &mut self.active {
            active.look = active.lens.look()?;
            active.schedule = schedule(self.entry, &active.lens, &active.look, self.tempo);
        }
        Ok(())
    }

    pub(super) fn disable(&mut self, reason: String) {
        self.active = Err(reason);
    }
}
