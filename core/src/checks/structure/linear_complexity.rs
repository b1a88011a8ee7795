//! Finds the shortest linear recurrence behind each bit position, by the Berlekamp-Massey algorithm.
//!
//! The statistic is the degree of that recurrence. Its exact distribution for random bits is from
//! Rueppel (1986).

use core::f64::consts::LN_2;

use super::drawn::values::DrawnValues;
use crate::checks::kernels::{Head, bit_plane, boxed_for_width, linear_complexity};
use crate::checks::{Check, Clue, Descriptor, Finding, Flaw, Merging, Outcome, Skip, Width};
use crate::machine::parallel;
use crate::notation::params::{Kind, Param};
use crate::prelude::*;
use crate::source::{Block, Word};
use crate::state::State;
use crate::stats::{PValue, Significance, Tails, most_significant};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "linear-complexity",
    summary: "A bit that follows a linear recurrence",
    about: "Runs Berlekamp-Massey on the sequence of one bit position, for the lowest and highest bit or for all. A \
        random sequence of n bits has a complexity within a few of n/2, and its exact distribution is \
        known. The statistic is the most unusual complexity, corrected for the number of positions.\n\n\
        It finds a recurrence once it has a little over twice the degree. The cost is quadratic, so beyond 'length' \
        values the sequences grow only with the square root of the stream, up to 'longest'. It needs 32 values.\n\n\
        With bits=drawn it looks at the bit that survives when a generator's output is scaled or reduced to a range: \
        whether a value is in the upper half, and whether it is odd. It does the same for each decimal digit of a code, \
        and for the nibbles, base64 characters and words in a stream of bytes. It reads each such sequence forwards, \
        and backwards in small groups and batches. A recurrence that it finds is tried on up to 96 later bits, and \
        the statistic is its hits, which are exactly binomial. That needs 120 bits more than twice the degree.",
    reference: "Massey, 'Shift-register synthesis and BCH decoding', IEEE Transactions on \
        Information Theory 15 (1969). The distribution is from Rueppel, Analysis and Design \
        of Stream Ciphers (1986).",
    params: &[
        Param::new("bits", Kind::Choice(&["ends", "all", "drawn"]), "all", "the positions to test"),
        Param::new("length", Kind::Integer(32, 1 << 22), "2^17", "up to here, every value is used"),
        Param::new("longest", Kind::Integer(32, 1 << 22), "2^20", "the most values ever used, if above 'length'"),
    ],
    width: Width::Any,
    samples: &[("", 501), ("bits=ends,length=256", 4096), ("bits=drawn", 1000)],
    build: |params, context| {
        if params.text("bits") == "drawn" {
            return Ok(Box::new(DrawnValues::new(context, params.integer("longest"))));
        }
        let width = context.range.width();
        let wanted = |&bit: &u32| params.text("bits") == "all" || bit == 0 || bit == width - 1;
        let (positions, length) = ((0..width).filter(wanted).collect(), params.integer("length"));
        Ok(boxed_for_width!(
            width > 32,
            LinearComplexity::new(positions, length, params.integer::<u64>("longest").max(length))
        ))
    },
};

const LEAST_VALUES: u64 = 32;
/// The sum of the squared lengths per bit of the stream.
const WORK_PER_BIT: u64 = 12;

struct LinearComplexity<W> {
    positions: Vec<u32>,
    free_length: u64,
    longest: u64,
    head: Head<W>,
    values: u64,
    last: Option<Finding>,
}

/// The linear complexity of one bit position over `length` values.
#[derive(Debug)]
pub(crate) struct BitComplexity {
    pub bit: u32,
    pub complexity: u64,
    pub length: u64,
}

/// Of the 2^n sequences, 2^min(2L−1, 2n−2L) have complexity L > 0, so both tails are geometric sums.
pub(super) fn tails(complexity: u64, length: u64) -> Tails {
    let (l, n) = (complexity as f64, length as f64);
    let at_most = |l: f64| PValue::from_ln((2.0 * l + 1.0 - n) * LN_2 + ((1.0 + (-2.0 * l - 1.0).exp2()) / 3.0).ln());
    let at_least =
        |l: f64| PValue::from_ln((n + 2.0 - 2.0 * l) * LN_2 + ((1.0 - (2.0 * (l - n - 1.0)).exp2()) / 3.0).ln());
    if 2 * complexity <= length {
        Tails { lower: at_most(l), upper: if complexity == 0 { PValue::ONE } else { at_most(l - 1.0).complement() } }
    } else {
        Tails {
            lower: if complexity == length { PValue::ONE } else { at_least(l + 1.0).complement() },
            upper: at_least(l),
        }
    }
}

impl<W: Word> LinearComplexity<W> {
    fn new(positions: Vec<u32>, free_length: u64, longest: u64) -> Self {
        Self { positions, free_length, longest, head: Head::new(longest as usize), values: 0, last: None }
    }

    fn length(&self) -> u64 {
        let work = self.values.saturating_mul(WORK_PER_BIT * u64::from(W::BITS)) / self.positions.len() as u64;
        let affordable = 1 << work.isqrt().max(1).ilog2();
        self.free_length.max(affordable).min(self.longest).min(self.values)
    }

    fn finding(&mut self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, LEAST_VALUES)?;
        let length = self.length();
        if let Some(finding) = self.last.clone().filter(|finding| finding.values == length) {
            return Ok(finding);
        }
        let words = &self.head.words()[..length as usize];
        let measure = |&position: &u32| {
            let complexity = linear_complexity(&bit_plane(words, position), words.len()) as u64;
            ((position, complexity), Significance::exact(tails(complexity, length).two_sided()).conservative())
        };
        let measured = parallel::map(&self.positions, measure);
        let ((position, complexity), significance) =
            most_significant(measured).expect("there is at least one position");
        let evidence = BitComplexity { bit: position, complexity, length };
        let finding = Finding::new(complexity as f64, significance, length, Flaw::Linear, evidence)
            .with_clue(Clue::Linear { bit: position, complexity: complexity as usize });
        Ok(self.last.insert(finding).clone())
    }
}

impl<W: Word> Check for LinearComplexity<W> {
    fn feed(&mut self, block: &Block) {
        self.values += block.len() as u64;
        if !self.head.is_full() {
            self.head.extend(block.words());
        }
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn state(&mut self, state: &mut State) {
        state.carry(&mut self.values);
        state.carry(&mut self.head);
    }

    fn merging(&self) -> Merging {
        Merging::Strongest
    }

    fn is_sated(&self) -> bool {
        self.length() == self.longest
    }

    fn memory(&self) -> usize {
        self.head.memory()
    }

    fn shrink(&mut self) -> bool {
        let can = self.longest > self.free_length;
        if can {
            *self = Self::new(self.positions.clone(), self.free_length, (self.longest / 2).max(self.free_length));
        }
        can
    }
}
