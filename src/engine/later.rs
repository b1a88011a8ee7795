//! Fresh looks at the end of each doubling, for a test that otherwise sees only the start of the stream.

use std::ops::Range;

use super::look::{Lens, Look};
use crate::checks::{Finding, Outcome, Skip};
use crate::source::Block;

/// The first look ends where the stream is this many looks long.
const FIRST_AT: u64 = 8;

pub(super) struct LaterLooks {
    /// Values in each look.
    length: u64,
    current: Option<Look>,
    done: usize,
    /// For each of the test's results, the most significant so far.
    strongest: Vec<Outcome>,
}

impl LaterLooks {
    pub(super) fn new(length: u64) -> Self {
        Self { length, current: None, done: 0, strongest: Vec::new() }
    }

    /// The first look that ends after `position`.
    pub(super) fn window(&self, position: u64) -> Range<u64> {
        let end =
            (position + 1).max(FIRST_AT.saturating_mul(self.length)).checked_next_power_of_two().unwrap_or(u64::MAX);
        end - self.length..end
    }

    pub(super) fn feed(&mut self, lens: &Lens, block: &Block, start: u64) {
        let (mut window, end) = (self.window(start), start + block.len() as u64);
        while window.start < end {
            let mut look = self.current.take().unwrap_or_else(|| lens.look().expect("the first look was built alike"));
            look.feed(block, start, window.clone());
            if window.end > end {
                self.current = Some(look);
                return;
            }
            self.record(look, window.start);
            window = self.window(window.end);
        }
    }

    fn record(&mut self, mut look: Look, start: u64) {
        self.done += 1;
        for (index, Outcome { name, result }) in look.outcomes().into_iter().enumerate() {
            let result = match result {
                Ok(finding) => Ok(Finding { start, values: look.viewer.source_values_used(finding.values), ..finding }),
                Err(_) => Err(Skip::NotApplicable("too few values in each later look".into())),
            };
            let tail =
                |result: &Result<Finding, Skip>| result.as_ref().map_or(1.0, |finding| finding.significance.tail.ln());
            match self.strongest.get_mut(index) {
                Some(best) if tail(&result) < tail(&best.result) => best.result = result,
                Some(_) => {}
                None => self.strongest.push(Outcome::new(name, result)),
            }
        }
    }

    /// One for each of the results of the first look.
    pub(super) fn outcomes(&self, first: &[Outcome]) -> Vec<Outcome> {
        let later = |(index, first): (usize, &Outcome)| {
            let best =
                self.strongest.get(index).map_or(Err(Skip::Needs(self.window(0).end)), |best| best.result.clone());
            let corrected =
                best.map(|finding| Finding { significance: finding.significance.best_of(self.done), ..finding });
            Outcome::new(format!("{} later", first.name).trim_start(), corrected)
        };
        first.iter().enumerate().map(later).collect()
    }
}
