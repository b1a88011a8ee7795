//! Tests of a mixer, such as the finaliser of a hash: its avalanche, and what it makes of regular inputs.

pub(crate) mod avalanche;
mod function;
pub(crate) mod patterns;
mod streams;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use rngbattery_core::pass::Judge;

pub use function::Mixer;
pub(crate) use streams::PatternResult;

use crate::battery::Thresholds;
use crate::error::{Result, bail};
use crate::notation::amount::byte_size;
use crate::results::{Status, Verdict};
use crate::source::{Stop, Word};
use avalanche::Avalanche;
use patterns::Pattern;
use streams::{FEWEST_VALUES, Streams};

/// What is being worked on.
#[derive(Debug, Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) enum Progress<'a> {
    Avalanche { mixer: &'a str },
    Patterns { mixer: &'a str, bytes: u64 },
}

/// Tests [`Mixer`]s and ranks them, as `rngbattery mixer` does.
///
/// ```
/// use rngbattery::{Mixer, MixerRun, Verdict};
///
/// let one_round = Mixer::from_fn64("one round", |x| (x ^ x >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93));
/// let report = MixerRun::new().limit(1 << 16).test(&[one_round])?;
/// assert_eq!(report.verdict(), Verdict::Fail);
/// assert_eq!(report.mixers()[0].survived(), 0);
/// # Ok::<(), rngbattery::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct MixerRun {
    /// In bytes.
    pub(crate) limit: u64,
    pub(crate) is_exact: bool,
    pub(crate) keeps_going: bool,
    pub(crate) threads: Option<usize>,
}

/// What was found of one [`Mixer`].
#[derive(Debug, Clone)]
pub struct MixerResult {
    pub(crate) name: String,
    pub(crate) bits: u32,
    pub(crate) keeps_zero: bool,
    pub(crate) avalanche: Avalanche,
    /// Of the matrix's worst cell, and of the two output bits that are least independent.
    pub(crate) avalanche_status: Status,
    pub(crate) independence_status: Status,
    /// The weakest first.
    pub(crate) patterns: Vec<PatternResult>,
    /// The bytes of each pattern that the run was to test.
    pub(crate) limit: u64,
}

impl MixerRun {
    pub(crate) const DEFAULT_LIMIT: u64 = 4 << 20;

    /// The results, the best first. A stop ends the patterns where they are.
    pub(crate) fn ranked(
        &self,
        mixers: &[Mixer],
        stop: &Stop,
        watch: &(dyn Fn(Progress) + Sync),
    ) -> Result<Vec<MixerResult>> {
        if mixers.is_empty() {
            bail!("there is no mixer to test");
        }
        let pool = crate::engine::pool(self.threads, usize::MAX)?;
        mixers.iter().try_for_each(|mixer| self.check(mixer).map_err(|error| error.at(&mixer.name)))?;
        let test = |mixer: &Mixer| match mixer.word.is_wide() {
            true => self.test_one::<u64>(mixer, stop, watch),
            false => self.test_one::<u32>(mixer, stop, watch),
        };
        let mut results: Vec<MixerResult> = pool.install(|| mixers.iter().map(test).collect());
        results.sort_by(MixerResult::best_first);
        Ok(results)
    }

    fn check(&self, mixer: &Mixer) -> Result<()> {
        let least = FEWEST_VALUES * u64::from(mixer.word.width() / 8);
        if self.limit < least {
            bail!("the limit must be at least {}, not {}", byte_size(least), byte_size(self.limit));
        }
        if self.is_exact && mixer.word.is_wide() {
            bail!("it has 64 bits, and the exact avalanche tries every input, which takes a function of 32");
        }
        match mixer.word.is_wide() {
            true => check_is_function::<u64>(mixer),
            false => check_is_function::<u32>(mixer),
        }
    }

    fn test_one<W: Word>(&self, mixer: &Mixer, stop: &Stop, watch: &(dyn Fn(Progress) + Sync)) -> MixerResult {
        let word_bytes = size_of::<W>() as u64;
        let limit = 1 << (self.limit / word_bytes).ilog2().min(W::BITS).min(56);
        watch(Progress::Avalanche { mixer: &mixer.name });
        let mut avalanche = Avalanche::sampled::<W>(mixer, limit * word_bytes);
        if self.is_exact {
            avalanche.make_exact(mixer, stop);
        }

        // The patterns and the two results of the avalanche share the chance of a false alarm equally.
        let patterns = Pattern::all(W::BITS);
        let (Thresholds { fail, suspect }, shares) = (Thresholds::default(), patterns.len() as f64 + 2.0);
        let thresholds = Thresholds { fail: fail / shares, suspect: suspect / shares };
        let judge = Judge { thresholds, has_checkpoints: true, ..Judge::default() };

        let streams = Streams { mixer, judge: &judge, limit, keeps_going: self.keeps_going, stop, watch };
        let mut patterns = streams.test::<W>(&patterns);
        let weakness = |result: &PatternResult| if result.status() == Status::Fail { result.values } else { u64::MAX };
        patterns.sort_by(|a, b| weakness(a).cmp(&weakness(b)).then(a.ln_tail().total_cmp(&b.ln_tail())));
        MixerResult {
            name: mixer.name.clone(),
            bits: W::BITS,
            keeps_zero: mixer.images::<W>([0]) == [W::default()],
            avalanche_status: judge.corrected_status(avalanche.worst().significance().tail, 1),
            independence_status: judge.corrected_status(avalanche.least_independent.significance().tail, 1),
            avalanche,
            patterns,
            limit: limit * word_bytes,
        }
    }
}

/// A mixer with a state of its own would pass for a strong one.
fn check_is_function<W: Word>(mixer: &Mixer) -> Result<()> {
    let (forwards, backwards) = (mixer.images::<W>(0..1000), mixer.images::<W>((0..1000).rev()));
    if !forwards.iter().eq(backwards.iter().rev()) {
        bail!("it gave two outputs for one input, so it is no mixer; a generator with a state is tested by 'run'");
    }
    Ok(())
}

impl MixerResult {
    /// The name that the mixer was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The verdict on its avalanche and on all its patterns, corrected for their number.
    pub fn verdict(&self) -> Verdict {
        let statuses =
            self.patterns.iter().map(PatternResult::status).chain([self.avalanche_status, self.independence_status]);
        let has = |status| statuses.clone().any(|own| own == status);
        match () {
            () if has(Status::Fail) => Verdict::Fail,
            () if has(Status::Skipped) => Verdict::Inconclusive,
            () if has(Status::Suspect) => Verdict::Suspect,
            () => Verdict::Pass,
        }
    }

    /// The most bytes at which no pattern had failed.
    pub fn survived(&self) -> u64 {
        self.bytes(self.patterns.iter().map(|pattern| pattern.survived).min().unwrap_or(0))
    }

    /// The pattern that failed first, such as "bit-reversed counter rotated left by 5".
    pub fn worst_pattern(&self) -> Option<String> {
        self.first_failure().map(|result| result.pattern.to_string())
    }

    /// 1,000 times the root mean square of 2p − 1, where p is how often flipping an input bit flips an output bit.
    /// On the sample of a run with the default limit, even a random function has about 1.
    pub fn avalanche(&self) -> f64 {
        self.avalanche.bias()
    }

    pub(crate) fn first_failure(&self) -> Option<&PatternResult> {
        self.patterns.first().filter(|result| result.status() == Status::Fail)
    }

    pub(crate) fn bytes(&self, values: u64) -> u64 {
        values * u64::from(self.bits / 8)
    }

    /// How many patterns fail as soon as the first one does.
    pub(crate) fn first_failures(&self) -> usize {
        let is_as_weak =
            |other: &&PatternResult| other.status() == Status::Fail && other.values == self.patterns[0].values;
        self.patterns.iter().filter(is_as_weak).count()
    }

    /// Of two that survive as much, the better has the smaller share of its patterns failing after that.
    fn best_first(&self, other: &Self) -> Ordering {
        let rank = |result: &Self| (result.survived(), result.verdict() != Verdict::Fail);
        let failing = |result: &Self| result.first_failures() as f64 / result.patterns.len() as f64;
        (rank(other).cmp(&rank(self)))
            .then(failing(self).total_cmp(&failing(other)))
            .then(self.avalanche().total_cmp(&other.avalanche()))
    }
}
