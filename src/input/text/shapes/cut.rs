//! Ways to cut a record into the parts among which its items stand.

use super::Chosen;
use crate::input::text::dialect::mostly;
use crate::input::text::row::Delimiter;
use crate::input::text::token::{self, Comma, Notation};

/// A cell further along is not searched for a list.
const MOST_CELLS: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cut {
    Cells(Delimiter),
    /// `03 17 22` or `3-17-22 + 5`, in one cell.
    Within(Delimiter, usize),
    /// Whatever the separators and brackets.
    Words,
    /// `3142` or `BCA`.
    Characters,
}

/// Those that nearly every record has.
pub(super) fn delimiters(records: &[&[u8]]) -> impl Iterator<Item = Delimiter> {
    let splits = move |byte: &u8| mostly(records.iter().skip(records.len() / 2), |record| record.contains(byte));
    b"\t;|,".iter().copied().filter(splits).map(Delimiter::Byte)
}

pub(super) fn integer(word: &[u8]) -> Option<i128> {
    token::parse(word, Notation::Decimal, Comma::Separator)?.whole()
}

fn list(cell: &[u8]) -> Vec<&[u8]> {
    let is_joined = |item: &[u8]| item.iter().all(|byte| byte.is_ascii_digit() || b"-+".contains(byte));
    let parts = token::items(cell).flat_map(|item| {
        let is_joined = is_joined(item) && !matches!(item, [b'-', _, ..]);
        item.split(move |byte| is_joined && !byte.is_ascii_digit())
    });
    parts.filter(|part| !part.is_empty()).collect()
}

impl Cut {
    /// The plainest first. There is at least one record.
    pub(super) fn candidates(records: &[&[u8]], chosen: Option<Chosen>) -> Vec<Self> {
        if let Some(Chosen { delimiter, column }) = chosen {
            return vec![Self::Within(delimiter, column)];
        }
        let (example, mut cuts) = (records[records.len() / 2], Vec::new());
        for delimiter in delimiters(records) {
            cuts.push(Self::Cells(delimiter));
            let cells = delimiter.cells(example).into_iter().take(MOST_CELLS).enumerate();
            cuts.extend(cells.filter(|(_, cell)| list(cell).len() > 1).map(|(at, _)| Self::Within(delimiter, at)));
        }
        cuts.push(Self::Words);
        if example.len() <= 62 && example.iter().all(u8::is_ascii_alphanumeric) {
            cuts.push(Self::Characters);
        }
        cuts
    }

    pub(super) fn parts(self, record: &[u8]) -> Vec<&[u8]> {
        match self {
            Self::Cells(delimiter) => delimiter.cells(record),
            Self::Within(delimiter, column) => {
                delimiter.cells(record).get(column).map_or(Vec::new(), |cell| list(cell))
            }
            Self::Words => {
                let comment = memchr::memmem::find(record, b" # ").unwrap_or(record.len());
                record[..comment].split(|byte| b":=<>".contains(byte)).flat_map(list).collect()
            }
            Self::Characters => record.chunks(1).collect(),
        }
    }
}
