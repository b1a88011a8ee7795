//! The numbers in the chosen columns of a table.

use std::collections::VecDeque;

use super::rows::Rows;
use super::token::{self, Comma, Notation};
use crate::error::Result;
use crate::input::number::{Number, Numbers, Place};

pub(super) struct Columns<'a> {
    rows: Rows<'a>,
    notation: Notation,
    /// A cell holds a list, such as `03 17 22`.
    has_lists: bool,
    /// The rest of the current row.
    pending: VecDeque<Number>,
}

impl<'a> Columns<'a> {
    pub(super) fn new(rows: Rows<'a>, notation: Notation, has_lists: bool) -> Self {
        Self { rows, notation, has_lists, pending: VecDeque::new() }
    }

    fn parse_row(&mut self) -> Result<()> {
        let (row, selection) = (self.rows.row(), &self.rows.selection);
        for cell in selection.columns.iter().map(|&index| row.cell(index)) {
            if self.has_lists && !cell.is_empty() {
                for item in token::items(cell) {
                    parse(item, self.notation, Comma::Separator, &mut self.pending)?;
                }
            } else {
                parse(cell, self.notation, selection.comma, &mut self.pending)?;
            }
        }
        Ok(())
    }
}

fn parse(word: &[u8], notation: Notation, comma: Comma, numbers: &mut VecDeque<Number>) -> Result<()> {
    let complaint = || token::complaint(word, notation);
    match notation {
        Notation::Digits(radix) if !word.is_empty() => {
            for digit in token::digits(word, radix) {
                numbers.push_back(Number::Int(digit.ok_or_else(complaint)?.into()));
            }
        }
        _ => numbers.push_back(token::parse(word, notation, comma).ok_or_else(complaint)?),
    }
    Ok(())
}

impl Numbers for Columns<'_> {
    fn next(&mut self) -> Result<Option<Number>> {
        while self.pending.is_empty() && self.rows.advance()? {
            self.parse_row().map_err(|error| self.rows.cursor.error(error))?;
        }
        Ok(self.pending.pop_front())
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
