//! Tells whether random numbers can be trusted.
//!
//! Make a [`Source`] from a `rand_core` generator, a closure, a slice or a reader, and [`Run`] a [`Battery`] on it:
//!
//! ```
//! use rngbattery::{Battery, Run, Source};
//! # use rand_core::SeedableRng;
//! # let my_rng = rand_chacha::ChaCha20Rng::seed_from_u64(1);
//!
//! let report = Run::new(&Battery::load("quick")?).test(Source::from_rng(my_rng))?;
//! assert!(report.passed(), "{report}");
//! # Ok::<(), rngbattery::Error>(())
//! ```
//!
//! A sound source fails in under one run in a million, so the assertion does not flake. When it does fail, the
//! [`Report`] names the flaw:
//!
//! ```
//! use rngbattery::{Battery, Run, Source, Status, Verdict};
//!
//! let mut x = 1u32;
//! let xorshift = Source::from_fn(|| {
//!     x ^= x << 13;
//!     x ^= x >> 17;
//!     x ^= x << 5;
//!     x
//! });
//! let battery = Battery::from_tests(["linear-complexity", "chi-square:bins=64"])?;
//! let report = Run::new(&battery).count(4096).test(xorshift)?;
//!
//! assert_eq!(report.verdict(), Verdict::Fail);
//! assert_eq!(report.results()[0].status(), Status::Fail);
//! assert_eq!(report.results()[0].note(), "bit 0 follows a linear recurrence of degree 32");
//! # Ok::<(), rngbattery::Error>(())
//! ```
//!
//! An [`Input`] is a file or a reader with the command line's options, such as a [`Distribution`], and can be cancelled.
//! [`Entropy`] assesses raw noise. A [`Set`] is many streams, such as those of parallel workers.
//! A [`MixerRun`] tests and ranks hash finalisers.
//!
//! The library never prints or exits. With `default-features = false` it leaves out the command line and its
//! dependencies. The tests are heavy numerical code, so optimise them in your test builds too:
//!
//! ```toml
//! [profile.dev.package."*"]
//! opt-level = 3
//! ```

#![deny(unsafe_code)]
#![warn(missing_docs)]

// Without the command line, its own modules are left out. An item elsewhere that only it uses says so by expecting
// `dead_code`, which also covers all that the item needs, and fails once the library uses it too.
mod battery;
#[cfg(feature = "cli")]
mod campaign;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diagnosis;
mod engine;
mod entropy;
mod generators;
mod input;
mod library;
mod mixer;
#[cfg(feature = "cli")]
mod plugin;
mod report;
mod results;
mod sets;
mod state;
mod system;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
#[cfg(feature = "cli")]
mod theory;
#[cfg(feature = "cli")]
mod vectors;
mod yaml;

#[cfg(feature = "cli")]
use rngbattery_core::apps;
use rngbattery_core::{checks, error, machine, notation, shapes, source, stats, variates};

pub use battery::Battery;
pub use diagnosis::Severity;
pub use engine::Run;
pub use error::Error;
pub use library::{Cause, Distribution, Entropy, EntropyEstimate, Input, MemberReport, Progress, Set, Source, Value};
pub use mixer::{Mixer, MixerResult, MixerRun};
pub use report::{MixerReport, Report, SetEstimate, SetReport};
pub use results::{Status, TestResult, Verdict};
