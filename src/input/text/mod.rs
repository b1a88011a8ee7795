//! Numbers in text, as programs print them and as people save them.

mod columns;
mod cursor;
mod dialect;
mod dieharder;
mod dump;
mod layout;
mod row;
mod scanner;
mod table;
mod token;

use super::number::Numbers;
use super::stream::Stream;
use super::values::{self, Expect};
use super::{Bounds, Decoded, Format, Job, raw};
use crate::error::Result;
use columns::Columns;
use cursor::Cursor;
use dieharder::Header;
use scanner::Scanner;
use token::{Class, Comma, Notation};

/// The layout is judged on this many lines with digits, or this many bytes if that is less.
const SURVEYED_LINES: u64 = 256;
const SURVEYED_BYTES: usize = 1 << 16;

pub(super) fn open<'a>(stream: Stream<'a>, job: &mut Job) -> Result<Decoded<'a>> {
    let mut cursor = Cursor::new(stream);
    let comment = cursor.skip_comments()?;
    let top = top(&mut cursor.stream, job.opening.value_limit.unwrap_or(u64::MAX).clamp(16, SURVEYED_LINES));
    let layout = layout::survey(&top, &comment, job)?;
    cursor.advance(layout.start);

    let header = Header::find(&layout.titles, job.options.format)?;
    job.note(match layout.notation {
        _ if header.is_some() => "Dieharder text",
        Notation::Decimal => "text",
        Notation::Radix(16) => "hex text",
        Notation::Radix(_) => "binary numbers in text",
        Notation::Digits(2) => "text of bits",
        Notation::Digits(16) => "hex dump",
        Notation::Digits(_) => "text of digits",
    });
    match layout.titles.len() {
        0 => {}
        _ if header.is_some() => {}
        1 => job.note("1 header line"),
        count => job.note(format!("{count} header lines")),
    }
    job.notes.extend(layout.note);
    match layout.comma {
        Comma::Separator => {}
        Comma::Decimal => job.note("decimal commas"),
        Comma::Thousands => job.note("commas between thousands"),
    }
    let (notation, comma) = (layout.notation, layout.comma);
    match layout.selection {
        Some(selection) => decode(Columns::new(cursor, selection, notation, comma), notation, header, job),
        None => decode(Scanner::new(cursor, notation, comma, layout.has_row_labels), notation, header, job),
    }
}

fn decode<'a>(
    numbers: impl Numbers + 'a,
    notation: Notation,
    header: Option<Header>,
    job: &mut Job,
) -> Result<Decoded<'a>> {
    match (notation, header) {
        (Notation::Digits(16), _) => raw::open(Stream::new(dump::Bytes::new(numbers)), job),
        (Notation::Digits(2), _) => values::open(numbers, job, Expect::Within(Bounds::Bits(1))),
        (_, Some(header)) => values::open(header.count_on(numbers), job, header.expect),
        _ if job.options.format == Some(Format::Int) => values::open(numbers, job, Expect::Integers),
        _ => values::open(numbers, job, Expect::Either),
    }
}

/// The first lines, or the first whole words if those lines are long.
fn top(stream: &mut Stream, lines: u64) -> Vec<u8> {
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
