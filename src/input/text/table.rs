//! The columns at the top of a text: their names, and which of them hold the values.

use super::columns::Selection;
use super::dialect::{is_numeric, is_value, mostly};
use super::row::Delimiter;
use super::token::{self, Comma, Notation};
use crate::error::{Error, Result, bail, excerpt};
use crate::input::number::Number;
use crate::input::text_file::decode;
use crate::input::{Column, Job};

type Row<'t> = Vec<&'t [u8]>;

pub(super) struct Table<'t> {
    delimiter: Delimiter,
    comma: Comma,
    rows: Vec<Row<'t>>,
    /// Rows that are surely data.
    body: Vec<Row<'t>>,
    /// The usual number of cells in them.
    width: usize,
    /// The columns that hold numbers.
    numeric: Vec<usize>,
    /// Whether the body has nothing but numbers, however they are separated.
    is_all_numbers: bool,
    /// The comment above the table, as cells.
    comment: Row<'t>,
}

impl<'t> Table<'t> {
    pub(super) fn new(
        lines: &[&'t [u8]],
        body: &[&'t [u8]],
        comment: &'t [u8],
        delimiter: Delimiter,
        comma: Comma,
    ) -> Self {
        let is_numbers =
            |line: &&[u8]| comma.words(line).all(|word| is_numeric(word, comma) || token::is_missing(word));
        let is_all_numbers = body.len() < 3 || 2 * body.iter().filter(|line| is_numbers(line)).count() >= body.len();
        let split = |lines: &[&'t [u8]]| lines.iter().map(|line| delimiter.cells(line)).collect::<Vec<_>>();
        let (rows, body) = (split(lines), split(body));
        let mut widths: Vec<usize> = body.iter().map(Vec::len).collect();
        widths.sort_unstable();
        let width = widths.get(widths.len() / 2).copied().unwrap_or(0);
        let comment = delimiter.cells(&comment[comment.iter().take_while(|byte| b"#%/".contains(byte)).count()..]);
        let mut table = Self { delimiter, comma, rows, body, width, numeric: Vec::new(), is_all_numbers, comment };
        table.numeric = (0..width).filter(|&index| table.is_numeric_column(index)).collect();
        table
    }

    fn is_numeric_column(&self, index: usize) -> bool {
        let cells = self.body_cells(&[index]);
        let present = || cells.iter().filter(|cell| !token::is_missing(cell));
        // Labels such as A, B and C only look like hex.
        let has_digits = cells.len() < 8 || cells.iter().any(|cell| cell.iter().any(u8::is_ascii_digit));
        has_digits && mostly(present(), |cell| is_numeric(cell, self.comma))
    }

    pub(super) fn body_cells(&self, columns: &[usize]) -> Row<'t> {
        self.body.iter().flat_map(|row| columns.iter().filter_map(|&index| row.get(index).copied())).collect()
    }

    /// Whether a row at the top is a title or a header, given that `columns` are read in `notation`.
    pub(super) fn is_heading(&self, index: usize, columns: &[usize], notation: Notation) -> bool {
        let row = &self.rows[index];
        let is_word = |cell: &[u8], notation| !is_value(cell, notation, self.comma) && !token::is_missing(cell);
        let is_name = |cell: &[u8]| is_word(cell, notation) && !token::starts_with_digit(cell);
        let has_no_value =
            |&column: &usize| row.get(column).is_none_or(|cell| is_word(cell, notation) || cell.is_empty());
        let is_other_shape = row.len() != self.width && row.iter().any(|cell| is_name(cell));
        let names_columns = |row: &Row| columns.iter().any(|&column| row.get(column).is_some_and(|cell| is_name(cell)));
        // `Seed,42` is a title above the header, but data below it.
        let is_labelled = (index == 0 || self.rows.get(index + 1).is_some_and(names_columns))
            && self.numeric.contains(&0)
            && row.first().is_some_and(|cell| is_name(cell) && !is_numeric(cell, self.comma));
        names_columns(row)
            || is_other_shape
                && (columns.iter().any(has_no_value) || row.len() > self.width || self.delimiter == Delimiter::Blanks)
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

    /// The rows that may name the columns, the likeliest first. R's header has no cell for the row names.
    fn headers(&self) -> Vec<Vec<String>> {
        let notation = super::dialect::notation(
            &self.body_cells(&self.numeric[self.numeric.len().saturating_sub(1)..]),
            None,
            self.comma,
        );
        let last = &self.numeric[self.numeric.len().saturating_sub(1)..];
        let headings = (0..self.rows.len()).take_while(|&index| self.is_heading(index, last, notation)).count();
        let rows = self.rows[..headings].iter().rev().chain([&self.comment]);
        let lacks_index = |row: &Row| row.len() + 1 == self.width && self.is_index(0);
        rows.filter(|row| !row.is_empty() && (row.len() == self.width || lacks_index(row)))
            .map(|row| {
                let blanks = std::iter::repeat_n(String::new(), self.width - row.len());
                blanks.chain(row.iter().map(|name| decode(name).into_owned())).collect()
            })
            .collect()
    }

    fn numbers(&self, column: usize) -> Vec<f64> {
        let cells = self.body_cells(&[column]).into_iter();
        cells.filter_map(|cell| token::parse(cell, Notation::Decimal, self.comma).map(Number::float)).collect()
    }

    /// Row numbers, or times.
    fn is_index(&self, column: usize) -> bool {
        let numbers = self.numbers(column);
        let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
        numbers.len() >= 4 && mostly(steps(), |step| step == 1.0)
            || numbers.len() >= 12 && steps().all(|step| step > 0.0)
    }

    /// A note on what is read, and the cells unless that is every number. `None` if there is no table to speak of.
    pub(super) fn choose(&self, wanted: Option<&Column>, job: &mut Job) -> Result<Option<(String, Option<Selection>)>> {
        let headers = self.headers();
        let name = |index: usize| match headers.first().map(|names| &names[index]).filter(|name| !name.is_empty()) {
            Some(name) => format!("{} '{}'", index + 1, excerpt(name)),
            None => (index + 1).to_string(),
        };
        let select = |columns: Vec<usize>| {
            let note = match columns[..] {
                [only] => format!("column {}", name(only)),
                _ => format!("{} columns row by row", columns.len()),
            };
            let is_everything = columns.len() == self.width;
            Ok(Some((
                note,
                (!is_everything).then_some(Selection { delimiter: self.delimiter, width: self.width, columns }),
            )))
        };
        if let Some(Column::One(wanted)) = wanted {
            return select(vec![self.find(wanted, &headers)?]);
        }
        let is_regular =
            self.body.len() >= 2 && mostly(&self.body[..self.body.len() - 1], |row| row.len() == self.width);
        let is_split_otherwise = self.is_all_numbers && self.numeric.len() < self.width;
        if self.width < 2 || self.numeric.is_empty() || !is_regular || is_split_otherwise {
            return Ok(None);
        }
        let mut values: Vec<usize> = self.numeric.iter().copied().filter(|&column| !self.is_index(column)).collect();
        if values.is_empty() {
            // A counter is to be tested too, though not together with its row numbers.
            values = self.numeric[usize::from(self.numeric.len() == 2 && !headers.is_empty())..].to_vec();
        }
        if values.len() == 1 || wanted == Some(&Column::All) {
            return select(values);
        }
        let is_bits = self.body_cells(&values).iter().all(|cell| cell.iter().all(|byte| b"01".contains(byte)));
        let is_digits = self.body_cells(&values).iter().all(|cell| cell.iter().all(u8::is_ascii_digit));
        let has_header = headers
            .first()
            .is_some_and(|names| self.delimiter != Delimiter::Blanks || names.len() != self.comment.len());
        if self.width == 2 && self.delimiter == Delimiter::Byte(b',') && is_digits && !is_bits && !has_header {
            bail!(
                "each line is either two integers or one number with a decimal comma. For integers add --column 1, \
                 --column 2 or --column all; for decimal commas add --format float"
            );
        }
        if has_header || values.len() < self.width || !self.are_alike(&values) {
            let listed: Vec<String> = values.iter().take(12).map(|&index| name(index)).collect();
            bail!(
                "{} columns hold numbers: {}{}. Choose one by name or number, as in --column {}, or read them row by \
                 row with --column all",
                values.len(),
                listed.join(", "),
                if values.len() > listed.len() { ", ..." } else { "" },
                values[0] + 1
            );
        }
        if !is_bits && values.len() <= 4 {
            job.warnings.push(format!("read all {} columns, row by row; --column N reads just one", values.len()));
        }
        if is_bits { Ok(None) } else { select(values) }
    }

    fn find(&self, wanted: &str, headers: &[Vec<String>]) -> Result<usize> {
        let named = |matches: &dyn Fn(&str) -> bool| {
            let found =
                |names: &Vec<String>| (0..names.len()).filter(|&index| matches(&names[index])).collect::<Vec<_>>();
            headers.iter().map(found).find(|found| !found.is_empty())
        };
        let found =
            named(&|name| name == wanted).or_else(|| named(&|name| name.to_lowercase() == wanted.to_lowercase()));
        match (found.as_deref(), wanted.parse::<usize>(), headers.first()) {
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

    /// Whether the columns could be one stream, written several values to a line.
    fn are_alike(&self, columns: &[usize]) -> bool {
        let is_hex = |cell: &&[u8]| !is_value(cell, Notation::Decimal, self.comma) && is_numeric(cell, self.comma);
        let sizes = columns.iter().map(|&column| self.numbers(column).into_iter().map(f64::abs).fold(0.0, f64::max));
        let (least, most) = sizes.fold((f64::INFINITY, 0.0), |(least, most), size| (size.min(least), size.max(most)));
        self.body.len() < 16 || columns.len() > 4 || self.body_cells(columns).iter().any(is_hex) || most <= 4.0 * least
    }
}
