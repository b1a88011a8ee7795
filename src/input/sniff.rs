//! What a stream's first bytes look like. Each rule is one that random bytes almost never meet.

use super::stream::Stream;

/// The most bytes that detection looks at.
pub(super) const SNIFFED: usize = 1024;
pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

/// Whether decoded bytes are a file in their turn: gzip, an array, or numbers in text.
pub(super) fn is_file(stream: &mut Stream) -> bool {
    const ENOUGH: usize = 64;
    let is_numbers = |start: &[u8]| {
        let count = |is: fn(&u8) -> bool| start.iter().filter(|byte| is(byte)).count();
        start.len() >= ENOUGH && is_text(start) && 4 * count(u8::is_ascii_digit) > start.len()
    };
    is_gzip(stream) || stream.starts_with(NPY_MAGIC) || is_numbers(stream.peek(SNIFFED))
}

/// Checks the flags and the system too, which makes 37 bits of magic.
pub(super) fn is_gzip(stream: &mut Stream) -> bool {
    stream.starts_with(b"\x1f\x8b\x08")
        && matches!(stream.peek(10), [_, _, _, ..32, _, _, _, _, 0 | 2 | 4, ..=19 | 255])
}

pub(super) fn is_numeric(byte: u8) -> bool {
    byte.is_ascii_hexdigit() || b" \t\r\n.,;-".contains(&byte)
}

/// One byte over and over is a dead source, unless it could be bits or blank lines.
pub(super) fn is_stuck(bytes: &[u8]) -> bool {
    bytes.len() >= 32 && bytes.iter().all(|&byte| byte == bytes[0]) && !b"01\n".contains(&bytes[0])
}

pub(super) fn is_text(bytes: &[u8]) -> bool {
    let count = |wanted: fn(u8) -> bool| bytes.iter().filter(|&&byte| wanted(byte)).count();
    let colours = bytes.windows(2).filter(|pair| pair == b"\x1b[").count();
    // The sample may end in the middle of one.
    let colours = colours + usize::from(colours > 0 && bytes.ends_with(b"\x1b"));
    let controls = count(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()) - colours;
    // The sample may end in mid-character.
    let is_utf8 = str::from_utf8(bytes).map_or_else(|error| error.error_len().is_none(), |_| true);
    let lines = count(|byte| byte == b'\n');
    let has_lines = bytes.len() >= 256 && (lines >= 8 || lines > 0 && bytes.contains(&b' '));
    let has_numbers = 2 * count(is_numeric) > bytes.len() && bytes.iter().any(u8::is_ascii_whitespace);
    !bytes.is_empty()
        && !is_stuck(bytes)
        && (controls == 0 && (is_utf8 || has_lines) || has_numbers && controls <= bytes.len().div_ceil(100))
}
