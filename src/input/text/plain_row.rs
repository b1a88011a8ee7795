//! The commonest kind of row, read in one pass: bare cells, of which one is a usual number.
//!
//! Whatever could be more than that, such as a quote, a comment or a summary, is left to [`Rows`](super::rows::Rows).

use super::numerals;
use super::summary;
use crate::input::number::Number;

#[derive(Debug, Clone, Copy)]
pub(super) struct PlainRow {
    pub delimiter: u8,
    pub width: usize,
    pub column: usize,
    /// A column that must begin with a digit.
    pub index: Option<usize>,
}

impl PlainRow {
    /// The number in the row that `text` begins with, and the row's length.
    #[inline(always)]
    pub(super) fn read(&self, text: &[u8]) -> Option<(Number, usize)> {
        let (mut number, mut at) = (None, 0);
        for column in 0..self.width {
            let cell = &text[at..];
            let length = if column == self.column {
                let (value, length) = numerals::quick_decimal(cell)?;
                number = Some(value);
                length
            } else {
                self.skip(cell, column)?
            };
            let (next, is_last) = (*cell.get(length)?, column + 1 == self.width);
            if if is_last { next != b'\n' && next != b'\r' } else { next != self.delimiter } {
                return None;
            }
            at += length + 1;
        }
        Some((number?, at - 1))
    }

    /// The length of a cell that is of no account.
    #[inline(always)]
    fn skip(&self, cell: &[u8], column: usize) -> Option<usize> {
        const LONGEST: usize = 256;
        let mut length = 0;
        while length < LONGEST {
            match *cell.get(length)? {
                b'0'..=b'9' | b'-' | b'.' | b':' | b'A'..=b'z' => length += 1,
                byte if byte == self.delimiter => break,
                b' ' | b'/' if length > 0 && cell[length - 1].is_ascii_alphanumeric() => length += 1,
                _ => break,
            }
        }
        let is_name =
            || cell[0].is_ascii_alphabetic() && self.index != Some(column) && !summary::is_label(&cell[..length]);
        (cell[0].is_ascii_digit() || is_name()).then_some(length)
    }
}
