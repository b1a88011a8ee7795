//! Reads chosen columns of a table.

use std::collections::VecDeque;
use std::ops::Range;

use super::cursor::Cursor;
use super::row::{self, Delimiter};
use super::token::{self, Comma, Notation};
use crate::error::{Error, Result, bail};
use crate::input::number::{Number, Numbers, Place};

const LONGEST_ROW: usize = 1 << 20;

/// The cells of each row that hold the values.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Selection {
    pub delimiter: Delimiter,
    /// The number of cells in a full row.
    pub width: usize,
    pub columns: Vec<usize>,
}

pub(super) struct Columns<'a> {
    cursor: Cursor<'a>,
    selection: Selection,
    notation: Notation,
    comma: Comma,
    cells: Vec<Range<usize>>,
    /// The rest of the current row.
    pending: VecDeque<Number>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(cursor: Cursor<'a>, selection: Selection, notation: Notation, comma: Comma) -> Self {
        Self { cursor, selection, notation, comma, cells: Vec::new(), pending: VecDeque::new() }
    }

    /// Splits the row ahead, and gives its length; `None` if the input was cut off within it.
    fn split_row(&mut self) -> Result<Option<usize>> {
        loop {
            let text = self.cursor.stream.waiting();
            let length = self.selection.delimiter.split(text, &mut self.cells);
            if length > LONGEST_ROW {
                return Err(self
                    .cursor
                    .error("the row is longer than 1 MiB, the limit in a table; is a quote left open?"));
            } else if length < text.len() {
                return Ok(Some(length));
            } else if !self.cursor.stream.fetch() {
                return Ok(self.cursor.stream.ended_by_itself()?.then_some(length));
            }
        }
    }

    fn parse_row(&mut self) -> Result<()> {
        let (text, width) = (self.cursor.stream.waiting(), self.selection.width);
        let cell = |index: usize| self.cells.get(index).map_or(&[][..], |span| row::cell(text, span.clone()));
        let filled = (0..self.cells.len()).rfind(|&index| !cell(index).is_empty()).map_or(0, |last| last + 1);
        // Without delimiters to count, a short row does not show which cell it lacks.
        if filled > width || (1..width).contains(&filled) && self.selection.delimiter == Delimiter::Blanks {
            bail!("the row has {filled} cells, and the rows before it have {width}");
        }
        for token in self.selection.columns.iter().filter(|_| filled > 0).map(|&index| cell(index)) {
            let complaint = || token::complaint(token, self.notation);
            match self.notation {
                Notation::Digits(radix) if !token.is_empty() => {
                    for digit in token::digits(token, radix) {
                        self.pending.push_back(Number::Int(digit.ok_or_else(complaint)?.into()));
                    }
                }
                notation => self.pending.push_back(token::parse(token, notation, self.comma).ok_or_else(complaint)?),
            }
        }
        Ok(())
    }
}

impl Numbers for Columns<'_> {
    fn next(&mut self) -> Result<Option<Number>> {
        let since = self.cursor.stream.position();
        while self.pending.is_empty() {
            match self.cursor.next_byte(since)? {
                None => return self.ended_by_itself().map(|_| None),
                Some(byte) if row::is_line_end(byte) => self.cursor.step(byte),
                Some(_) => {
                    let Some(length) = self.split_row()? else { return Ok(None) };
                    self.parse_row().map_err(|error: Error| self.cursor.error(error))?;
                    self.cursor.advance(length);
                }
            }
        }
        Ok(self.pending.pop_front())
    }

    fn place(&self) -> Place {
        self.cursor.place()
    }

    fn bytes_read(&self) -> u64 {
        self.cursor.stream.position()
    }

    fn ended_by_itself(&self) -> Result<bool> {
        self.cursor.stream.ended_by_itself()
    }
}
