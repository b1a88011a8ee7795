//! One word of text, and the number it spells.

use std::borrow::Cow;

use super::numerals::{LONGEST_TOKEN, hex_float, quick_decimal};
use crate::error::Error;
use crate::input::number::Number;
use crate::input::text_file::shown;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// Integers and floats; also `0x`, `0o` and `0b` forms.
    Decimal,
    /// Integers in this base.
    Radix(u32),
    /// Each digit in this base is a value.
    Digits(u32),
}

impl Notation {
    /// For the report's header.
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Decimal => "text",
            Self::Radix(16) => "hex text",
            Self::Radix(8) => "octal text",
            Self::Radix(_) => "binary numbers in text",
            Self::Digits(2) => "text of bits",
            Self::Digits(16) => "hex dump",
            Self::Digits(_) => "text of digits",
        }
    }
}

/// What a comma between two digits means.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Comma {
    Separator,
    Decimal,
    Thousands,
    /// It is decimal, and dots stand between thousands.
    AfterDots,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    Blank,
    LineEnd,
    Separator,
    Open,
    Close,
}

impl Comma {
    #[inline]
    pub(super) fn class(self, byte: u8) -> Class {
        const CLASSES: [Class; 256] = {
            let (mut classes, mut byte) = ([Class::Word; 256], 0);
            while byte < 128 {
                classes[byte] = match byte as u8 {
                    b' ' | b'\t' | b'"' | b'\'' | b'\x0b' | b'\x0c' | b'\x1a' => Class::Blank,
                    b'\n' | b'\r' => Class::LineEnd,
                    b',' | b';' | b'|' => Class::Separator,
                    b'[' | b'(' | b'{' => Class::Open,
                    b']' | b')' | b'}' => Class::Close,
                    _ => Class::Word,
                };
                byte += 1;
            }
            classes
        };
        if byte == b',' && self != Self::Separator { Class::Word } else { CLASSES[usize::from(byte)] }
    }

    /// The words of a line, up to any comment.
    pub(super) fn words(self, line: &[u8]) -> impl Iterator<Item = &[u8]> {
        let words = line.split(move |&byte| self.class(byte) != Class::Word);
        words.take_while(|word| !is_remark(word)).map(trim).filter(|word| !word.is_empty())
    }
}

/// A spreadsheet's `#N/A` is a missing value, which must not vanish.
pub(super) fn is_comment(text: &[u8]) -> bool {
    const CELL_ERRORS: [&[u8]; 6] = [b"#N/A", b"#DIV/0", b"#NUM!", b"#REF!", b"#NAME?", b"#VALUE!"];
    matches!(text, [b'#' | b'%', ..] | [b'/', b'/' | b'*', ..])
        && !CELL_ERRORS.iter().any(|error| text.starts_with(error))
}

/// A comment without its mark.
pub(super) fn after_mark(comment: &[u8]) -> &[u8] {
    &comment[comment.iter().take_while(|byte| b"#%/".contains(byte)).count()..]
}

/// A comment after the start of a line. The `#5` of `Roll #5: 3` is none.
pub(super) fn is_remark(text: &[u8]) -> bool {
    is_comment(text) && !matches!(text, [b'#', b'0'..=b'9', ..])
}

/// Without the quotes, spaces and invisible marks around it.
pub(super) fn trim(mut text: &[u8]) -> &[u8] {
    const PADDING: [&[u8]; 9] =
        [b" ", b"\t", b"'", b",", b"\x1a", b"\xc2\xa0", b"\xef\xbb\xbf", b"\xe2\x80\x8b", b"\xe2\x80\xaf"];
    let is_plain = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_alphanumeric);
    while !(is_plain(text.first()) && is_plain(text.last())) {
        let shorter = PADDING.iter().find_map(|pad| text.strip_prefix(*pad).or(text.strip_suffix(*pad)));
        // In a legacy code page, the no-break space is a single byte.
        let legacy = || text.strip_prefix(b"\xa0").or(text.strip_suffix(b"\xa0").filter(|rest| rest.is_ascii()));
        match shorter.or_else(legacy) {
            Some(shorter) => text = shorter,
            None => break,
        }
    }
    text
}

/// Whether the token sets out to be a number, in any script, and so is no name: `0.5x`, `~12` or `O.512`.
pub(super) fn is_damaged_number(token: &[u8]) -> bool {
    let text = String::from_utf8_lossy(token);
    let (letters, has_digit) = (text.chars().filter(|c| c.is_alphabetic()).count(), text.contains(char::is_numeric));
    let has_fraction = token.windows(3).any(|part| part[0] == b'.' && part[1..].iter().all(u8::is_ascii_digit));
    text.starts_with(char::is_numeric) || has_digit && !token.contains(&b' ') && letters <= usize::from(has_fraction)
}

/// The items of a list in one cell.
pub(super) fn items(cell: &[u8]) -> impl Iterator<Item = &[u8]> {
    cell.split(|&byte| Comma::Separator.class(byte) != Class::Word).filter(|item| !item.is_empty())
}

/// Any form of a trimmed token. For [`Notation::Digits`], see [`digits`].
pub(super) fn parse(token: &[u8], notation: Notation, comma: Comma) -> Option<Number> {
    if comma == Comma::AfterDots {
        let undotted = is_dotted(token).then(|| token.iter().copied().filter(|&byte| byte != b'.').collect::<Vec<_>>());
        return parse(undotted.as_deref().unwrap_or(token), notation, Comma::Decimal);
    }
    let quick = (notation == Notation::Decimal).then(|| quick_decimal(token)).flatten();
    if let Some((number, _)) = quick.filter(|&(_, length)| length == token.len()) {
        return Some(number);
    }
    let mut text = Cow::from(str::from_utf8(token).ok().filter(|text| text.len() <= LONGEST_TOKEN)?);
    if text.contains([',', '\u{2212}']) {
        let replacement = match comma {
            Comma::Separator => ",",
            Comma::Decimal | Comma::AfterDots => ".",
            Comma::Thousands => Some("").filter(|_| !text.contains(',') || is_in_thousands(token))?,
        };
        text = text.replace(',', replacement).replace('\u{2212}', "-").into();
    }
    let (sign, size) = text.strip_prefix('-').map_or((1, text.strip_prefix('+').unwrap_or(&text)), |size| (-1, size));
    let (radix, digits) = match (notation, size.split_at_checked(2)) {
        (_, Some(("0x" | "0X", digits))) => (16, digits),
        (Notation::Decimal | Notation::Radix(2), Some(("0b", digits))) => (2, digits),
        (Notation::Decimal | Notation::Radix(8), Some(("0o", digits))) => (8, digits),
        (Notation::Radix(radix) | Notation::Digits(radix), _) => (radix, size),
        (Notation::Decimal, _) => (10, size),
    };
    let digits = without_type(digits);
    if digits.chars().all(|digit| digit.is_digit(radix)) {
        return u64::from_str_radix(digits, radix).ok().map(|size| Number::Int(sign * i128::from(size)));
    }
    if radix == 16 && digits.len() < size.len() {
        return hex_float(digits).map(|size| Number::Float(sign as f64 * size));
    }
    // Fortran writes a double's exponent with a D.
    let text = if text.contains('.') && text.contains('D') { text.replace('D', "e").into() } else { text };
    // C marks a float with an f.
    let text = text.strip_suffix(['f', 'F']).filter(|rest| rest.contains('.')).unwrap_or(&text);
    (radix == 10).then(|| fast_float2::parse(text).ok().map(Number::Float))?
}

/// Without the letters by which C, Rust, R and JavaScript give an integer its type.
fn without_type(digits: &str) -> &str {
    const TYPES: [&str; 15] =
        ["ULL", "ull", "UL", "ul", "LL", "ll", "L", "U", "u", "n", "u8", "u16", "u32", "u64", "i32"];
    if digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return digits;
    }
    TYPES.iter().find_map(|suffix| digits.strip_suffix(suffix)).unwrap_or(digits)
}

/// The values of a run of digits.
pub(super) fn digits(token: &[u8], radix: u32) -> impl Iterator<Item = Option<u32>> {
    let token = token.strip_prefix(radix_prefix(radix)).unwrap_or(token);
    token.iter().filter(|&&byte| byte != b' ').map(move |&byte| char::from(byte).to_digit(radix))
}

pub(super) fn radix_prefix(radix: u32) -> &'static [u8] {
    if radix == 2 { b"0b" } else { b"0x" }
}

/// `1,234,567`.
pub(super) fn is_in_thousands(token: &[u8]) -> bool {
    is_grouped(token, b',')
}

/// `1.234.567`, with or without a decimal comma after it.
pub(super) fn is_dotted(token: &[u8]) -> bool {
    token.split(|&byte| byte == b',').next().is_some_and(|whole| is_grouped(whole, b'.'))
}

fn is_grouped(token: &[u8], mark: u8) -> bool {
    let mut groups = token.strip_prefix(b"-").unwrap_or(token).split(|&byte| byte == mark);
    let is_digits = |group: &[u8]| group.iter().all(u8::is_ascii_digit);
    groups.next().is_some_and(|first| matches!(first, [b'1'..=b'9', ..]) && first.len() <= 3 && is_digits(first))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// What programs write where a value is missing.
pub(super) fn is_missing(token: &[u8]) -> bool {
    let known = ["", "na", "n/a", "null", "none", "nil", "undefined"];
    known.iter().any(|word| token.eq_ignore_ascii_case(word.as_bytes())) || token.starts_with(b"#")
}

/// Why a token is not a value.
pub(super) fn complaint(token: &[u8], notation: Notation) -> Error {
    let shown = shown(token);
    let is_in_base = |radix| digits(token.strip_prefix(b"-").unwrap_or(token), radix).all(|digit| digit.is_some());
    Error::new(match notation {
        _ if token.is_empty() => "a value is missing".into(),
        _ if is_missing(token) => format!("a value is missing ('{shown}')"),
        _ if token == b"*" => "a dump's '*' stands for lines that it leaves out; make the dump with -v".into(),
        Notation::Digits(2) | Notation::Radix(2) => format!("'{shown}' is not made of the bits 0 and 1"),
        Notation::Digits(radix) => format!("'{shown}' is not made of digits in base {radix}"),
        _ if token.len() > LONGEST_TOKEN => {
            format!("'{shown}' is longer than {LONGEST_TOKEN} bytes, the limit for a number")
        }
        Notation::Decimal if is_in_base(10) => format!("'{shown}' does not fit in 64 bits"),
        Notation::Decimal => format!("'{shown}' is not a number"),
        Notation::Radix(radix) if is_in_base(radix) => format!("'{shown}' does not fit in 64 bits"),
        Notation::Radix(8) => {
            format!("'{shown}' is not octal, as the numbers before it seemed; --format int reads decimals")
        }
        Notation::Radix(_) => format!("'{shown}' is not a hexadecimal number"),
    })
}
