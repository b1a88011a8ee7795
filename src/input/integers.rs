//! The range of integers: the likeliest of those that people use, or else a request for `--range`.

use super::candidates::{self, Advice, Candidate};
use super::format::{RawFormat, signed_range};
use super::job::Job;
use super::number::Number;
use super::options::Bounds;
use super::sample::Sample;
use super::scale::Scale;
use crate::amount::grouped;
use crate::error::{Result, bail};
use crate::source::Range;
use crate::stats::gamma::chi_square;

/// A range is ruled out once the sample's keeping so far from its ends has a chance below e^-14, one in a million.
const RULED_OUT: f64 = 14.0;

// How much likelier, in nats, a range must make the sample before it is preferred to the commonest kinds.
const COMMON: f64 = 0.0;
const LESS_COMMON: f64 = 2.5;
const ROUND: f64 = 5.0;
const OBSERVED: f64 = 7.0;

/// Ranges so usual that lacking one end is as likely a flaw as a design.
const FAMILIAR: [(i128, i128); 5] = [(1, 6), (0, 9), (1, 100), (0, 99), (0, 255)];

pub(super) struct IntegerScale {
    range: Range,
    is_inferred: bool,
    /// How far beyond an inferred range a value may lie that the sample was too small to show. Such values wrap
    /// round, which keeps 1..10^6 exactly uniform when it was taken for 0..10^6-1.
    slack: u64,
    wrapped: u64,
}

impl IntegerScale {
    pub(super) fn new(sample: &Sample, declared: Option<Bounds>, job: &mut Job) -> Result<Self> {
        let values: Vec<i128> = sample.numbers.iter().map_while(|(number, _)| number.whole()).collect();
        let (least, most) = (values.iter().min().copied().unwrap_or(0), values.iter().max().copied().unwrap_or(0));
        let seen = Seen { values: &values, least, most, is_all: sample.is_all };
        // One negative number among many is a mistake, not a signed range.
        let is_signed = 20 * values.iter().filter(|&&value| value < 0).count() > values.len();
        let known = |range| Ok(Self { range, is_inferred: false, slack: 0, wrapped: 0 });
        match (job.options.bounds, declared) {
            (Some(bounds), _) => known(bounds.range(is_signed)),
            (None, Some(bounds)) => known(bounds.range(is_signed)),
            (None, None) if job.options.verbatim => {
                known(if least < 0 { signed_range(64) } else { Range::of_bits(64) })
            }
            (None, None) => {
                let range = seen.infer(&mut job.warnings)?;
                job.note("range inferred");
                let slack = (range.span() as f64 * RULED_OUT / values.len().max(1) as f64) as u64;
                Ok(Self { range, is_inferred: true, slack: if sample.is_all { 0 } else { slack }, wrapped: 0 })
            }
        }
    }
}

impl Scale for IntegerScale {
    fn range(&self) -> Range {
        self.range
    }

    #[inline]
    fn offset(&mut self, number: Number) -> Option<u64> {
        let (offset, last) = (number.whole()? - self.range.low(), i128::from(self.range.max_offset()));
        if (0..=last).contains(&offset) {
            return Some(offset as u64);
        }
        let slack = i128::from(self.slack);
        (-slack..=last + slack).contains(&offset).then(|| {
            self.wrapped += 1;
            offset.rem_euclid(last + 1) as u64
        })
    }

    fn objection(&self, number: Number) -> String {
        let range = self.range;
        match number.whole() {
            None if number.float().fract() == 0.0 => format!("{number} has lost its last digits; write it in full"),
            None => format!("{number} is not a whole number, and this input is read as integers"),
            Some(value) if self.is_inferred => {
                format!("{value} is outside {range}, the range of the values before it; give the true one with --range")
            }
            Some(value) => format!("{value} is outside the range {range}"),
        }
    }

    fn take_warning(&mut self) -> Option<String> {
        let wrapped = Some(std::mem::take(&mut self.wrapped)).filter(|&wrapped| wrapped > 0)?;
        let (count, range) = (grouped(wrapped), self.range);
        Some(format!("values just outside the inferred range {range} were wrapped into it ({count}); --range sets it"))
    }
}

struct Seen<'v> {
    values: &'v [i128],
    least: i128,
    most: i128,
    is_all: bool,
}

impl Seen<'_> {
    fn infer(&self, warnings: &mut Vec<String>) -> Result<Range> {
        let (least, most) = (self.least, self.most);
        // A counter is still on its way out of any range that its start suggests.
        let is_in_order = self.values.len() >= 20 && (self.values.is_sorted() || self.values.iter().rev().is_sorted());
        if is_in_order && !self.is_all && least < most {
            return self.whole_word();
        }
        let usual = self.likeliest(usual_ranges());
        let observed = self.likeliest(self.observed_ranges());
        match (usual, observed) {
            (Some((range, cost)), observed) if observed.is_none_or(|(_, other)| cost <= other) => Ok(range),
            (_, Some((range, _))) => self.unless_short_of_familiar(range, warnings),
            _ if self.values.len() < 20 || is_in_order || self.is_plainly_uneven() => {
                if !is_in_order && self.values.len() >= 20 {
                    warnings.push(format!("the values are plainly not uniform, even between {least} and {most}"));
                }
                Range::new(least, most).ok().filter(|_| self.is_all).map_or_else(|| self.whole_word(), Ok)
            }
            _ => {
                let low = if least >= 0 && self.cost(0, most) < RULED_OUT { 0 } else { least };
                let word = Bounds::flag(self.fewest_bits()?);
                bail!(
                    "the range is not clear: the first {} values run from {least} to {most}. If the source spans \
                     about that, give its exact ends, as in --range {low}..{most}; if it should span more, say so, \
                     as in {word}",
                    grouped(self.values.len() as u64)
                )
            }
        }
    }

    /// -ln of the chance that a sound sample from the range keeps between the least and the most that were seen.
    fn cost(&self, low: i128, high: i128) -> f64 {
        let (seen, unseen) = (self.most - self.least + 1, self.least - low + high - self.most);
        self.values.len() as f64 * (unseen as f64 / seen as f64).ln_1p()
    }

    fn is_plausible(&self, low: i128, high: i128) -> bool {
        low <= self.least && self.most <= high && self.cost(low, high) < RULED_OUT
    }

    fn likeliest(&self, ranges: Vec<(i128, i128, f64)>) -> Option<(Range, f64)> {
        let plausible = ranges.into_iter().filter(|&(low, high, _)| self.is_plausible(low, high));
        let candidates = plausible.filter_map(|(low, high, rarity)| {
            Some(Candidate::new(Range::new(low, high).ok()?, -rarity - self.cost(low, high)))
        });
        candidates::likeliest(candidates).map(|best| (best.reading, -best.evidence))
    }

    /// The extremes themselves, if there are values enough to have reached the true ends, or too few to matter.
    fn observed_ranges(&self) -> Vec<(i128, i128, f64)> {
        let (span, count) = (self.most - self.least + 1, self.values.len() as i128);
        let shows_ends = count >= 8 * span || self.is_all && (count >= 2 * span || span <= 1000);
        let lows = [(0, OBSERVED), (1, OBSERVED), (self.least, OBSERVED + LESS_COMMON)];
        lows.into_iter().filter(|_| shows_ends).map(|(low, rarity)| (low, self.most, rarity)).collect()
    }

    fn unless_short_of_familiar(&self, range: Range, warnings: &mut Vec<String>) -> Result<Range> {
        let ends = (range.low(), range.high());
        match FAMILIAR.into_iter().find(|&(low, high)| ends == (low + 1, high) || ends == (low, high - 1)) {
            Some((low, high)) if self.is_plausible(low, high) => Range::new(low, high),
            Some((low, high)) => {
                let (missing, count) = (if range.low() > low { low } else { high }, grouped(self.values.len() as u64));
                let usual = Range::new(low, high)?;
                let advise = |reading: &Range| {
                    Advice::new(
                        if *reading == usual { "it should" } else { "not" },
                        format!("--range {}..{}", reading.low(), reading.high()),
                    )
                };
                let readings = [usual, range].map(|reading| Candidate::new(reading, 0.0));
                candidates::choose(format!("{missing} never appears in {count} values"), readings, advise)
            }
            None => {
                warnings.push(format!("took the range {range} from the values seen; if more can occur, give --range"));
                Ok(range)
            }
        }
    }

    /// Whether the sample would fail in any range at all.
    fn is_plainly_uneven(&self) -> bool {
        const CELLS: usize = 8;
        let span = self.most - self.least + 1;
        let cell = |value: i128| ((value - self.least) * CELLS as i128 / span) as usize;
        let mut counts = [0.0; CELLS];
        self.values.iter().for_each(|&value| counts[cell(value)] += 1.0);
        let expected = self.values.len() as f64 / CELLS as f64;
        let misfit = counts.iter().map(|count| (count - expected).powi(2) / expected).sum();
        chi_square(misfit, CELLS as f64 - 1.0).upper.get() < 1e-12
    }

    fn fewest_bits(&self) -> Result<Range> {
        let ranges = (1..=64).map(|bits| if self.least < 0 { signed_range(bits) } else { Range::of_bits(bits) });
        let holding = ranges.into_iter().find(|range| range.low() <= self.least && self.most <= range.high());
        holding.map_or_else(|| Range::new(self.least, self.most), Ok)
    }

    fn whole_word(&self) -> Result<Range> {
        let range = self.fewest_bits()?;
        Ok(Some(RawFormat::native(range)).filter(|word| word.holds(range)).map_or(range, RawFormat::range))
    }
}

/// Each with its rarity. Of two that fit equally well, the earlier wins.
fn usual_ranges() -> Vec<(i128, i128, f64)> {
    let mut ranges = FAMILIAR.map(|(low, high)| (low, high, COMMON)).to_vec();
    ranges.push((0, 5, LESS_COMMON));
    for size in (1..=64).map(|bits| 1i128 << bits) {
        ranges.extend([(0, size - 1, COMMON), (-size / 2, size / 2 - 1, COMMON), (1, size, LESS_COMMON)]);
    }
    for power in (1..=19).map(|digits| 10i128.pow(digits)) {
        ranges.push((power, 10 * power - 1, LESS_COMMON));
        for (size, rarity) in (1..=9).map(|digit| (digit * power, if digit == 1 { COMMON } else { ROUND })) {
            ranges.extend([(0, size - 1, rarity), (1, size, rarity)]);
            ranges.extend(
                [(0, size), (-size, size), (-size, size - 1)].map(|(low, high)| (low, high, rarity + LESS_COMMON)),
            );
        }
    }
    ranges
}
