//! The numbers in the chosen columns of a table.

use std::collections::VecDeque;
use std::ops::RangeInclusive;

use super::rows::Rows;
use super::spelling::Spelling;
use super::token::{self, Comma, Notation};
use crate::error::Result;
use crate::input::number::{Number, Numbers, Place};

pub(super) struct Columns<'a> {
    rows: Rows<'a>,
    spelling: Spelling,
    /// A cell holds a list, such as `03 17 22`.
    has_lists: bool,
    /// Each row has one decimal.
    is_plain: bool,
    /// The rest of the current row.
    pending: VecDeque<Number>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(rows: Rows<'a>, spelling: Spelling, has_lists: bool) -> Self {
        let is_plain = spelling.is_decimal() && !has_lists;
        Self { rows, spelling, has_lists, is_plain, pending: VecDeque::new() }
    }

    fn parse_row(&mut self) -> Result<()> {
        let (row, Rows { cursor, selection, .. }) = (self.rows.row(), &self.rows);
        let mut take = |word: &[u8], comma: Comma| {
            let count = parse(word, &self.spelling, comma, &mut self.pending).map_err(|error| cursor.error(error))?;
            let length = if let Notation::Digits(_) = self.spelling.notation { count } else { word.len() };
            self.spelling.widths.map_or(Ok(()), |widths| widths.check(length, cursor.line(), &cursor.ledger))
        };
        for cell in selection.columns.iter().map(|&index| row.cell(index)) {
            if self.has_lists && !cell.is_empty() {
                token::items(cell).try_for_each(|item| take(item, Comma::Separator))?;
            } else {
                take(cell, selection.comma)?;
            }
        }
        Ok(())
    }
}

/// Says how many numbers the word gave.
fn parse(word: &[u8], spelling: &Spelling, comma: Comma, numbers: &mut VecDeque<Number>) -> Result<usize> {
    let (before, complaint) = (numbers.len(), || spelling.complaint(word));
    match spelling.notation {
        Notation::Digits(radix) if !word.is_empty() => {
            for digit in token::digits(word, radix) {
                numbers.push_back(Number::Int(digit.ok_or_else(complaint)?.into()));
            }
        }
        _ => numbers.push_back(spelling.parse(word, comma).ok_or_else(complaint)?),
    }
    Ok(numbers.len() - before)
}

impl Numbers for Columns<'_> {
    #[inline]
    fn next(&mut self) -> Result<Option<Number>> {
        if let Some(number) = self.is_plain.then(|| self.rows.advance_plainly(|_| true)).flatten() {
            return Ok(Some(number));
        }
        while self.pending.is_empty() && self.rows.advance()? {
            self.parse_row()?;
        }
        Ok(self.pending.pop_front())
    }

    fn floats(&mut self, within: &RangeInclusive<f64>, out: &mut [f64]) -> usize {
        let is_wanted = |number: Number| self.is_plain && within.contains(&number.float());
        let values = std::iter::from_fn(|| self.rows.advance_plainly(is_wanted));
        out.iter_mut().zip(values).map(|(out, number)| *out = number.float()).count()
    }

    fn place(&self) -> Place {
        self.rows.cursor.place()
    }

    fn bytes_read(&self) -> u64 {
        self.rows.cursor.stream.position()
    }

    fn ended_by_itself(&self) -> Result<bool> {
        self.rows.cursor.stream.ended_by_itself()
    }
}
