//! Comparing a stream with a vector.

use super::Vector;
use crate::error::Result;
use crate::source::{Buffer, Source};

const READ_AT_ONCE: u64 = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Agreement {
    /// This many values were compared.
    Match(u64),
    /// The first difference; the first value is at position 1.
    Differs { position: u64, expected: i128, found: i128 },
    /// The stream matched, but ended after this many values.
    TooShort(u64),
}

impl Vector {
    /// Checks the known outputs alone.
    pub(crate) fn check(&self, source: &mut Source) -> Result<Agreement> {
        compare(self.known().map(Ok), Values::new(source, self.length()))
    }

    /// Checks another implementation. A built-in generator that agrees with the vector fills the gaps between the
    /// known outputs, so that the difference found is the very first.
    pub(crate) fn check_throughout(&self, source: &mut Source) -> Result<Agreement> {
        let trial = self.open_generator()?.map(|mut generator| self.check(&mut generator)).transpose()?;
        let (Some(Agreement::Match(_)), Some(mut reference)) = (trial, self.open_generator()?) else {
            return self.check(source);
        };
        let expected = (1..).zip(Values::new(&mut reference, self.length()));
        compare(expected.map(|(position, value)| Ok((position, value?))), Values::new(source, self.length()))
    }
}

fn compare(expected: impl Iterator<Item = Result<(u64, i128)>>, mut values: Values) -> Result<Agreement> {
    let (mut read, mut compared, mut found) = (0, 0, 0);
    for known in expected {
        let (position, expected) = known?;
        while read < position {
            let Some(value) = values.next() else { return Ok(Agreement::TooShort(read)) };
            read += 1;
            found = value?;
        }
        if found != expected {
            return Ok(Agreement::Differs { position, expected, found });
        }
        compared += 1;
    }
    Ok(Agreement::Match(compared))
}

/// The first values of a source as they were written, rather than as offsets.
pub(crate) struct Values<'s, 'a> {
    source: &'s mut Source<'a>,
    unread: u64,
    buffer: Buffer,
    waiting: std::ops::Range<usize>,
}

impl<'s, 'a> Values<'s, 'a> {
    pub(crate) fn new(source: &'s mut Source<'a>, count: u64) -> Self {
        let buffer = Buffer::zeroed(source.info.range, READ_AT_ONCE as usize);
        Self { source, unread: count, buffer, waiting: 0..0 }
    }
}

impl Iterator for Values<'_, '_> {
    type Item = Result<i128>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.waiting.is_empty() && self.unread > 0 {
            match self.source.reader.read(self.buffer.slice_mut(0..self.unread.min(READ_AT_ONCE) as usize)) {
                Ok(read) => (self.waiting, self.unread) = (0..read, self.unread - read as u64),
                Err(error) => return Some(Err(error)),
            }
        }
        let offset = self.buffer.words().get(self.waiting.next()?);
        Some(Ok(self.source.info.range.low() + i128::from(offset)))
    }
}
