//! The decimal digits of codes, such as PINs and one-time passwords.
//!
//! Only the codes in a [`CodeLayout`] are counted, and there a sound source's digits are independent
//! and uniform. So the number of times that a digit falls in any set is exactly binomial. The same
//! holds among the codes that have a given digit elsewhere, and for any sum modulo 10 that includes
//! the last digit or another free one. The number of different digits in a code has the occupancy
//! distribution. Bonferroni's inequality pays for each search. The test is our own.

mod layout;

use core::ops::RangeInclusive;

pub(crate) use layout::CodeLayout;

use super::{Count, LEAST_VALUES};
use crate::checks::inapplicable::Inapplicable;
use crate::checks::{Check, Context, Descriptor, Finding, Flaw, Merging, Outcome, Skip, Width};
use crate::notation::params::{Kind, Param, Params};
use crate::prelude::*;
use crate::source::{Block, Range, Units};
use crate::state::State;
use crate::stats::Significance;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "digits",
    summary: "Decimal digits of codes that are uneven or related",
    about: "Reads each integer as a decimal code. It counts those in the widest part of the range whose digits are \
        independent, which is all of 0..999999 or 100000..999999. 'each' looks for a set of digits that is too \
        common at one place, and 'all' at all places together. 'related' looks for the same among the codes with a \
        given digit at another place, in \
        the sum and the difference of two digits, and in three check sums. 'distinct' counts the codes with at most \
        so many different digits. Each count is exactly binomial. The statistic is the excess of the least likely \
        one, in standard deviations, and its p-value is corrected for the search. It needs 20 codes.",
    reference: "Our own. 'distinct' counts what the poker test does.",
    params: &[Param::new(
        "ranges",
        Kind::Choice(&["any", "decimal"]),
        "any",
        "with 'decimal', it is left out of ranges of under 90 values, or of about a power of two",
    )],
    width: Width::Any,
    samples: &[("", 1024)],
    build: |params, context| Ok(build(params, context)),
};

/// A flaw in the digits can keep codes from the ends of their range, so an inferred range need not look decimal.
fn may_hold_codes(range: Range) -> bool {
    let is_binary = (range.span() as f64 / f64::from(range.width()).exp2() - 1.0).abs() < 1e-3;
    range.span() >= 90 && !is_binary
}

fn build(params: &Params, context: &Context) -> Box<dyn Check> {
    let layout = CodeLayout::within(context.range).filter(|_| context.units == Units::Integers);
    let is_decimal = layout.is_some() && may_hold_codes(context.range);
    match layout {
        _ if !is_decimal && params.text("ranges") == "decimal" => Inapplicable::left_out(),
        Some(layout) => Box::new(Digits::new(layout, context.range.low())),
        None => Inapplicable::because("the values are not integers with two or more free digits"),
    }
}

/// How often each digit occurred.
type Tally = [u64; 10];

/// A sum of a code's digits modulo 10, which a check digit would fix.
#[derive(Debug, Clone, Copy)]
pub(crate) enum CheckSum {
    Plain,
    /// Every second digit from the right is doubled, and the digits of that are added.
    Luhn,
    /// Every second digit from the right is tripled, as in bar codes.
    Tripled,
}

impl CheckSum {
    const ALL: [Self; 3] = [Self::Plain, Self::Luhn, Self::Tripled];

    fn of(self, digits: &[usize]) -> usize {
        let term = |(place, &digit): (usize, &usize)| match self {
            Self::Luhn if place % 2 == 1 => 2 * digit % 10 + digit / 5,
            Self::Tripled if place % 2 == 1 => 3 * digit,
            _ => digit,
        };
        digits.iter().enumerate().map(term).sum::<usize>() % 10
    }
}

/// A digit that is read from each code. Places are counted from 0 at the right.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Reading {
    Place(usize),
    /// Each of this many places at the right, counted together.
    Last(usize),
    /// Only in the codes that have `digit` at the place `other`.
    Given {
        place: usize,
        other: usize,
        digit: usize,
    },
    /// Modulo 10.
    Sum(usize, usize),
    /// The first less the second, modulo 10.
    Difference(usize, usize),
    Check(CheckSum),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct DigitSet(u16);

impl DigitSet {
    pub(crate) fn iter(self) -> impl Iterator<Item = usize> {
        (0..10).filter(move |digit| self.0 >> digit & 1 == 1)
    }
}

#[derive(Debug)]
pub(crate) enum DigitEvent {
    OneOf { reading: Reading, digits: DigitSet },
    DistinctAtMost(usize),
}

#[derive(Debug)]
pub(crate) struct DigitCount {
    pub layout: CodeLayout,
    /// Some values lay outside the layout, and were not counted.
    pub is_partial: bool,
    pub event: DigitEvent,
    pub count: Count,
}

/// An event, its count, and the number by which its tail is multiplied to pay for its choice.
struct Candidate {
    event: DigitEvent,
    count: Count,
    choices: f64,
}

struct Digits {
    layout: CodeLayout,
    low: i128,
    values: u64,
    /// For each pair of places, a tally of the higher one for each digit at the lower one.
    pairs: Vec<[Tally; 10]>,
    check_sums: [Tally; CheckSum::ALL.len()],
    /// The codes with one different digit, with two, and so on.
    distinct: Tally,
}

/// The lower and the higher place of every pair.
fn pairs_of(places: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..places).flat_map(|higher| (0..higher).map(move |lower| (lower, higher)))
}

fn ways_to_choose(chosen: usize, among: usize) -> f64 {
    (0..chosen).map(|taken| (among - taken) as f64 / (taken + 1) as f64).product()
}

/// For each size of set, the commonest digits. Every size has the same share of the false alarms.
fn commonest_sets(reading: Reading, tally: Tally, possible: RangeInclusive<usize>) -> impl Iterator<Item = Candidate> {
    let mut digits: Vec<usize> = possible.collect();
    digits.sort_by_key(|&digit| core::cmp::Reverse(tally[digit]));
    let (trials, among) = (tally.iter().sum(), digits.len());
    let (mut set, mut hits) = (DigitSet(0), 0);
    (1..among).map(move |size| {
        set.0 |= 1 << digits[size - 1];
        hits += tally[digits[size - 1]];
        Candidate {
            event: DigitEvent::OneOf { reading, digits: set },
            count: Count { hits, trials, chance: size as f64 / among as f64 },
            choices: (among - 1) as f64 * ways_to_choose(size, among),
        }
    })
}

/// The chances of one different digit, two, and so on. The first digit is new whatever its own distribution.
fn occupancy(places: usize) -> [f64; 10] {
    let first = core::array::from_fn(|index| if index == 0 { 1.0 } else { 0.0 });
    (1..places).fold(first, |before: [f64; 10], _| {
        core::array::from_fn(|index| {
            let grown = index.checked_sub(1).map_or(0.0, |fewer| before[fewer] * (10 - index) as f64);
            (before[index] * (index + 1) as f64 + grown) / 10.0
        })
    })
}

impl Digits {
    fn new(layout: CodeLayout, low: i128) -> Self {
        let pairs = vec![Default::default(); pairs_of(layout.places()).count()];
        Self { layout, low, values: 0, pairs, check_sums: Default::default(), distinct: Tally::default() }
    }

    fn count(&mut self, mut code: u64, digits: &mut [usize]) {
        for digit in digits.iter_mut() {
            (*digit, code) = ((code % 10) as usize, code / 10);
        }
        let mut pairs = self.pairs.iter_mut();
        for (higher, &digit) in digits.iter().enumerate() {
            digits[..higher].iter().zip(&mut pairs).for_each(|(&lower, pair)| pair[lower][digit] += 1);
        }
        for (tally, check_sum) in self.check_sums.iter_mut().zip(CheckSum::ALL) {
            tally[check_sum.of(digits)] += 1;
        }
        self.distinct[digits.iter().fold(0u16, |seen, digit| seen | 1 << digit).count_ones() as usize - 1] += 1;
    }

    fn codes(&self) -> u64 {
        self.distinct.iter().sum()
    }

    /// From the right.
    fn tallies(&self) -> impl Iterator<Item = Tally> {
        let places = self.layout.places();
        // Every other place is paired with the last.
        let with_last = pairs_of(places).zip(&self.pairs).filter(|((lower, _), _)| *lower == 0);
        let others = with_last.map(|(_, pair)| core::array::from_fn(|digit| pair.iter().map(|row| row[digit]).sum()));
        [self.pairs[0].map(|row| row.iter().sum())].into_iter().chain(others)
    }

    fn each_place(&self) -> Vec<Candidate> {
        self.sharing(self.tallies().enumerate().map(|(place, tally)| (Reading::Place(place), tally)).collect(), 1.0)
    }

    /// Codes that are made digit by digit have the same flaw at every place.
    fn all_places(&self) -> Vec<Candidate> {
        let places = (0..self.layout.places()).take_while(|&place| self.layout.digits_at(place) == (0..=9)).count();
        let add = |sum: Tally, tally: Tally| core::array::from_fn(|digit| sum[digit] + tally[digit]);
        self.sharing(vec![(Reading::Last(places), self.tallies().take(places).fold(Tally::default(), add))], 1.0)
    }

    fn related(&self) -> Vec<Candidate> {
        let (mut given, mut sums) = (Vec::new(), Vec::new());
        for ((lower, higher), pair) in pairs_of(self.layout.places()).zip(&self.pairs) {
            for digit in 0..10 {
                given.push((Reading::Given { place: higher, other: lower, digit }, pair[digit]));
                given.push((Reading::Given { place: lower, other: higher, digit }, pair.map(|row| row[digit])));
            }
            let tally = |higher_digit: fn(usize, usize) -> usize| {
                core::array::from_fn(|total| (0..10).map(|digit| pair[digit][higher_digit(total, digit) % 10]).sum())
            };
            sums.push((Reading::Sum(higher, lower), tally(|sum, digit| sum + 10 - digit)));
            sums.push((Reading::Difference(higher, lower), tally(|difference, digit| difference + digit)));
        }
        sums.extend(CheckSum::ALL.map(Reading::Check).into_iter().zip(self.check_sums));
        [given, sums].into_iter().flat_map(|readings| self.sharing(readings, 2.0)).collect()
    }

    /// The candidates of readings that share equally in one of `kinds` equal parts of the false alarms.
    fn sharing(&self, readings: Vec<(Reading, Tally)>, kinds: f64) -> Vec<Candidate> {
        let peers = kinds * readings.len() as f64;
        let sets = readings.into_iter().flat_map(|(reading, tally)| match reading {
            Reading::Place(place) | Reading::Given { place, .. } => {
                commonest_sets(reading, tally, self.layout.digits_at(place))
            }
            _ => commonest_sets(reading, tally, 0..=9),
        });
        sets.map(|set| Candidate { choices: set.choices * peers, ..set }).collect()
    }

    fn by_distinct(&self) -> Vec<Candidate> {
        let (chances, most) = (occupancy(self.layout.places()), self.layout.places().min(10));
        let at_most = |distinct: usize| {
            let (hits, chance) = (self.distinct[..distinct].iter().sum(), chances[..distinct].iter().sum());
            let count = Count { hits, trials: self.codes(), chance };
            Candidate { event: DigitEvent::DistinctAtMost(distinct), count, choices: 2.0 * (most - 1) as f64 }
        };
        (1..most).map(at_most).collect()
    }

    fn finding(&self, candidates: Vec<Candidate>) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, self.values + LEAST_VALUES.saturating_sub(self.codes()))?;
        let scored = candidates.into_iter().map(|each| (each.count.deviance() - each.choices.ln(), each));
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, Candidate { event, count, choices }) = best.expect("there are at least two places");
        // A set that is too rare shows as the other digits being too common.
        let tail = match (&event, count.tails()) {
            (DigitEvent::OneOf { .. }, tails) => tails.upper,
            (DigitEvent::DistinctAtMost(_), tails) => tails.lower.min(tails.upper),
        };
        let evidence = DigitCount { layout: self.layout, is_partial: self.codes() < self.values, event, count };
        Ok(Finding::new(
            count.excess(),
            Significance::bound(tail.times(choices)),
            self.values,
            Flaw::NotUniform,
            evidence,
        ))
    }
}

impl Check for Digits {
    fn feed(&mut self, block: &Block) {
        self.values += block.len() as u64;
        let mut digits = vec![0; self.layout.places()];
        for offset in block.offsets().iter() {
            let code = u64::try_from(self.low + i128::from(offset)).ok();
            if let Some(code) = code.filter(|code| (self.layout.lowest..=self.layout.highest).contains(code)) {
                self.count(code, &mut digits);
            }
        }
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        vec![
            Outcome::new("each", self.finding(self.each_place())),
            Outcome::new("all", self.finding(self.all_places())),
            Outcome::new("related", self.finding(self.related())),
            Outcome::new("distinct", self.finding(self.by_distinct())),
        ]
    }

    fn state(&mut self, state: &mut State) {
        state.sum(&mut self.values);
        state.sum(&mut self.pairs);
        state.sum(&mut self.check_sums);
        state.sum(&mut self.distinct);
    }

    fn merging(&self) -> Merging {
        Merging::EACH_VALUE
    }
}
