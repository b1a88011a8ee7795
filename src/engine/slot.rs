//! A test in a run: its budget between it and the stream.

use super::later::LaterLooks;
use super::look::{Lens, Look};
use crate::battery::Entry;
use crate::checks::{Finding, Outcome, Skip};
use crate::error::Result;
use crate::notation::amount::grouped;
use crate::source::{Block, SourceInfo, View};

pub(super) struct Slot<'b> {
    pub entry: &'b Entry,
    /// Or why the test cannot run at all.
    active: Result<Active<'b>, String>,
}

struct Active<'b> {
    lens: Lens<'b>,
    look: Look,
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

impl<'b> Slot<'b> {
    pub(super) fn new(entry: &'b Entry, source: &SourceInfo, alpha: Option<f64>, finite: bool) -> Result<Self> {
        let active = match Lens::new(entry, source, alpha, finite) {
            Ok(lens) => Ok(Active { look: lens.look()?, lens, seen_until: 0, later: entry.again.map(LaterLooks::new) }),
            Err(reason) => Err(reason.to_string()),
        };
        Ok(Self { entry, active })
    }

    /// Whether it will look at any value at or after `position` and before `end`.
    pub(super) fn wants(&self, position: u64, end: u64) -> bool {
        let Ok(active) = &self.active else { return false };
        let is_in_budget = || self.entry.budget.next_window(position).is_some_and(|window| window.start < end);
        (!active.look.check.is_sated() && is_in_budget())
            || active.later.as_ref().is_some_and(|later| later.wants(position, end))
    }

    pub(super) fn has_own_end(&self) -> bool {
        let Ok(active) = &self.active else { return true };
        let budget = self.entry.budget;
        active.later.is_none() && ((budget.values < u64::MAX && budget.share == 0.0) || active.look.check.has_own_end())
    }

    /// Passes on what the budget allows of a block that begins at `start`.
    pub(super) fn feed(&mut self, block: &Block, start: u64) {
        let Ok(Active { lens, look, seen_until, later }) = &mut self.active else { return };
        let (mut position, end) = (start, start + block.len() as u64);
        while let Some(window) = self.entry.budget.next_window(position).filter(|window| window.start < end) {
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
        let mut outcomes = active.look.outcomes();
        let viewer = &active.look.viewer;
        for outcome in &mut outcomes {
            match &mut outcome.result {
                Ok(Finding { values, start, .. }) => {
                    (*values, *start) = (viewer.source_values_used(*values).min(read), entry.budget.start);
                }
                Err(skip) => {
                    let Skip::Needs(values) = *skip else { continue };
                    let needed = viewer.source_values_needed(values);
                    let too_small =
                        || Skip::NotApplicable(format!("needs {} values, more than its budget", grouped(needed)));
                    *skip = entry.budget.length_for(needed).map_or_else(too_small, Skip::Needs);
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
        self.active.as_mut().is_ok_and(|active| active.look.check.shrink())
    }

    /// Before any data: undoes all shrinking.
    pub(super) fn restore(&mut self) -> Result<()> {
        if let Ok(active) = &mut self.active {
            active.look = active.lens.look()?;
        }
        Ok(())
    }

    pub(super) fn disable(&mut self, reason: String) {
        self.active = Err(reason);
    }
}
