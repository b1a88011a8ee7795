//! From numbers to offsets: the first numbers are held back until they have shown the range.

use super::floats::FloatScale;
use super::integers::IntegerScale;
use super::number::{Number, Numbers, Place};
use super::{Bounds, Decoded, Job};
use crate::error::{Error, Result, bail};
use crate::source::{READ_AHEAD, Range, ReadValues, Word, WordsMut};

/// As many as a stopped run still takes, so that none that were read go untested.
const SAMPLE_VALUES: u64 = READ_AHEAD;

/// What the format says about the numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Expect {
    Either,
    Integers,
    /// Integers within these bounds, unless the user gives others.
    Within(Bounds),
}

/// A way to turn numbers into offsets.
pub(super) trait Scale {
    fn range(&self) -> Range;

    /// `None` for a number that has no place in the range.
    fn offset(&mut self, number: Number) -> Option<u64>;

    /// Why the number has no offset.
    fn objection(&self, number: Number) -> String;

    fn take_warning(&mut self) -> Option<String> {
        None
    }
}

/// The first numbers of an input.
pub(super) struct Sample {
    pub numbers: Vec<(Number, Place)>,
    /// No more numbers will be read.
    pub is_all: bool,
}

pub(super) fn open<'a>(mut numbers: impl Numbers + 'a, job: &mut Job, expect: Expect) -> Result<Decoded<'a>> {
    let limit = job.opening.value_limit.unwrap_or(u64::MAX);
    let (mut held, mut end) = (Vec::new(), None);
    while end.is_none() && (held.len() as u64) < limit.min(SAMPLE_VALUES) {
        match numbers.next() {
            Ok(Some(number)) if number.float().is_finite() => held.push((number, numbers.place())),
            Ok(Some(number)) => end = Some(Err(Error::new(not_finite(number)).at(numbers.place()))),
            Ok(None) => end = Some(Ok(())),
            Err(error) => end = Some(Err(error)),
        }
    }
    match &end {
        Some(Err(error)) if held.is_empty() => return Err(error.clone()),
        Some(Ok(())) if held.is_empty() && numbers.ended_by_itself()? => {
            bail!("the input holds no values");
        }
        _ => {}
    }
    let sample = Sample { is_all: end.is_some() || limit <= SAMPLE_VALUES, numbers: held };
    // A fault in the input says more than what it did to the inference.
    let first_cause = |error| end.clone().and_then(Result::err).unwrap_or(error);
    if expect == Expect::Either && !sample.is_of_integers() {
        let scale = FloatScale::new(&sample, job).map_err(first_cause)?;
        return Ok(Values::decoded(numbers, scale, sample, end));
    }
    let declared = if let Expect::Within(bounds) = expect { Some(bounds) } else { None };
    if declared.is_none() {
        job.note("integers");
    }
    let scale = IntegerScale::new(&sample, declared, job).map_err(first_cause)?;
    Ok(Values::decoded(numbers, scale, sample, end))
}

pub(super) fn not_finite(number: Number) -> String {
    format!("{number} is not a finite number, so it cannot be tested")
}

impl Sample {
    /// A few fractions among dice are mistakes; among zeros and ones, they make floats.
    fn is_of_integers(&self) -> bool {
        let wholes = || self.numbers.iter().filter_map(|(number, _)| number.whole());
        let (all, beyond_one) = (self.numbers.len(), wholes().filter(|value| !(0..=1).contains(value)).count());
        wholes().count() == all || 10 * wholes().count() >= 9 * all && 10 * beyond_one > all
    }
}

struct Values<N, S> {
    numbers: N,
    scale: S,
    held: std::vec::IntoIter<(Number, Place)>,
    /// What follows the held numbers, once it is known that no others do.
    end: Option<Result<()>>,
}

impl<N: Numbers, S: Scale> Values<N, S> {
    fn decoded<'a>(numbers: N, scale: S, sample: Sample, end: Option<Result<()>>) -> Decoded<'a>
    where
        Self: 'a,
    {
        let (range, is_all_read) = (scale.range(), end == Some(Ok(())));
        let reader = Box::new(Self { numbers, scale, held: sample.numbers.into_iter(), end });
        Decoded { reader, range, value_bytes: None, is_all_read }
    }

    fn fill<W: Word>(&mut self, out: &mut [W]) -> Result<usize> {
        let mut count = 0;
        while count < out.len()
            && let Some((number, place)) = self.held.next()
        {
            let Some(offset) = self.scale.offset(number) else { return self.refuse(number, place, count) };
            out[count] = W::from_low(offset);
            count += 1;
        }
        while count < out.len() && self.end.is_none() {
            match self.numbers.next() {
                Ok(Some(number)) => {
                    let Some(offset) = self.scale.offset(number) else {
                        return self.refuse(number, self.numbers.place(), count);
                    };
                    out[count] = W::from_low(offset);
                    count += 1;
                }
                end => self.end = Some(end.map(drop)),
            }
        }
        self.outcome(count)
    }

    #[cold]
    fn refuse(&mut self, number: Number, place: Place, count: usize) -> Result<usize> {
        let objection = if number.float().is_finite() { self.scale.objection(number) } else { not_finite(number) };
        (self.held, self.end) = (Vec::new().into_iter(), Some(Err(Error::new(objection).at(place))));
        self.outcome(count)
    }

    /// The values before an error go first.
    fn outcome(&self, count: usize) -> Result<usize> {
        match &self.end {
            Some(Err(error)) if count == 0 => Err(error.clone()),
            _ => Ok(count),
        }
    }
}

impl<N: Numbers, S: Scale> ReadValues for Values<N, S> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        match out {
            WordsMut::U32(out) => self.fill(out),
            WordsMut::U64(out) => self.fill(out),
        }
    }

    fn bytes_read(&self) -> Option<u64> {
        Some(self.held.as_slice().first().map_or(self.numbers.bytes_read(), |(_, place)| place.byte))
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.numbers.take_warnings().into_iter().chain(self.scale.take_warning()).collect()
    }
}
