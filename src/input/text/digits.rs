//! A run of hex digits as the bytes that it spells.

use std::io::{self, Read};

use crate::error::{Error, Result};
use crate::input::number::{Number, Numbers};
use crate::input::stream::Cut;

/// Few, so that a slow source is not kept waiting for a full buffer.
const AT_ONCE: usize = 64;

pub(super) struct Bytes<N> {
    digits: N,
    /// Why there are no more bytes, once that is so.
    end: Option<Result<()>>,
}

impl<N: Numbers> Bytes<N> {
    pub(super) fn new(digits: N) -> Self {
        Self { digits, end: None }
    }

    fn next_byte(&mut self) -> Result<Option<u8>> {
        let Some(Number::Int(high)) = self.digits.next()? else { return Ok(None) };
        let place = self.digits.place();
        match self.digits.next()? {
            Some(Number::Int(low)) => Ok(Some((high << 4 | low) as u8)),
            _ if self.digits.ended_by_itself()? => Err(Error::new("the hex dump ends in half a byte").at(place)),
            _ => Ok(None),
        }
    }
}

impl<N: Numbers> Read for Bytes<N> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        while count < out.len().min(AT_ONCE) && self.end.is_none() {
            match self.next_byte() {
                Ok(Some(byte)) => (out[count], count) = (byte, count + 1),
                end => self.end = Some(end.map(drop)),
            }
        }
        match self.end.clone().filter(|_| count == 0).map(|end| end.and_then(|()| self.digits.ended_by_itself())) {
            Some(Err(error)) => Err(io::Error::other(error)),
            Some(Ok(false)) => Err(Cut.into()),
            Some(Ok(true)) | None => Ok(count),
        }
    }
}
