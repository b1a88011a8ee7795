//! The ways to write down a ranking of mixers.

mod json;
#[cfg(feature = "cli")]
mod page;
#[cfg(feature = "cli")]
mod terminal;
mod wording;

use std::fmt;

use crate::mixer::MixerResult;

/// The results of a [`MixerRun`](crate::MixerRun). It prints as a summary fit for an assertion's message.
#[derive(Debug, Clone)]
pub struct MixerReport {
    /// The best first.
    pub(crate) mixers: Vec<MixerResult>,
    /// The command that repeats the run.
    pub(crate) command: Option<String>,
}

impl fmt::Display for MixerReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {}", self.verdict().to_string().to_uppercase(), self.summary())?;
        self.mixers.iter().try_for_each(|mixer| write!(out, "\n{}: {}", mixer.name, wording::summary(mixer)))
    }
}
