//! What callers can ask of a report, beyond its verdict and results.

use super::Cause;
use crate::report::{Report, html};
use crate::results::Ending;

impl Report {
    /// Why the source failed, the main cause first. Any other verdict has none.
    pub fn causes(&self) -> Vec<Cause> {
        self.diagnosis.causes.iter().map(Cause::new).collect()
    }

    /// What the user should know about how the input was read.
    pub fn warnings(&self) -> &[String] {
        &self.found.warnings
    }

    /// Whether it was cancelled or ran out of time, so that the verdict is on the values read by then.
    pub fn was_stopped(&self) -> bool {
        matches!(self.found.ending, Ending::Interrupted | Ending::TimeUp)
    }

    /// The self-contained page that `rngbattery run --html` writes.
    pub fn to_html(&self) -> String {
        html::run_page(self)
    }
}
