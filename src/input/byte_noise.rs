//! Raw noise of a byte a sample, whose values may happen to be those of printable characters.

use super::format::RawFormat;
use super::options::InputOptions;
use super::sniff::SNIFFED;
use super::stream::Stream;

/// Whether raw bytes are expected, and these are no text that could hold numbers.
pub(super) fn is_likelier_than_text(stream: &mut Stream, options: &InputOptions) -> bool {
    options.word == Some(RawFormat::unsigned(1))
        && options.format.is_none()
        && options.column.is_none()
        && !could_be_data(stream.peek(SNIFFED))
}

fn could_be_data(text: &[u8]) -> bool {
    let has = |wanted: fn(&u8) -> bool| text.iter().any(wanted);
    let is_made_of = |class: fn(&u8) -> bool, others: &[u8]| {
        text.iter().filter(|byte| !class(byte) && !others.contains(byte)).count() <= text.len() / 50
    };
    let has_lines = has(|byte| b"\r\n".contains(byte)) && has(u8::is_ascii_alphanumeric);
    let is_json =
        matches!(text.first(), Some(b'[' | b'{')) && has(|byte| b",\"".contains(byte)) && has(u8::is_ascii_digit);
    let is_list = has(u8::is_ascii_digit) && is_made_of(u8::is_ascii_hexdigit, b" \t,;:.+-x\"");
    let is_base64 =
        has(u8::is_ascii_digit) && has(u8::is_ascii_lowercase) && is_made_of(u8::is_ascii_alphanumeric, b"+/-_=");
    has_lines || is_json || is_list || is_base64
}
