//! The test of mixers, and what callers can ask of its report.

use crate::error::Result;
use crate::mixer::{Mixer, MixerResult, MixerRun};
use crate::report::MixerReport;
use crate::results::Verdict;
use crate::source::Stop;

impl Default for MixerRun {
    fn default() -> Self {
        Self { limit: Self::DEFAULT_LIMIT, is_exact: false, keeps_going: false, threads: None }
    }
}

impl MixerRun {
    /// Samples the avalanche, and tests each mixer until one of its patterns fails or all reach the limit.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tests up to this many bytes of each pattern, rounded down to a power of two.
    pub fn limit(self, bytes: u64) -> Self {
        Self { limit: bytes, ..self }
    }

    /// Counts the avalanche on all inputs. Every mixer must then have 32 bits.
    pub fn exact(self) -> Self {
        Self { is_exact: true, ..self }
    }

    /// Tests each pattern until it fails itself.
    pub fn keep_going(self) -> Self {
        Self { keeps_going: true, ..self }
    }

    /// Uses this many threads, and not one for each core. The results are the same.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Tests each mixer in turn.
    ///
    /// # Errors
    /// If there is no mixer, an option does not suit one, or one gives two outputs for the same input.
    pub fn test(&self, mixers: &[Mixer]) -> Result<MixerReport> {
        Ok(MixerReport { mixers: self.ranked(mixers, &Stop::default(), &|_| {})?, command: None })
    }
}

impl MixerReport {
    /// The worst of the mixers' verdicts.
    pub fn verdict(&self) -> Verdict {
        let is_given = |&verdict: &Verdict| self.mixers.iter().any(|mixer| mixer.verdict() == verdict);
        [Verdict::Fail, Verdict::Inconclusive, Verdict::Suspect].into_iter().find(is_given).unwrap_or(Verdict::Pass)
    }

    /// Whether every verdict is [`Verdict::Pass`] or [`Verdict::Suspect`], which a random function all but always gets.
    pub fn passed(&self) -> bool {
        matches!(self.verdict(), Verdict::Pass | Verdict::Suspect)
    }

    /// By the data that their worst pattern survives, the best first.
    pub fn mixers(&self) -> &[MixerResult] {
        &self.mixers
    }
}
