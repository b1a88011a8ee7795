//! A test at work behind its view.

use crate::battery::Entry;
use crate::checks::{Check, Context, Outcome, Width};
use crate::error::Result;
use crate::source::{Block, Range, SourceInfo, Step, Units, View, Viewer};

/// All that it takes to start a test on one source.
pub(super) struct Lens<'b> {
    entry: &'b Entry,
    /// The entry's view, and then any repacking that the test needs.
    pub view: View,
    source_range: Range,
    context: Context,
}

pub(super) struct Look {
    pub check: Box<dyn Check>,
    pub viewer: Viewer,
    /// The last results, while no new values have come.
    cached: Option<Vec<Outcome>>,
}

impl<'b> Lens<'b> {
    /// Fails if the entry's view does not apply to the source.
    pub(super) fn new(entry: &'b Entry, source: &SourceInfo, alpha: Option<f64>, finite: bool) -> Result<Self> {
        let mut view = entry.view.clone();
        let bits = Viewer::new(&view, source.range)?.range().width();
        let suits = match entry.descriptor.width {
            Width::Any => true,
            Width::AtLeast(least) => bits >= least,
            Width::UpTo32From(least) => (least..=32).contains(&bits),
            Width::Full => bits == 32 || bits == 64,
            Width::Exactly32 => bits == 32,
        };
        if !suits {
            view.0.push(Step::Pack(32));
        }
        let units = if view.0.is_empty() { source.units } else { Units::Integers };
        let context = Context { range: Viewer::new(&view, source.range)?.range(), units, alpha, finite };
        Ok(Self { entry, view, source_range: source.range, context })
    }

    pub(super) fn look(&self) -> Result<Look> {
        let check = (self.entry.descriptor.build)(&self.entry.params, &self.context);
        let check = check.map_err(|error| error.at(&self.entry.label))?;
        Ok(Look { check, viewer: Viewer::new(&self.view, self.source_range)?, cached: None })
    }
}

impl Look {
    /// Takes the part of a block, which begins at `start`, that lies in `window`.
    pub(super) fn feed(&mut self, block: &Block, start: u64, window: std::ops::Range<u64>) {
        let (from, to) = (window.start.max(start) - start, (window.end - start).min(block.len() as u64));
        if self.viewer.keeps_every_value() && !self.check.is_sated() && self.check.takes_count(to - from) {
            self.cached = None;
            return;
        }
        let part = ((from, to) != (0, block.len() as u64)).then(|| block.part(from as usize..to as usize));
        let block = part.as_ref().unwrap_or(block);
        let shared = self.viewer.shared(block);
        let viewed = if shared.is_some() { None } else { self.viewer.apply(block) };
        let block = shared.or(viewed.as_ref()).unwrap_or(block);
        if block.len() > 0 && !self.check.is_sated() {
            self.check.feed(block);
            self.cached = None;
        }
    }

    /// With amounts in the values of the view.
    pub(super) fn outcomes(&mut self) -> Vec<Outcome> {
        self.cached.get_or_insert_with(|| self.check.outcomes()).clone()
    }
}
