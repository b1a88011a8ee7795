//! The table at the top of a text: its rows, its headings, and what each column holds.

use super::base64;
use super::dialect::{self, is_numeric, is_value, mostly};
use super::row::Delimiter;
use super::rows::Selection;
use super::summary;
use super::token::{self, Comma, Notation};
use super::trend::Trend;
use crate::error::{Error, Result, bail, excerpt};
use crate::input::text_file::decode;

pub(super) type Cells<'t> = Vec<&'t [u8]>;

/// What the cells of a column hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Nothing,
    Text,
    Numbers,
    /// Several numbers, such as `03 17 22`.
    Lists,
    /// One number among other marks, such as `<12` or `sample 12`.
    Mixture,
    Base64,
}

pub(super) struct Table<'t> {
    pub delimiter: Delimiter,
    pub comma: Comma,
    /// Every line, with the headings.
    rows: Vec<Cells<'t>>,
    /// Rows that are surely data.
    pub body: Vec<Cells<'t>>,
    /// The usual number of cells in them.
    pub width: usize,
    pub holds: Vec<Holds>,
    /// Some rows have more cells, after an empty one.
    pub has_side_notes: bool,
    /// The rows that may name the columns, the likeliest first.
    headers: Vec<Vec<String>>,
    /// How many rows at the top are no data.
    headings: usize,
    /// The names are surely names, rather than the words of a comment.
    pub has_header: bool,
}

impl<'t> Table<'t> {
    /// `comment` is the last one above the lines.
    pub(super) fn new(
        lines: &[&'t [u8]],
        body: &[&'t [u8]],
        comment: &[u8],
        delimiter: Delimiter,
        comma: Comma,
    ) -> Self {
        let split = |lines: &[&'t [u8]]| lines.iter().map(|line| delimiter.cells(line)).collect::<Vec<_>>();
        let (mut rows, mut body) = (split(lines), split(body));
        let mut widths: Vec<usize> = body.iter().map(Vec::len).collect();
        widths.sort_unstable();
        let width = widths.get(widths.len() / 2).copied().unwrap_or(0);
        let mut has_side_notes = false;
        for row in rows.iter_mut().chain(&mut body).filter(|row| row.get(width).is_some_and(|cell| cell.is_empty())) {
            row.truncate(width);
            has_side_notes = true;
        }
        let (holds, headers) = (Vec::new(), Vec::new());
        let mut table = Self {
            delimiter,
            comma,
            rows,
            body,
            width,
            holds,
            has_side_notes,
            headers,
            headings: 0,
            has_header: false,
        };
        table.holds = (0..width).map(|column| table.examine(column)).collect();
        table.find_headers(comment);
        table
    }

    fn examine(&self, column: usize) -> Holds {
        let cells = self.body_cells(&[column]);
        let present = || cells.iter().copied().filter(|cell| !token::is_missing(cell));
        // Labels such as A, B and C only look like hex.
        let has_digits = cells.len() < 2 || cells.iter().any(|cell| cell.iter().any(u8::is_ascii_digit));
        let is_list = |cell: &[u8]| token::items(cell).all(|item| is_numeric(item, Comma::Separator));
        let has_one_number = |cell: &[u8]| {
            Delimiter::Punctuation.cells(cell).iter().filter(|word| is_numeric(word, Comma::Separator)).count() == 1
        };
        match () {
            () if cells.iter().all(|cell| cell.is_empty()) => Holds::Nothing,
            () if !has_digits => Holds::Text,
            () if mostly(present(), |cell| is_numeric(cell, self.comma)) => Holds::Numbers,
            () if mostly(present(), is_list) && mostly(present(), |cell| token::items(cell).count() > 1) => {
                Holds::Lists
            }
            () if base64::is_column(&cells) => Holds::Base64,
            () if mostly(present(), has_one_number) => Holds::Mixture,
            () => Holds::Text,
        }
    }

    /// The columns with numbers, alone, in lists or as base64.
    pub(super) fn numeric(&self) -> Vec<usize> {
        (0..self.width)
            .filter(|&column| matches!(self.holds[column], Holds::Numbers | Holds::Lists | Holds::Base64))
            .collect()
    }

    pub(super) fn body_cells(&self, columns: &[usize]) -> Cells<'t> {
        self.body.iter().flat_map(|row| columns.iter().filter_map(|&index| row.get(index).copied())).collect()
    }

    /// The words that would be read from these columns of the body.
    pub(super) fn body_words(&self, columns: &[usize]) -> Cells<'t> {
        let cells = self.body_cells(columns);
        if self.has_lists(columns) { cells.into_iter().flat_map(token::items).collect() } else { cells }
    }

    pub(super) fn has_lists(&self, columns: &[usize]) -> bool {
        columns.iter().any(|&column| self.holds[column] == Holds::Lists)
    }

    pub(super) fn is_base64(&self, columns: &[usize]) -> bool {
        !columns.is_empty() && columns.iter().all(|&column| self.holds[column] == Holds::Base64)
    }

    /// The text that the column has all through the body.
    pub(super) fn label(&self, column: usize) -> Option<&'t [u8]> {
        let cells = self.body_cells(&[column]);
        let is_label = |first: &&[u8]| {
            self.holds[column] == Holds::Text && cells.len() > 1 && mostly(&cells, |cell| cell == first)
        };
        cells.first().copied().filter(is_label)
    }

    /// The rows below the headings, without summaries.
    pub(super) fn data(&self) -> impl Iterator<Item = &Cells<'t>> {
        let is_summary = |row: &&Cells| {
            row.iter().any(|cell| summary::is_label(cell))
                || row.len() != self.width && summary::is_footer(&row.join(&b' '))
        };
        self.rows[self.headings..].iter().filter(move |row| !is_summary(row))
    }

    /// Whether a row at the top is a title or a header, given that `columns` are read in `notation`.
    pub(super) fn is_heading(&self, index: usize, columns: &[usize], notation: Notation) -> bool {
        let (row, has_lists) = (&self.rows[index], self.has_lists(columns));
        let is_base64 = self.is_base64(columns);
        let is_number = |cell: &[u8]| is_value(cell, notation, self.comma) || is_base64 && base64::is_possible(cell);
        let is_word = |cell: &[u8]| {
            !(is_number(cell) || token::is_missing(cell) || has_lists && token::items(cell).all(is_number))
        };
        let is_name = |cell: &[u8]| is_word(cell) && !token::is_damaged_number(cell);
        let has_no_value = |&column: &usize| row.get(column).is_none_or(|cell| is_word(cell) || cell.is_empty());
        let is_other_shape = row.len() != self.width && row.iter().any(|cell| is_name(cell));
        let names_columns =
            |row: &Cells| columns.iter().any(|&column| row.get(column).is_some_and(|cell| is_name(cell)));
        // `Seed,42` is a title above the header, but data below it.
        let is_labelled = (index == 0 || self.rows.get(index + 1).is_some_and(names_columns))
            && self.holds.first() == Some(&Holds::Numbers)
            && (row.len() <= 3 || Trend::of(row[1..].iter().copied(), self.comma).is_index(""))
            && row.first().is_some_and(|cell| is_name(cell) && !is_numeric(cell, self.comma));
        names_columns(row)
            || is_other_shape && (columns.iter().any(has_no_value) || row.len() > self.width || self.delimiter.merges())
            || is_labelled
            || index == 0 && self.has_numbered_heading()
    }

    /// pandas names columns 0, 1, 2 and so on, after an empty cell if there is an index.
    pub(super) fn has_numbered_heading(&self) -> bool {
        let [first, second, ..] = &self.rows[..] else { return false };
        let has_index =
            first.first().is_some_and(|cell| cell.is_empty()) && second.first().is_some_and(|cell| !cell.is_empty());
        let names = &first[usize::from(has_index)..];
        let counts_up = names.iter().enumerate().all(|(number, name)| *name == number.to_string().as_bytes());
        counts_up
            && first.len() == self.width
            && (has_index || names.len() > 1 && second.iter().all(|cell| cell.len() > 4))
    }

    /// R's header has no cell for the row names.
    fn find_headers(&mut self, comment: &[u8]) {
        let last = Vec::from_iter(self.numeric().pop());
        let notation = dialect::notation(&self.body_words(&last), None, self.comma);
        self.headings = (0..self.rows.len()).take_while(|&index| self.is_heading(index, &last, notation)).count();
        let mut comment = self.delimiter.cells(token::after_mark(comment));
        if last.iter().any(|&column| comment.get(column).is_some_and(|cell| is_value(cell, notation, self.comma))) {
            comment.clear();
        }
        let rows = self.rows[..self.headings].iter().rev().chain([&comment]);
        let lacks_index = |row: &Cells| row.len() + 1 == self.width && self.trend(0).is_index("");
        self.headers = rows
            .filter(|row| {
                !row.iter().all(|cell| cell.is_empty() || summary::is_rule(cell))
                    && (row.len() == self.width || lacks_index(row))
            })
            .map(|row| {
                let blanks = std::iter::repeat_n(String::new(), self.width - row.len());
                blanks.chain(row.iter().map(|name| decode(name).into_owned())).collect()
            })
            .collect();
        self.has_header = self.headers.first().is_some_and(|_| self.headings > 0 || !self.delimiter.merges());
    }

    /// Over all the rows, since a short table has a very short body.
    pub(super) fn trend(&self, column: usize) -> Trend {
        Trend::of(self.data().filter_map(|row| row.get(column).copied()), self.comma)
    }

    /// Row numbers, offsets or times.
    pub(super) fn is_index(&self, column: usize) -> bool {
        self.holds[column] == Holds::Numbers && self.trend(column).is_index(self.header(column))
    }

    /// Whether the header names more columns than the rows fill.
    pub(super) fn lacks_last_column(&self) -> bool {
        let is_longer = |row: &Cells| row.len() > self.width;
        !self.delimiter.merges() && self.rows[..self.headings].last().is_some_and(is_longer)
    }

    /// Empty if the column has no name.
    pub(super) fn header(&self, column: usize) -> &str {
        self.headers.first().map_or("", |names| &names[column])
    }

    /// `2 'value'`.
    pub(super) fn name(&self, column: usize) -> String {
        match self.header(column) {
            "" => (column + 1).to_string(),
            name => format!("{} '{}'", column + 1, excerpt(name)),
        }
    }

    /// The column that `--column` means.
    pub(super) fn find(&self, wanted: &str) -> Result<usize> {
        let named = |matches: &dyn Fn(&str) -> bool| {
            let found =
                |names: &Vec<String>| (0..names.len()).filter(|&index| matches(&names[index])).collect::<Vec<_>>();
            self.headers.iter().map(found).find(|found| !found.is_empty())
        };
        let found =
            named(&|name| name == wanted).or_else(|| named(&|name| name.to_lowercase() == wanted.to_lowercase()));
        match (found.as_deref(), wanted.parse::<usize>(), self.headers.first()) {
            (Some(&[index]), _, _) => Ok(index),
            (Some(_), _, _) => bail!("several columns are named '{}'; give --column a number", excerpt(wanted)),
            (None, Ok(number), _) if (1..=self.width).contains(&number) => Ok(number - 1),
            (None, Ok(number), _) => bail!("there is no column {number}; they are numbered from 1 to {}", self.width),
            (None, Err(_), None) => {
                bail!("no header names a column '{}'; give --column a number from 1 to {}", excerpt(wanted), self.width)
            }
            (None, Err(_), Some(names)) => {
                let names: Vec<String> =
                    names.iter().filter(|name| !name.is_empty()).map(|name| excerpt(name)).collect();
                Err(Error::unknown("column", wanted, names.iter().map(String::as_str)))
            }
        }
    }

    /// What [`Rows`](super::rows::Rows) needs to read these columns.
    pub(super) fn select(&self, columns: Vec<usize>) -> Selection {
        let with_summary_words = self.body.iter().filter(|row| row.iter().any(|cell| summary::is_label(cell))).count();
        Selection {
            delimiter: self.delimiter,
            comma: self.comma,
            width: self.width,
            index: (0..self.width.min(2)).find(|column| !columns.contains(column) && self.is_index(*column)),
            begins_with_text: !columns.contains(&0) && matches!(self.holds[..], [Holds::Text | Holds::Mixture, ..]),
            has_summary_words: with_summary_words > 0,
            label: None,
            columns,
        }
    }
}
