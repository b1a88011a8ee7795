//! Looks for a linear generator behind things that were drawn from it, such as characters or codes.
//!
//! Scaling a draw to a range keeps its top bit, and reducing it modulo an even number keeps its lowest. So each draw
//! leaves one bit, and those bits follow a linear recurrence if they are read in the order in which they were drawn.
//! Berlekamp–Massey proposes a recurrence for each such order, and later bits try it. In a sound source those are fair
//! coins, so the hits are exactly binomial.

#[cfg(test)]
mod proofs;
pub(crate) mod values;

use core::ops::Range;

use super::solvers::NoRule;
use crate::checks::kernels::{linear_complexity, packed, taps};
use crate::checks::{Clue, Finding, Flaw};
use crate::machine::parallel;
use crate::prelude::*;
use crate::state::State;
use crate::stats::{PValue, Significance, discrete};

/// Enough for a state of 20,000 bits, which is as large as the default generators of programming languages have.
pub(crate) const BITS_TO_RULE_OUT: u64 = 40_200;
/// Enough for a state of 49,000 bits.
pub(crate) const USUAL_LENGTH: usize = 3 << 15;
/// Enough for bit 17 of a congruential generator with a power-of-two modulus, which has the degree 2^17 + 1.
pub(crate) const LONGEST: usize = (1 << 18) + 1024;
pub(crate) const FEWEST_BITS: usize = 2 * LOWEST_DEGREE + SPARE_BITS + TRIALS;

const TRIALS: usize = 96;
/// With this many bits beyond twice its degree, a recurrence is seldom chance.
const SPARE_BITS: usize = 24;
/// A shorter recurrence is a period, which other tests tell better.
const LOWEST_DEGREE: usize = 9;
/// A generator may fill a buffer of this many draws, and hand them out from its end.
const BATCHES: [usize; 4] = [16, 32, 64, 128];
/// Each start of each batch is searched in this many bits, which is enough for a state of 320.
const BATCH_LENGTH: usize = 768;
/// The same if some bits are unknown, so that a long enough stretch has few of them.
const BATCH_LENGTH_WITH_GAPS: usize = 1 << 12;
/// The search tries every value of this many unknown bits.
const MOST_GUESSES: usize = 3;

/// What a draw left of a bit. The middle one of an odd number of values may come from either half.
pub(crate) type DrawnBit = Option<bool>;

/// Whether `place` is in the upper half of `count` places.
pub(crate) fn upper_half(place: u64, count: u128) -> DrawnBit {
    let doubled = 2 * u128::from(place) + 1;
    (doubled != count).then_some(doubled > count)
}

/// Which bit a sequence takes, and of what.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Choice {
    UpperHalf(Drawn),
    Odd(Drawn),
    /// The characters of the upper half, in some order of their alphabet.
    Among(Drawn, String),
    /// One in this many bits of the input.
    OneBitIn(usize),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Drawn {
    Value,
    Digit,
    Character,
    FirstCharacter,
    LastCharacter,
}

/// The bits from `start` on, with each `group` of them backwards.
#[derive(Debug, Clone, Copy)]
struct Order {
    start: usize,
    group: usize,
    /// The most bits to read.
    length: usize,
}

/// A recurrence, and how it fared on the bits after those that it was solved from.
#[derive(Debug, Clone)]
pub(crate) struct DrawnRule {
    pub choice: Choice,
    /// The bits were read backwards in groups of this many.
    pub group: usize,
    pub degree: usize,
    pub hits: u64,
    pub trials: u64,
}

/// One bit of each draw, as the draws came.
pub(crate) struct Sequence {
    choice: Choice,
    bits: Vec<DrawnBit>,
    capacity: usize,
    /// The sizes of the groups whose draws may have been written last to first, as the words of a long number are.
    groups: Vec<usize>,
    /// For each order, how many bits had come when it was last tried, and what came of that.
    tried: Vec<(usize, Option<DrawnRule>)>,
}

impl Sequence {
    pub(crate) fn new(choice: Choice, capacity: usize, groups: impl IntoIterator<Item = usize>) -> Self {
        let groups = groups.into_iter().filter(|&group| group > 1).collect();
        Self { choice, bits: Vec::new(), capacity, groups, tried: Vec::new() }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.bits.len() >= self.capacity
    }

    pub(crate) fn extend(&mut self, bits: impl Iterator<Item = DrawnBit>) {
        self.bits.extend(bits.take(self.capacity.saturating_sub(self.bits.len())));
    }

    pub(crate) fn state(&mut self, state: &mut State) {
        state.carry(&mut self.bits);
    }

    fn orders(&self) -> Vec<Order> {
        let has_gaps = self.bits.iter().take(BATCH_LENGTH).any(Option::is_none);
        let length = if has_gaps { BATCH_LENGTH_WITH_GAPS } else { BATCH_LENGTH };
        let whole = self.groups.iter().map(|&group| Order { start: 0, group, length: USUAL_LENGTH });
        let batches = BATCHES.into_iter().flat_map(|group| (0..group).map(move |start| Order { start, group, length }));
        // A small state shows in the first bits, even if some draws are missing later.
        let forwards = [length, self.capacity].map(|length| Order { start: 0, group: 1, length });
        forwards.into_iter().chain(whole).chain(batches).collect()
    }

    /// Tries each order that has gained bits.
    fn catch_up(&mut self) {
        let orders = self.orders();
        self.tried.resize(orders.len(), (0, None));
        for (index, Order { start, group, length }) in orders.into_iter().enumerate() {
            let bits = &self.bits[start.min(self.bits.len())..self.bits.len().min(start + length)];
            if self.tried[index].0 != bits.len() {
                let mut in_order = bits[..bits.len() / group * group].to_vec();
                in_order.chunks_mut(group).for_each(<[_]>::reverse);
                let rule =
                    |(degree, hits, trials)| DrawnRule { choice: self.choice.clone(), group, degree, hits, trials };
                self.tried[index] = (bits.len(), solve_and_try(in_order).map(rule));
            }
        }
    }
}

/// The longest stretch in which at most [`MOST_GUESSES`] bits are unknown, and their places.
fn best_known(bits: &[DrawnBit]) -> (Range<usize>, Vec<usize>) {
    let unknown: Vec<usize> = (0..bits.len()).filter(|&at| bits[at].is_none()).collect();
    let stretch_from = |first: usize| {
        let start = first.checked_sub(1).map_or(0, |before| unknown[before] + 1);
        start..unknown.get(first + MOST_GUESSES).copied().unwrap_or(bits.len())
    };
    let stretch = (0..=unknown.len()).map(stretch_from).max_by_key(Range::len).unwrap_or_default();
    (stretch.clone(), unknown.into_iter().filter(|at| stretch.contains(at)).collect())
}

/// The degree of the recurrence that all but the last bits follow, if there is one, and its hits and trials after them.
fn solve_and_try(mut bits: Vec<DrawnBit>) -> Option<(usize, u64, u64)> {
    let (searched, unknown) = best_known(&bits[..bits.len().checked_sub(TRIALS)?]);
    let mut guessed = |guesses: u32| {
        unknown.iter().zip(0..).for_each(|(&at, index)| bits[at] = Some(guesses >> index & 1 == 1));
        packed(bits[searched.clone()].iter().map(|&bit| bit == Some(true)))
    };
    let with_degree = |guesses| (linear_complexity(&guessed(guesses), searched.len()), guesses);
    let (degree, guesses) = (0..1 << unknown.len()).map(with_degree).min()?;
    if degree < LOWEST_DEGREE || 2 * degree + SPARE_BITS > searched.len() {
        return None;
    }
    let words = guessed(guesses);
    // A bit that is nearly constant, or slow to change, obeys many recurrences by accident.
    let changes = bits[searched.clone()].windows(2).filter(|pair| pair[0] != pair[1]).count();
    if 4 * changes < searched.len() {
        return None;
    }
    let (taps, mut hits, mut trials) = (taps(&words, degree), 0, 0);
    for at in searched.end..searched.end + TRIALS {
        let foretold = taps.iter().fold(false, |sum, lag| sum ^ (bits[at - lag] == Some(true)));
        trials += u64::from(bits[at].is_some());
        hits += u64::from(bits[at] == Some(foretold));
        bits[at].get_or_insert(foretold);
    }
    Some((degree, hits, trials))
}

/// That of the best rule, corrected for all the orders of all the sequences. `None` while every sequence is too short.
pub(crate) fn finding(sequences: &mut [Sequence], values: u64) -> Option<Finding> {
    sequences.iter().find(|sequence| sequence.bits.len() >= FEWEST_BITS)?;
    parallel::map(sequences.iter_mut(), Sequence::catch_up);
    let tail = |rule: &DrawnRule| discrete::binomial(rule.hits, rule.trials, 0.5).upper;
    let tried = || sequences.iter().flat_map(|sequence| &sequence.tried);
    let rules = tried().filter_map(|(_, rule)| rule.as_ref());
    // Of the rules that always hold, the one of the lowest degree is nearest to the generator's own.
    let best = rules.min_by(|a, b| tail(a).ln().total_cmp(&tail(b).ln()).then(a.degree.cmp(&b.degree)));
    let significance = |tail| Significance::exact(tail).conservative().best_of(tried().count());
    Some(match best {
        Some(rule) => Finding::new(rule.hits as f64, significance(tail(rule)), values, Flaw::Linear, rule.clone())
            .of_bits(false)
            .with_clue(Clue::Drawn),
        None => Finding::new(0.0, significance(PValue::ONE), values, Flaw::Linear, NoRule),
    })
}
