//! Searches for what tells a function of a counter from a random one: differential and integral distinguishers.
//!
//! The stream is cut into blocks, and the number of a block stands for the counter. Each of the three results has its
//! own file, which gives its null distribution.

pub(crate) mod pairing;
pub(crate) mod parities;
#[cfg(test)]
mod proofs;
pub(crate) mod runs;
mod search;
mod stretches;
pub(crate) mod weights;

use crate::checks::kernels::boxed_for_width;
use crate::checks::{Check, Descriptor, Merging, Outcome, Skip, Width};
use crate::error::bail;
use crate::notation::params::{AUTO, Kind, Param};
use crate::prelude::*;
use crate::source::{Block, Word};
use crate::state::State;
use parities::Parities;
use runs::Runs;
use search::Allowance;
use stretches::{SHORTEST, Stretches};
use weights::Weights;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "differential",
    summary: "A cipher or hash of a counter, with too few rounds",
    about: "Cuts the stream into blocks of every size up to 512 bits, and takes the number of a block for a counter. It \
        holds the beginning of the stream and one later stretch, and tests each stretch when that is complete.\n\n\
        'parity' pairs the blocks whose numbers differ in one bit or two, and takes their XOR and their arithmetic \
        difference. On the first pairs it counts every bit and every two bits of these, and grows the most lopsided \
        XORs to at most 6 bits. It then counts those on later pairs, where each count is exactly binomial. The \
        statistic is the root of the sum of their squared z scores. The search grows with the stream up to twice the \
        'stretch'.\n\n\
        'weight' counts the places where 64 bits of the stream differ in very few bits from those a power of two \
        earlier. The count is binomial at each distance, and bounded by Poisson's at all together.\n\n\
        'runs' looks for bits, and pairs of bits, whose XOR over each aligned run of 2^k blocks is 0, as it is where \
        their algebraic degree is below k. The statistic is their zeros in later runs, which is exactly binomial.\n\n\
        Each p-value is corrected for all that was tried. It needs 256 values, and 'parity' as many as pay for a search.",
    reference: "Our own search. The distinguishers are those of Langford and Hellman, 'Differential-linear \
        cryptanalysis', CRYPTO '94, and of Knudsen, 'Truncated and higher order differentials', FSE 1994.",
    params: &[
        Param::new("block", Kind::Integer(1, 16), AUTO, "the values in a block, if that is known"),
        Param::new("work", Kind::Real(0.01, 1e6), "1", "a factor on the time that 'parity' searches"),
        Param::new("stretch", Kind::Integer(1 << 12, 1 << 32), "2^25", "the bytes in a stretch, a power of two"),
    ],
    width: Width::AtLeast(20),
    samples: &[("work=8,stretch=2^17", 1 << 17), ("block=1,work=1000", 2048)],
    build: |params, context| {
        let (width, stretch) = (context.range.width(), params.integer::<u64>("stretch"));
        if !stretch.is_power_of_two() {
            bail!("the stretch must be a power of two, not {stretch}");
        }
        let effort = Effort { block: params.optional_integer("block"), work: params.real("work"), stretch };
        Ok(boxed_for_width!(width > 32, Differential::new(width, effort)))
    },
};

/// What a pairing of the rarest block size may spend for each byte before the stretch.
const CYCLES_PER_BYTE: f64 = 0.01;
/// After the largest search that stretches allow, the searches start again this many times smaller for their stream.
const LATE_SAVING: f64 = 256.0;
const SHORTEST_SHRUNK_STRETCH: u64 = 1 << 14;

#[derive(Clone, Copy)]
struct Effort {
    block: Option<usize>,
    work: f64,
    /// In bytes.
    stretch: u64,
}

impl Effort {
    /// For the stretch that begins after this many bytes.
    fn allowance(self, position: u64) -> Allowance {
        let (bytes, peak) = (position as f64, 2.0 * self.stretch as f64);
        // One large search finds more than two small ones, so every second doubling has none unless it is cheap.
        let is_due =
            position.is_power_of_two() && (self.block.is_some() || position.ilog2() % 2 != self.stretch.ilog2() % 2);
        let near = match is_due {
            true if bytes <= peak => bytes,
            true => bytes / LATE_SAVING,
            false => 0.0,
        };
        let [near, far] = [near, bytes.min(peak).max(near)].map(|bytes| bytes * CYCLES_PER_BYTE * self.work);
        Allowance { near, far }
    }
}

struct Differential<W> {
    width: u32,
    effort: Effort,
    stretches: Stretches<W>,
    parities: Parities,
    weights: Weights,
    runs: Runs,
}

impl<W: Word> Differential<W> {
    const WORD_BYTES: u64 = size_of::<W>() as u64;

    fn new(width: u32, effort: Effort) -> Self {
        let stretches = Stretches::new(effort.stretch / Self::WORD_BYTES, width);
        Self {
            width,
            effort,
            stretches,
            parities: Parities::default(),
            weights: Weights::default(),
            runs: Runs::default(),
        }
    }

    /// The end of the first stretch whose search is paid for.
    fn first_search(&self) -> Skip {
        let is_paid_for =
            |start: &u64| search::can_afford::<W>(self.effort.block, self.effort.allowance(start * Self::WORD_BYTES));
        match (SHORTEST.ilog2()..56).map(|power| 1 << power).find(is_paid_for) {
            Some(start) => Skip::Needs(start + start.min(self.stretches.longest)),
            None => Skip::NotApplicable("its work is too small for any search".into()),
        }
    }
}

impl<W: Word> Check for Differential<W> {
    fn feed(&mut self, block: &Block) {
        let Self { effort, stretches, parities, weights, runs, .. } = self;
        stretches.feed(W::slice(block.words()), |stretch| {
            parities.add(stretch, effort.block, effort.allowance(stretch.start * Self::WORD_BYTES));
            weights.add(stretch);
            if stretch.words.len() as u64 >= runs::SHORTEST_STRETCH {
                runs.add(stretch, effort.block);
            }
        });
    }

    fn takes_count(&mut self, values: u64) -> bool {
        self.stretches.skips(values)
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        let tested = self.stretches.tested;
        let too_few = |least: u64| match self.stretches.longest >= least {
            true => Skip::Needs(2 * least),
            false => Skip::NotApplicable("its stretch is too short".into()),
        };
        vec![
            Outcome::new("parity", self.parities.finding(tested).ok_or_else(|| self.first_search())),
            Outcome::new("weight", self.weights.finding::<W>(self.width, tested).ok_or_else(|| too_few(SHORTEST))),
            Outcome::new("runs", self.runs.finding(tested).ok_or_else(|| too_few(runs::SHORTEST_STRETCH))),
        ]
    }

    fn state(&mut self, state: &mut State) {
        self.stretches.state(state);
        state.carry(&mut self.parities);
        state.carry(&mut self.weights);
        state.carry(&mut self.runs);
    }

    fn merging(&self) -> Merging {
        Merging::Strongest
    }

    fn memory(&self) -> usize {
        self.effort.stretch as usize / 2 * 3
    }

    fn shrink(&mut self) -> bool {
        let can = self.effort.stretch > SHORTEST_SHRUNK_STRETCH;
        if can {
            *self = Self::new(self.width, Effort { stretch: self.effort.stretch / 2, ..self.effort });
        }
        can
    }

    fn grow(&mut self) -> bool {
        let can = self.effort.stretch < 1 << 30;
        if can {
            *self = Self::new(self.width, Effort { stretch: self.effort.stretch * 2, ..self.effort });
        }
        can
    }
}
