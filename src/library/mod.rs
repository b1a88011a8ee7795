//! The library's way in, which joins the three stages: test, explain and write.

mod open;

use crate::engine::Run;
use crate::error::Result;
use crate::report::Report;
use crate::source::Source;

impl Run<'_> {
    /// Tests the source.
    ///
    /// # Errors
    /// If an option is out of range, or the source cannot be read to its end.
    pub fn test(&self, mut source: Source) -> Result<Report> {
        self.observed(&mut source, |_| {})?.unless_cut_short().map(Report::of)
    }
}
