//! How a text spells and separates its numbers. Majorities decide, so that one bad line is reported as such.

use std::collections::HashSet;

use super::row::Delimiter;
use super::token::{self, Comma, Notation};
use crate::input::Format;

/// The most digits that a 64-bit word has in any base but 2.
const LONGEST_WORD: usize = 20;

/// Whether at least four in five items pass, and there are any.
pub(super) fn mostly<T>(items: impl IntoIterator<Item = T>, passes: impl Fn(T) -> bool) -> bool {
    let (passed, all) =
        items.into_iter().fold((0, 0), |(passed, all), item| (passed + usize::from(passes(item)), all + 1));
    all > 0 && 5 * passed >= 4 * all
}

pub(super) fn is_in_base(token: &[u8], radix: u32) -> bool {
    !token.is_empty() && token::digits(token, radix).all(|digit| digit.is_some()) && !token.contains(&b' ')
}

/// Whether the token is a value in this notation, or at least an attempt at one.
pub(super) fn is_value(token: &[u8], notation: Notation, comma: Comma) -> bool {
    match notation {
        Notation::Digits(radix) => !token.is_empty() && token::digits(token, radix).all(|digit| digit.is_some()),
        _ => token::parse(token, notation, comma).is_some() || is_in_base(token, 10),
    }
}

/// A number in any notation.
pub(super) fn is_numeric(token: &[u8], comma: Comma) -> bool {
    is_value(token, Notation::Decimal, comma) || is_in_base(token, 16)
}

pub(super) fn notation(tokens: &[&[u8]], format: Option<Format>, comma: Comma) -> Notation {
    let all_in_base = |radix| mostly(tokens, |token| is_in_base(token, radix));
    let whole = &tokens[..tokens.len().saturating_sub(1).max(1).min(tokens.len())];
    // Numbers too large for 64 bits differ in length; the lines of a dump do not.
    let is_dump = |longest| {
        mostly(whole, |token| token.len() > longest && token.len() == whole[0].len())
            && whole.iter().filter(|token| token.len() + 1 == whole[0].len()).count() * 50 <= whole.len()
    };
    let only_hex = tokens.iter().filter(|token| is_in_base(token, 16) && !is_value(token, Notation::Decimal, comma));
    let only_hex = only_hex.count();
    // A run of zeros looks the same in every base.
    let zeros = tokens.iter().filter(|token| token.len() > 1 && token.iter().all(|&digit| digit == b'0')).count();
    let is_hex = all_in_base(16) && 7 * only_hex >= (tokens.len() - zeros).max(1);
    let is_bits = tokens.iter().all(|token| is_in_base(token, 2))
        || mostly(tokens, |token| token.len() > 3 && is_in_base(token, 2));
    let lacks_leading_zeros = tokens.len() >= 20
        && tokens
            .iter()
            .all(|token| token.len() <= 64 && matches!(*token, [b'1', ..] | [b'0'] | [b'0', b'b', b'1', ..] | b"0b0"))
        && whole.iter().any(|token| token.len() != whole[0].len());
    // Short groups of bits would not all begin with a 1, but numbers such as 10 and 11 do.
    let are_small_numbers = tokens.len() >= 20
        && whole.iter().all(|token| matches!(*token, [b'1', _] | [b'1', _, _]) && token.len() == whole[0].len());
    match format {
        Some(Format::Int | Format::Float) => Notation::Decimal,
        Some(Format::Bits) => Notation::Digits(2),
        Some(Format::HexDump) => Notation::Digits(16),
        _ if format == Some(Format::Hex) || is_hex => {
            if is_dump(if whole.first().is_some_and(|token| token.starts_with(b"0x")) { 18 } else { 16 }) {
                Notation::Digits(16)
            } else {
                Notation::Radix(16)
            }
        }
        _ if is_bits && are_small_numbers => Notation::Decimal,
        _ if is_bits && lacks_leading_zeros => Notation::Radix(2),
        _ if is_bits && !tokens.is_empty() => Notation::Digits(2),
        _ if all_in_base(10) && is_dump(LONGEST_WORD) => Notation::Digits(10),
        _ if are_octal(tokens) => Notation::Radix(8),
        _ => Notation::Decimal,
    }
}

/// Whether every digit but 8 and 9 comes, and decimals would have lacked those two less than once in a billion times.
fn are_octal(tokens: &[&[u8]]) -> bool {
    const LEAST_DIGITS: usize = 100;
    let later_digits = || tokens.iter().flat_map(|token| token.iter().skip_while(|&&digit| digit == b'0').skip(1));
    tokens.iter().all(|token| is_in_base(token, 8))
        && later_digits().count() >= LEAST_DIGITS
        && later_digits().collect::<HashSet<_>>().len() == 8
        // 10 to 17 are as likely decimal.
        && tokens.iter().collect::<HashSet<_>>().len() > 8
}

/// Whether this byte is the comma of a log's `12:00:01,123 INFO`.
pub(super) fn is_comma_of_time(line: &[u8], at: usize) -> bool {
    let after = line.get(at + 1..).unwrap_or_default();
    let digits = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
    matches!(line.get(..=at), Some([.., b':', b'0'..=b'9', b'0'..=b'9', b':', b'0'..=b'9', b'0'..=b'9', b',']))
        && matches!(digits, 3 | 6 | 9)
        && matches!(after[digits..], [b' ' | b'\t' | b']' | b':' | b'|', b' '..=u8::MAX, ..])
}

/// From lines of data. With `commas_split`, a comma is a delimiter wherever it can be one.
pub(super) fn separators(body: &[&[u8]], format: Option<Format>, commas_split: bool) -> (Delimiter, Comma) {
    let (delimiter, comma) = by_commas(body, format, commas_split);
    (delimiter, if has_dots_between_thousands(body, delimiter) { Comma::AfterDots } else { comma })
}

/// `12.345` could be a fraction, but not among numbers such as `1.234.567`, or in a column where `678` has no dot.
fn has_dots_between_thousands(body: &[&[u8]], delimiter: Delimiter) -> bool {
    let is_number = |cell: &&[u8]| token::is_dotted(cell) || is_value(cell, Notation::Decimal, Comma::Separator);
    let cells = body.iter().flat_map(|line| delimiter.cells(line));
    let dotted: Vec<&[u8]> = cells.filter(|cell| cell.contains(&b'.')).filter(is_number).collect();
    let has_two_marks = |cell: &&[u8]| cell.iter().filter(|byte| b".,".contains(byte)).count() > 1;
    dotted.iter().all(|cell| token::is_dotted(cell))
        && (dotted.iter().any(has_two_marks) || are_thousands(&dotted, b'.', body, delimiter))
}

fn by_commas(body: &[&[u8]], format: Option<Format>, commas_split: bool) -> (Delimiter, Comma) {
    let splits = |&byte: &u8| {
        let is_in = |bare: &[u8]| memchr::memchr_iter(byte, bare).any(|at| !is_comma_of_time(bare, at));
        2 * body.iter().filter(|line| line.split(|&byte| byte == b'"').step_by(2).any(is_in)).count() > body.len()
    };
    let with_commas = |delimiter: Delimiter| {
        let cells = body.iter().flat_map(|line| delimiter.cells(line));
        cells.filter(|cell| cell.contains(&b',') && cell.iter().any(u8::is_ascii_digit)).collect::<Vec<_>>()
    };
    let comma_within = |delimiter: Delimiter| {
        let cells = with_commas(delimiter);
        let is_grouped = cells.iter().all(|cell| token::is_in_thousands(cell));
        if is_grouped && are_thousands(&cells, b',', body, delimiter) {
            Comma::Thousands
        } else {
            meaning_of_commas(&cells)
        }
    };
    if let Some(byte) = b"\t;|".iter().copied().find(splits) {
        return (Delimiter::Byte(byte), comma_within(Delimiter::Byte(byte)));
    }
    let words = with_commas(Delimiter::Blanks);
    let is_within_numbers = match comma_within(Delimiter::Blanks) {
        Comma::Decimal => format == Some(Format::Float) || are_fractions(&words),
        // Columns of three-digit numbers are not padded with zeros everywhere but in the first.
        Comma::Thousands => words.iter().any(|word| word.windows(2).any(|pair| pair == b",0")),
        Comma::Separator | Comma::AfterDots => false,
    };
    let delimiter =
        if splits(&b',') && (commas_split || !is_within_numbers) { Delimiter::Byte(b',') } else { Delimiter::Blanks };
    let is_bare = delimiter == Delimiter::Blanks && !is_within_numbers && !body.iter().any(|line| line.contains(&b'"'));
    (delimiter, if is_bare { Comma::Separator } else { comma_within(delimiter) })
}

/// Cells such as `12,345` could be fractions, but not in a column where `678` has no mark.
fn are_thousands(marked: &[&[u8]], mark: u8, body: &[&[u8]], delimiter: Delimiter) -> bool {
    /// A spreadsheet that drops trailing zeros would have done so among this many.
    const LEAST_CELLS: usize = 100;
    if marked.len() < LEAST_CELLS {
        return false;
    }
    // The last line may have been cut short.
    let rows: Vec<_> = body[..body.len() - 1].iter().map(|line| delimiter.cells(line)).collect();
    let column = rows.iter().find_map(|row| row.iter().position(|cell| marked.contains(cell)));
    let mut cells = rows.iter().filter_map(|row| row.get(column?));
    cells.any(|cell| !cell.contains(&mark) && token::is_in_thousands(cell))
}

/// What the commas inside these cells mean.
fn meaning_of_commas(cells: &[&[u8]]) -> Comma {
    let cells =
        || cells.iter().filter(|cell| !cell.iter().any(|byte| byte.is_ascii_alphabetic() && !b"eE".contains(byte)));
    let has_several = |cell: &&[u8]| cell.iter().filter(|&&byte| byte == b',').count() > 1;
    if mostly(cells(), |cell| token::is_in_thousands(cell)) && cells().any(has_several) {
        Comma::Thousands
    } else if mostly(cells(), |cell| token::parse(cell, Notation::Decimal, Comma::Decimal).is_some()) {
        Comma::Decimal
    } else {
        Comma::Separator
    }
}

/// `0,84` and `8,4E-01`, rather than two columns, of bits or otherwise.
fn are_fractions(words: &[&[u8]]) -> bool {
    let is_fraction =
        |word: &&[u8]| word.starts_with(b"0,") || word.windows(2).any(|pair| pair.eq_ignore_ascii_case(b"e-"));
    mostly(words, is_fraction) && words.iter().any(|word| !matches!(word, [_, b',', b'0' | b'1']))
}
