//! The first numbers of an input, held back as they were written until they have shown how to read the rest.

use super::number::{Number, Numbers, Place, not_finite};
use crate::error::{Error, Result, bail};
use crate::source::READ_AHEAD;

/// As many as a stopped run still takes, so that none that were read go untested.
const SAMPLE_VALUES: u64 = READ_AHEAD;

pub(super) struct Sample {
    /// All finite.
    pub numbers: Vec<(Number, Place)>,
    /// No more numbers will be read.
    pub is_all: bool,
    /// What follows these numbers, if it is known that no others do.
    pub end: Option<Result<()>>,
}

impl Sample {
    pub(super) fn take(numbers: &mut impl Numbers, value_limit: Option<u64>) -> Result<Self> {
        let limit = value_limit.unwrap_or(u64::MAX);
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
            Some(Err(error)) if held.is_empty() => Err(error.clone()),
            Some(Ok(())) if held.is_empty() && numbers.ended_by_itself()? => bail!("the input holds no values"),
            _ => Ok(Self { is_all: end.is_some() || limit <= SAMPLE_VALUES, numbers: held, end }),
        }
    }

    pub(super) fn floats(&self) -> Vec<f64> {
        self.numbers.iter().map(|(number, _)| number.float()).collect()
    }

    /// A few fractions among dice are mistakes; among zeros and ones, they make floats.
    pub(super) fn is_of_integers(&self) -> bool {
        let wholes = || self.numbers.iter().filter_map(|(number, _)| number.whole());
        let (all, beyond_one) = (self.numbers.len(), wholes().filter(|value| !(0..=1).contains(value)).count());
        wholes().count() == all || 10 * wholes().count() >= 9 * all && 10 * beyond_one > all
    }

    /// A fault in the input says more than what it did to the inference.
    pub(super) fn first_cause(&self, error: Error) -> Error {
        self.end.clone().and_then(Result::err).unwrap_or(error)
    }
}
