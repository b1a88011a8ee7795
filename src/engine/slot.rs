//! A test in a run: its view and its budget between it and the stream.

use crate::amount::grouped;
use crate::battery::Entry;
use crate::checks::{Check, Context, Finding, Outcome, Skip, Width};
use crate::error::Result;
use crate::source::{Block, SourceInfo, Step, Units, Viewer};

pub(super) struct Slot<'b> {
    pub entry: &'b Entry,
    /// Or why the test cannot run at all.
    active: Result<Active, String>,
}

struct Active {
    check: Box<dyn Check>,
    context: Context,
    viewer: Viewer,
    /// Where the last values it saw ended.
    seen_until: u64,
    /// The last results, while no new values have come.
    cached: Option<Vec<Outcome>>,
}

impl<'b> Slot<'b> {
    pub(super) fn new(entry: &'b Entry, source: &SourceInfo, alpha: Option<f64>, finite: bool) -> Result<Self> {
        let mut viewer = match Viewer::new(&entry.view, source.range) {
            Ok(viewer) => viewer,
            Err(reason) => return Ok(Self { entry, active: Err(reason.to_string()) }),
        };
        let bits = viewer.range().width();
        let suits = match entry.descriptor.width {
            Width::Any => true,
            Width::AtLeast(least) => bits >= least,
            Width::UpTo32From(least) => (least..=32).contains(&bits),
            Width::Full => bits == 32 || bits == 64,
            Width::Exactly32 => bits == 32,
        };
        if !suits {
            viewer.push(Step::Pack(32))?;
        }
        let units = if suits && entry.view.0.is_empty() { source.units } else { Units::Integers };
        let context = Context { range: viewer.range(), units, alpha, finite };
        let check = (entry.descriptor.build)(&entry.params, &context).map_err(|error| error.at(&entry.label))?;
        Ok(Self { entry, active: Ok(Active { check, context, viewer, seen_until: 0, cached: None }) })
    }

    /// Whether it will look at any value at or after `position` and before `end`.
    pub(super) fn wants(&self, position: u64, end: u64) -> bool {
        self.active.as_ref().is_ok_and(|active| !active.check.is_sated())
            && self.entry.budget.next_window(position).is_some_and(|window| window.start < end)
    }

    pub(super) fn has_own_end(&self) -> bool {
        let budget = self.entry.budget;
        (budget.values < u64::MAX && budget.share == 0.0)
            || self.active.as_ref().map_or(true, |active| active.check.has_own_end())
    }

    /// Passes on what the budget allows of a block that begins at `start`.
    pub(super) fn feed(&mut self, block: &Block, start: u64) {
        let Ok(active) = &mut self.active else { return };
        let (mut position, end) = (start, start + block.len() as u64);
        while let Some(window) = self.entry.budget.next_window(position).filter(|window| window.start < end) {
            if active.seen_until < window.start {
                active.check.mind_gap(active.viewer.values_within(window.start - active.seen_until));
            }
            position = window.end.min(end);
            active.seen_until = position;
            if (window.start, position) == (start, end) {
                active.feed(block);
            } else {
                active.feed(&block.part((window.start - start) as usize..(position - start) as usize));
            }
        }
    }

    /// The results so far, with amounts in the source's values, of which `read` have gone by.
    pub(super) fn outcomes(&mut self, read: u64) -> Vec<Outcome> {
        let active = match &mut self.active {
            Ok(active) => active,
            Err(reason) => return Outcome::only(Err(Skip::NotApplicable(reason.clone()))),
        };
        let in_source_values = |outcome: &Outcome| {
            let result = match outcome.result.clone() {
                Ok(finding) => {
                    Ok(Finding { values: active.viewer.source_values_used(finding.values).min(read), ..finding })
                }
                Err(Skip::Needs(values)) => {
                    let needed = active.viewer.source_values_needed(values);
                    let too_small =
                        || Skip::NotApplicable(format!("needs {} values, more than its budget", grouped(needed)));
                    Err(self.entry.budget.length_for(needed).map_or_else(too_small, Skip::Needs))
                }
                Err(other) => Err(other),
            };
            Outcome::new(outcome.name.clone(), result)
        };
        active.cached.get_or_insert_with(|| active.check.outcomes()).iter().map(in_source_values).collect()
    }

    pub(super) fn memory(&self) -> u64 {
        self.active.as_ref().map_or(0, |active| active.check.memory() as u64)
    }

    pub(super) fn shrink(&mut self) -> bool {
        self.active.as_mut().is_ok_and(|active| active.check.shrink())
    }

    /// Before any data: undoes all shrinking.
    pub(super) fn restore(&mut self) -> Result<()> {
        if let Ok(active) = &mut self.active {
            active.check = (self.entry.descriptor.build)(&self.entry.params, &active.context)?;
        }
        Ok(())
    }

    pub(super) fn disable(&mut self, reason: String) {
        self.active = Err(reason);
    }
}

impl Active {
    fn feed(&mut self, block: &Block) {
        let viewed = self.viewer.apply(block);
        let block = viewed.as_ref().unwrap_or(block);
        if block.len() > 0 && !self.check.is_sated() {
            self.check.feed(block);
            self.cached = None;
        }
    }
}
