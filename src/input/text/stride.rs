//! The commonest text by far: usual numbers, one separator apart.

use super::numerals::quick_decimal;
use super::token::{Class, Comma};
use crate::input::number::Number;

/// The number after the separator that `text` begins with, and the length of the two.
#[inline(always)]
pub(super) fn in_stride(text: &[u8]) -> Option<(Number, usize)> {
    let gap = match text {
        [b'\r', b'\n', ..] | [b',', b' ', ..] => 2,
        [b'\n' | b' ' | b',', ..] => 1,
        _ => return None,
    };
    let (number, length) = quick_decimal(&text[gap..])?;
    match text[gap + length..] {
        [b'\n' | b'\r', ..] => {}
        // The number may be that of a footer.
        _ if starts_line(text) && !matches!(text[gap..], [_, b'.', b'0'..=b'9', ..]) => return None,
        [next, ..] if Comma::Separator.class(next) != Class::Word => {}
        _ => return None,
    }
    Some((number, gap + length))
}

#[inline(always)]
pub(super) fn starts_line(text: &[u8]) -> bool {
    matches!(text, [b'\n' | b'\r', ..])
}
