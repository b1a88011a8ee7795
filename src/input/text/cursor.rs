//! A position in text, with its line number.

use super::row::is_line_end;
use super::token::{Class, Comma, LONGEST_TOKEN, is_comment};
use crate::error::{Error, Result};
use crate::input::number::Place;
use crate::input::stream::Stream;

/// An endless stream of blanks or comments must end too.
const MOST_SKIPPED: u64 = 2 << 30;

pub(super) struct Cursor<'a> {
    pub stream: Stream<'a>,
    line: u64,
    /// The position just after the last carriage return, where a line feed starts no further line.
    after_return: Option<u64>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(stream: Stream<'a>) -> Self {
        Self { stream, line: 1, after_return: None }
    }

    pub(super) fn place(&self) -> Place {
        Place { line: Some(self.line), byte: self.stream.position() }
    }

    pub(super) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::new(message).at(self.place())
    }

    /// Steps over one byte, which is at hand.
    #[inline]
    pub(super) fn step(&mut self, byte: u8) {
        match byte {
            b'\r' => (self.line, self.after_return) = (self.line + 1, Some(self.stream.position() + 1)),
            b'\n' if self.after_return != Some(self.stream.position()) => self.line += 1,
            _ => {}
        }
        self.stream.consume(1);
    }

    /// Steps over bytes that are at hand.
    pub(super) fn advance(&mut self, mut length: usize) {
        while let Some(plain) = memchr::memchr2(b'\n', b'\r', &self.stream.waiting()[..length]) {
            self.stream.consume(plain);
            self.step(self.stream.waiting()[0]);
            length -= plain + 1;
        }
        self.stream.consume(length);
    }

    /// The next byte, unless there has been no number for too long `since` the given position.
    #[inline]
    pub(super) fn next_byte(&mut self, since: u64) -> Result<Option<u8>> {
        if self.stream.waiting().is_empty() && self.stream.position() - since > MOST_SKIPPED {
            return Err(self.error(format!("no number has come for {} GiB", MOST_SKIPPED >> 30)));
        }
        Ok(self.stream.peek(1).first().copied())
    }

    /// The length of the word ahead, which is then at hand; more than [`LONGEST_TOKEN`] if it is too long.
    /// `None` if the input was cut off within it.
    pub(super) fn word_length(&mut self, comma: Comma) -> Result<Option<usize>> {
        let mut length = 0;
        while length <= LONGEST_TOKEN {
            match self.stream.peek(length + 1).get(length) {
                Some(&byte) if comma.class(byte) == Class::Word => length += 1,
                Some(_) => break,
                None => return Ok(self.stream.ended_by_itself()?.then_some(length)),
            }
        }
        Ok(Some(length))
    }

    /// Skips to the end of the line, and returns the start of what it skipped.
    pub(super) fn skip_line(&mut self, since: u64) -> Result<Vec<u8>> {
        let mut start = Vec::new();
        while self.next_byte(since)?.is_some_and(|byte| !is_line_end(byte)) {
            let waiting = self.stream.waiting();
            let length = memchr::memchr2(b'\n', b'\r', waiting).unwrap_or(waiting.len());
            start.extend(waiting[..length].iter().take(LONGEST_TOKEN - start.len()));
            self.stream.consume(length);
        }
        Ok(start)
    }

    /// Skips the blank lines and comments at the top. Returns the last comment, which may name the columns.
    pub(super) fn skip_comments(&mut self) -> Result<Vec<u8>> {
        let mut last = Vec::new();
        while let Some(byte) = self.next_byte(0)? {
            match byte {
                b'\n' | b'\r' | b' ' => self.step(byte),
                b'#' | b'%' | b'/' if is_comment(self.stream.peek(8)) => last = self.skip_line(0)?,
                _ => break,
            }
        }
        Ok(last)
    }
}
