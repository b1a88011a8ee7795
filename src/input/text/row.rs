//! Splits one row of a table into cells.

use std::ops::Range;

use super::token::{Class, Comma, is_remark, trim};

/// What stands between cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Blanks,
    /// Any run of blanks, separators, brackets and quotes.
    Punctuation,
}

impl Delimiter {
    fn ends_cell(self, byte: u8) -> bool {
        match self {
            Self::Byte(delimiter) => byte == delimiter || is_line_end(byte),
            Self::Blanks => is_blank(byte) || is_line_end(byte),
            Self::Punctuation => Comma::Separator.class(byte) != Class::Word || b"<>:=".contains(&byte),
        }
    }

    /// Whether an empty cell leaves no trace.
    pub(super) fn merges(self) -> bool {
        !matches!(self, Self::Byte(_))
    }

    fn pads_cell(self, byte: u8) -> bool {
        if self.merges() { self.ends_cell(byte) && !is_line_end(byte) } else { is_blank(byte) && !self.ends_cell(byte) }
    }

    /// Finds the cells of the first row, without their quotes, and says where the row ends: at its line end, or at
    /// the end of `text`.
    pub(super) fn split(self, text: &[u8], cells: &mut Vec<Range<usize>>) -> usize {
        let until = |from: usize, stop: &dyn Fn(u8) -> bool| {
            text[from..].iter().position(|&byte| stop(byte)).map_or(text.len(), |length| from + length)
        };
        cells.clear();
        let mut at = 0;
        loop {
            let start = until(at, &|byte| !self.pads_cell(byte));
            if self.merges() && !cells.is_empty() && is_remark(&text[start..]) {
                return until(start, &is_line_end);
            }
            let closing = (text.get(start) == Some(&b'"')).then(|| closing_quote(text, start));
            let end = until(closing.unwrap_or(start), &|byte| self.ends_cell(byte));
            cells.push(match closing {
                Some(closing) if closing < end && text[closing + 1..end].iter().copied().all(is_blank) => {
                    start + 1..closing
                }
                _ => start..end,
            });
            if text.get(end).is_none_or(|&byte| is_line_end(byte)) {
                return end;
            }
            at = end + 1;
        }
    }

    /// The trimmed cells of a line, without the empty ones at its end.
    pub(super) fn cells(self, line: &[u8]) -> Vec<&[u8]> {
        let mut spans = Vec::new();
        self.split(line, &mut spans);
        let mut cells: Vec<&[u8]> = spans.into_iter().map(|span| cell(line, span)).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }
}

/// Trimmed, and without a comment after it.
pub(super) fn cell(text: &[u8], span: Range<usize>) -> &[u8] {
    let cell = &text[span];
    let comment = cell
        .iter()
        .position(|&byte| byte == b'#')
        .filter(|&at| at > 0 && cell[at - 1] == b' ' && cell[0].is_ascii_digit());
    trim(&cell[..comment.unwrap_or(cell.len())])
}

/// A doubled quote stands for itself.
fn closing_quote(text: &[u8], opening: usize) -> usize {
    let mut at = opening + 1;
    while let Some(length) = memchr::memchr(b'"', &text[at..]) {
        if text.get(at + length + 1) != Some(&b'"') {
            return at + length;
        }
        at += length + 2;
    }
    text.len()
}

fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Each line with its end, whether that is LF, CRLF or CR.
pub(super) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = memchr::memchr2(b'\n', b'\r', text);
        let length = end.map_or(text.len(), |end| end + 1 + usize::from(text[end..].starts_with(b"\r\n")));
        text.split_off(..length).filter(|line| !line.is_empty())
    })
}
