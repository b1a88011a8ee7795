//! The rows of a table, one by one, as cells with their line numbers. Whatever is no row goes into the ledger.

use std::ops::Range;

use super::cursor::Cursor;
use super::dialect::is_numeric;
use super::plain_row::PlainRow;
use super::row::{self, Delimiter};
use super::summary;
use super::token::{self, Comma};
use crate::error::Result;
use crate::input::candidates::{self, Advice};
use crate::input::ledger::Event;
use crate::input::number::Number;
use crate::input::text_file::shown;

const LONGEST_ROW: usize = 1 << 20;
const MOST_OTHER_LABELS: u64 = 16;

/// The cells of each row that hold the values, and how to tell a row from other lines.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Selection {
    pub delimiter: Delimiter,
    pub comma: Comma,
    /// The number of cells in a full row.
    pub width: usize,
    pub columns: Vec<usize>,
    /// A column of row numbers or times, which a summary lacks.
    pub index: Option<usize>,
    /// The first column is text, so a row may begin with a comment's mark.
    pub begins_with_text: bool,
    /// Ordinary rows have labels such as `count`.
    pub has_summary_words: bool,
    /// The first word of every row of a log. A line such as `seed 42` has another.
    pub label: Option<Vec<u8>>,
}

impl Selection {
    /// Whether a line that begins with a comment's mark has the shape of the rows.
    pub(super) fn takes_marked(&self, line: &[u8]) -> bool {
        let cells = self.delimiter.cells(line);
        let is_prose = self.delimiter.merges() && cells.first().is_some_and(|cell| token::after_mark(cell).is_empty());
        let has_values = || self.columns.iter().all(|&column| is_numeric(cells[column], self.comma));
        self.begins_with_text && !is_prose && cells.len() == self.width && has_values()
    }

    /// `None` if no row can be read without a closer look.
    fn plain_row(&self) -> Option<PlainRow> {
        let delimiter = match self.delimiter {
            Delimiter::Byte(delimiter) => delimiter,
            Delimiter::Blanks => b' ',
            Delimiter::Punctuation => return None,
        };
        let &[column] = &self.columns[..] else { return None };
        let is_plain = self.label.is_none() && self.comma != Comma::AfterDots;
        is_plain.then_some(PlainRow { delimiter, width: self.width, column, index: self.index })
    }

    fn is_footer(&self, row: Row, filled: usize) -> bool {
        let has_values = || self.columns.iter().all(|&column| is_numeric(row.cell(column), self.comma));
        let is_odd = filled != self.width || self.delimiter.merges() && !self.has_summary_words && !has_values();
        is_odd && summary::is_footer(row.text)
    }

    fn is_summary(&self, row: Row) -> bool {
        let has_digit = |cell: &[u8]| cell.iter().any(u8::is_ascii_digit);
        let lacks_index = |index| !has_digit(row.cell(index)) && !is_numeric(row.cell(index), self.comma);
        let is_labelled = !self.has_summary_words && row.cells().any(summary::is_label);
        (is_labelled || self.index.is_some_and(lacks_index)) && row.cells().any(has_digit)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Row<'r> {
    text: &'r [u8],
    spans: &'r [Range<usize>],
}

impl<'r> Row<'r> {
    /// Trimmed and unquoted; empty if the row has no such cell.
    pub(super) fn cell(self, index: usize) -> &'r [u8] {
        self.spans.get(index).map_or(&[], |span| row::cell(self.text, span.clone()))
    }

    pub(super) fn cells(self) -> impl Iterator<Item = &'r [u8]> {
        (0..self.spans.len()).map(move |index| self.cell(index))
    }

    /// The number of cells, up to the last that is not empty.
    fn filled(self) -> usize {
        (0..self.spans.len()).rfind(|&index| !self.cell(index).is_empty()).map_or(0, |last| last + 1)
    }
}

pub(super) struct Rows<'a> {
    /// It stands at the start of the current row, so that its `place` and `error` name that row.
    pub cursor: Cursor<'a>,
    pub selection: Selection,
    plain_row: Option<PlainRow>,
    /// Empty for a plain row.
    spans: Vec<Range<usize>>,
    length: usize,
    other_labels: u64,
}

impl<'a> Rows<'a> {
    pub(super) fn new(cursor: Cursor<'a>, selection: Selection) -> Self {
        Self { cursor, plain_row: selection.plain_row(), selection, spans: Vec::new(), length: 0, other_labels: 0 }
    }

    pub(super) fn row(&self) -> Row<'_> {
        Row { text: &self.cursor.stream.waiting()[..self.length], spans: &self.spans }
    }

    /// Moves to the next row of data, and says whether there is one.
    pub(super) fn advance(&mut self) -> Result<bool> {
        let since = self.cursor.stream.position();
        loop {
            self.cursor.advance(std::mem::take(&mut self.length));
            self.spans.clear();
            match self.cursor.next_byte(since)? {
                None => return self.cursor.stream.ended_by_itself().map(|_| false),
                Some(byte) if row::is_line_end(byte) || byte == b' ' => self.cursor.step(byte),
                Some(b'#' | b'%' | b'/') if self.is_comment()? => self.cursor.skip(Event::Comment, since)?,
                Some(_) if !self.split()? => return Ok(false),
                Some(_) if !self.has_other_label()? && self.is_data()? => return Ok(true),
                Some(_) => {}
            }
        }
    }

    /// Moves to the next row if it is a plain one whose number is wanted, and gives that. Its cells are then not known.
    #[inline(always)]
    pub(super) fn advance_plainly(&mut self, is_wanted: impl Fn(Number) -> bool) -> Option<Number> {
        let after = &self.cursor.stream.waiting()[self.length..];
        let line_end = match after {
            [b'\n', ..] => 1,
            [b'\r', b'\n', ..] => 2,
            _ => return None,
        };
        let (number, length) = self.plain_row?.read(&after[line_end..]).filter(|&(number, _)| is_wanted(number))?;
        // Only a row with quotes has line ends within it.
        if !self.spans.is_empty() {
            self.cursor.advance(std::mem::take(&mut self.length));
            self.spans.clear();
        }
        self.cursor.pass(std::mem::replace(&mut self.length, length) + line_end, 1);
        Some(number)
    }

    fn is_comment(&mut self) -> Result<bool> {
        let Some(length) = self.cursor.line_length(LONGEST_ROW)? else { return Ok(false) };
        let line = &self.cursor.stream.waiting()[..length];
        let is_marked = token::is_comment(line);
        if is_marked && self.selection.takes_marked(line) {
            self.cursor.record(Event::MarkedRow, length);
            return Ok(false);
        }
        Ok(is_marked)
    }

    /// Splits the row ahead; `false` if the input was cut off within it.
    fn split(&mut self) -> Result<bool> {
        loop {
            let text = self.cursor.stream.waiting();
            self.length = self.selection.delimiter.split(text, &mut self.spans);
            if self.length > LONGEST_ROW {
                return Err(self
                    .cursor
                    .error("the row is longer than 1 MiB, the limit in a table; is a quote left open?"));
            } else if self.length < text.len() {
                return Ok(true);
            } else if !self.cursor.stream.fetch() {
                return self.cursor.stream.ended_by_itself();
            }
        }
    }

    fn has_other_label(&mut self) -> Result<bool> {
        let (row, Some(label)) = (self.row(), &self.selection.label) else { return Ok(false) };
        if row.cell(0) == label || row.filled() == 0 || !row.cell(0).first().is_some_and(u8::is_ascii_alphabetic) {
            return Ok(false);
        }
        if self.other_labels == MOST_OTHER_LABELS {
            let doubt =
                format!("many rows have a label other than '{}', such as '{}'", shown(label), shown(row.cell(0)));
            let flag = if let [only] = self.selection.columns[..] {
                format!("--column {}", only + 1)
            } else {
                "--column all".into()
            };
            return Err(self.cursor.error(candidates::ask(doubt, [Advice::new("they hold values too", flag)])));
        }
        self.record_from(Event::OtherLabel, 0);
        self.other_labels += 1;
        Ok(true)
    }

    fn is_data(&self) -> Result<bool> {
        let (row, Selection { width, delimiter, .. }) = (self.row(), &self.selection);
        let mut filled = row.filled();
        if filled > *width && row.cell(*width).is_empty() {
            self.record_from(Event::SideNote, self.spans[*width].end);
            filled = Row { spans: &self.spans[..*width], ..row }.filled();
        }
        if filled == 0 {
            return Ok(false);
        }
        if self.selection.is_summary(Row { spans: &self.spans[..filled], ..row })
            || self.selection.is_footer(row, filled)
        {
            self.record_from(Event::Summary, 0);
            return Ok(false);
        }
        // Without delimiters to count, a short row does not show which cell it lacks.
        if filled > *width || filled < *width && delimiter.merges() {
            return Err(self.cursor.error(format!("the row has {filled} cells, and the rows before it have {width}")));
        }
        let last = &self.spans[self.spans.len() - 1];
        let after = last.start + row.cell(self.spans.len() - 1).len();
        if after < self.length && row.text[after..].windows(2).any(|pair| pair[0] <= b' ' && b"#%/".contains(&pair[1]))
        {
            self.record_from(Event::Comment, after);
        }
        Ok(true)
    }

    fn record_from(&self, event: Event, start: usize) {
        self.cursor.ledger.record(event, self.cursor.line(), &self.row().text[start..]);
    }
}
