//! The statistical tests. Each is one file with a [`Descriptor`], and one line in its family's list.

#[cfg(any(test, feature = "testing"))]
pub mod calibration;
pub(crate) mod classical;
mod clue;
pub(crate) mod diehard;
pub(crate) mod everyday;
pub mod fips;
mod flaw;
pub(crate) mod hardware;
mod inapplicable;
pub mod kernels;
#[cfg(test)]
mod margins;
pub mod nist;
mod outcome;
pub(crate) mod structure;
mod tail_kinds;

pub use clue::{BitPair, Clue, Repeat, Rule, RuleForm, SPARSE_VALUES};
pub use flaw::Flaw;
pub use outcome::{Finding, Outcome, Skip};
pub use structure::drawn::values::{are_codes, values_to_rule_out};

use crate::error::Result;
use crate::notation::params::{Param, Params};
use crate::prelude::*;
use crate::source::{Block, Range, Units};
use crate::state::State;

/// The tests of this module, by family. The battery's registry adds the applications.
pub const FAMILIES: [(&str, &[&Descriptor]); 7] = [
    ("classical", classical::TESTS),
    ("structure", structure::TESTS),
    ("hardware", hardware::TESTS),
    ("everyday", everyday::TESTS),
    ("nist", nist::TESTS),
    ("diehard", diehard::TESTS),
    ("fips", fips::TESTS),
];

/// A test at work: an accumulator over the stream.
///
/// Its results may depend only on the values fed, not on where blocks end or how often results were asked for.
/// Its memory is bounded, whatever the stream's length.
pub trait Check: Send {
    /// Takes the next values: at least one, and any number.
    fn feed(&mut self, block: &Block);

    /// The results so far, with the same names in the same order every time, even before any data.
    fn outcomes(&mut self) -> Vec<Outcome>;

    /// Lists all that it has gathered, for saving, restoring and merging. It leaves out what `build` gave it, and what
    /// it can work out again.
    fn state(&mut self, state: &mut State);

    /// What its state means together with that of another stretch.
    fn merging(&self) -> Merging;

    /// Before it is pooled with another stream: counts what it has put off, such as a round that is not full. It is not
    /// fed again, but may be closed again.
    fn close(&mut self) {}

    /// Offers the next values by their number alone, which spares making a view of them. Says whether that will do.
    fn takes_count(&mut self, _values: u64) -> bool {
        false
    }

    /// This many values were left out before the next block. Joining across a gap is sound, so most tests ignore it.
    /// A test that merges exactly is not told: what it carries is cleared instead.
    fn mind_gap(&mut self, _values: u64) {}

    /// For a heavy test that runs in order: the part of [`Check::feed`] that other threads may do ahead.
    fn groundwork(&self) -> Option<Groundwork> {
        None
    }

    /// How many values in a row it needs for its full power, if that can pass a few thousand.
    fn shortest_run(&self) -> u64 {
        1
    }

    /// How often it has seen something that a sound source all but never shows, if it looks for such things.
    /// The run keeps the values there.
    fn alarms(&self) -> Option<u64> {
        None
    }

    /// Whether more data would change nothing.
    fn is_sated(&self) -> bool {
        false
    }

    /// Whether any stream at all will sate it in the end. If every test says so, a run needs no size.
    fn has_own_end(&self) -> bool {
        false
    }

    /// The most bytes it will ever hold, if that can pass a mebibyte.
    fn memory(&self) -> usize {
        0
    }

    /// Before any data: gives up some power to halve [`Check::memory`], if it can.
    fn shrink(&mut self) -> bool {
        false
    }

    /// Before any data: doubles [`Check::memory`] for more power, if it can.
    fn grow(&mut self) -> bool {
        false
    }
}

/// What a test makes of several stretches that were tested apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Merging {
    /// It keeps whole-number counts over frames of `frame` values, and each frame's counts depend only on that frame and
    /// the `history` values before it. The segments of a stream can then be counted in any order, with exactly the same
    /// result. It is never sated, and must allow for having been started afresh any number of times.
    Exact { frame: u64, history: u64 },
    /// It needs a stream's values in order, but the counts of separate streams add up.
    Pooled,
    /// It has nothing to add up. The most significant of the findings stands, corrected for their number.
    Strongest,
}

impl Merging {
    /// For a test that counts each value by itself.
    pub(crate) const EACH_VALUE: Self = Self::Exact { frame: 1, history: 0 };
}

/// Calls [`Block::prepare`] with the recipe that the test expects to want. A wrong guess costs only time.
pub type Groundwork = Box<dyn Fn(&Block, Lead) + Send + Sync>;

/// The values between those that a test had when it gave its groundwork, and the block at hand.
#[derive(Debug, Clone, Copy)]
pub struct Lead {
    pub seen: u64,
    pub skipped: u64,
}

/// What a test knows of the run.
#[derive(Debug, Clone, Copy)]
pub struct Context {
    /// Of the values it will be fed, after any view.
    pub range: Range,
    /// How to name one of those values.
    pub units: Units,
    /// The level in textbook mode, where uniforms are at face value and small samples get a note, not a skip.
    pub alpha: Option<f64>,
    /// The stream is known to end: it is a file, or the user set its length.
    pub finite: bool,
}

/// The word width that a test needs. Other widths are repacked into 32-bit words for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Width {
    Any,
    AtLeast(u32),
    /// From this many bits to 32.
    UpTo32From(u32),
    /// 32 or 64 bits.
    Full,
    Exactly32,
}

/// Makes a test. It refuses only parameters that contradict each other, and does little work until fed.
pub(crate) type Build = fn(&Params, &Context) -> Result<Box<dyn Check>>;

/// All that `list`, `explain`, battery validation and calibration know of a test.
#[derive(Debug)]
pub struct Descriptor {
    pub name: &'static str,
    /// What it finds, in at most 52 characters.
    pub summary: &'static str,
    /// The statistic, its null distribution and the data it needs. Blank lines part paragraphs.
    pub about: &'static str,
    /// Where it was published, or that it is our own, in whole sentences.
    pub reference: &'static str,
    pub params: &'static [Param],
    pub width: Width,
    /// Parameters to calibrate, each with a number of 32-bit values at which nothing is skipped.
    pub samples: &'static [(&'static str, u64)],
    pub build: Build,
}
