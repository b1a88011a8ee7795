//! The first lines of a text, on which its layout is judged.

use super::dialect::is_numeric;
use super::row;
use super::summary;
use super::token::{self, Class, Comma};
use crate::input::stream::Stream;

/// This many lines with digits, or this many bytes if that is less. A tally of 10 bits fits.
const SURVEYED_LINES: u64 = 1088;
const SURVEYED_BYTES: usize = 1 << 16;
/// More lines of words than this are not a title.
pub(super) const MOST_TITLE_LINES: usize = 64;

/// The first lines, or the first whole words if those lines are long.
pub(super) fn read(stream: &mut Stream, value_limit: Option<u64>) -> Vec<u8> {
    let lines = value_limit.unwrap_or(u64::MAX).clamp(16, SURVEYED_LINES);
    let (mut length, mut found, mut has_digit) = (0, 0, false);
    while found < lines && length < SURVEYED_BYTES {
        let Some(&byte) = stream.peek(length + 1).get(length) else { break };
        length += 1;
        has_digit |= byte.is_ascii_digit();
        if row::is_line_end(byte) {
            found += u64::from(std::mem::take(&mut has_digit));
        }
    }
    let text = &stream.waiting()[..length];
    if length == SURVEYED_BYTES {
        let last_line = text.iter().rposition(|&byte| row::is_line_end(byte)).filter(|&end| end > length / 2);
        let last_word = || {
            text.iter().rposition(|&byte| Comma::Separator.class(byte) != Class::Word).filter(|&end| end > length / 2)
        };
        length = last_line.or_else(last_word).unwrap_or(length);
    }
    text[..length].to_vec()
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Line<'t> {
    /// Where it starts in the top, and how many lines come before it there.
    pub start: usize,
    pub index: usize,
    /// With its indent, and without its end.
    pub whole: &'t [u8],
}

impl<'t> Line<'t> {
    pub(super) fn text(&self) -> &'t [u8] {
        self.whole[self.whole.iter().take_while(|&&byte| byte == b' ').count()..].trim_ascii_end()
    }

    pub(super) fn is_comment(&self) -> bool {
        token::is_comment(self.text())
    }
}

/// The lines that hold more than blanks and separators.
pub(super) fn lines(top: &[u8]) -> Vec<Line<'_>> {
    let is_content = |&byte: &u8| matches!(Comma::Separator.class(byte), Class::Word | Class::Open);
    let mut start = 0;
    let all = row::lines(top).enumerate().map(|(index, line)| {
        let whole = &line[..line.iter().take_while(|&&byte| !row::is_line_end(byte)).count()];
        start += line.len();
        Line { start: start - line.len(), index, whole }
    });
    all.filter(|line| token::trim(line.whole).iter().any(is_content)).collect()
}

/// The text of each list that holds no other, however the lines fall.
pub(super) fn inner_lists(top: &[u8]) -> impl Iterator<Item = &[u8]> {
    let class = |byte: &u8| Comma::Separator.class(*byte);
    let lists = top.split(move |byte| class(byte) == Class::Open).skip(1);
    lists.filter_map(move |rest| Some(&rest[..rest.iter().position(|byte| class(byte) == Class::Close)?]))
}

/// Lines that are surely data: the later ones of those with numbers.
pub(super) fn body<'t>(lines: &[&'t [u8]]) -> Vec<&'t [u8]> {
    let is_number = |word: &&[u8]| is_numeric(word, Comma::Separator) || token::is_dotted(word);
    let has_number = |line: &&[u8]| row::Delimiter::Punctuation.cells(line).iter().any(is_number);
    let mut body: Vec<&[u8]> = lines.iter().copied().filter(has_number).collect();
    let is_summary = |line: &&[u8]| token::items(line).any(summary::is_label) || summary::is_footer(line);
    if body.iter().filter(|line| is_summary(line)).count() <= (body.len() / 2).min(MOST_TITLE_LINES) {
        body.retain(|line| !is_summary(line));
    }
    // A few long lines may have only one title among them.
    let longest = body.iter().map(|line| line.len()).max().unwrap_or(0);
    let first_long = body.iter().position(|line| line.len() > 200 && 2 * line.len() > longest);
    body.split_off(first_long.filter(|_| body.len() < 8).unwrap_or(body.len() / 2).min(MOST_TITLE_LINES))
}
