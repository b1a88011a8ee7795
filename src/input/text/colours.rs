//! Colours such as `#de0c4b`, whose mark would otherwise begin a comment.

use super::cursor::Cursor;
use super::row;
use super::spelt::Transcode;
use crate::error::Result;

/// With the mark, an alpha channel, and what follows.
const LONGEST: usize = 10;

/// The digits of the colour that `text` begins with.
fn digits(text: &[u8]) -> Option<&[u8]> {
    let rest = text.strip_prefix(b"#")?;
    let word = &rest[..rest.iter().take(LONGEST - 1).take_while(|byte| byte.is_ascii_alphanumeric()).count()];
    Some(word).filter(|word| matches!(word.len(), 6 | 8) && word.iter().all(u8::is_ascii_hexdigit))
}

/// Whether most lines have one. Numbers such as `#100234` are labels, and `#facade` may be a comment.
pub(super) fn are_likely(top: &[u8]) -> bool {
    const LEAST: usize = 8;
    let colours: Vec<&[u8]> = memchr::memchr_iter(b'#', top).filter_map(|at| digits(&top[at..])).collect();
    let with_letters = colours.iter().filter(|digits| digits.iter().any(u8::is_ascii_alphabetic)).count();
    let lines = row::lines(top).filter(|line| line.iter().any(u8::is_ascii_digit)).count();
    colours.len() >= LEAST && 2 * colours.len() > lines && 2 * with_letters > colours.len()
}

/// Writes `0x` for the mark of each colour.
pub(super) struct Colours<'a>(pub Cursor<'a>);

impl Transcode for Colours<'_> {
    fn more(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let stream = &mut self.0.stream;
        let Some(&byte) = stream.peek(1).first() else { return Ok(false) };
        if byte == b'#' && digits(stream.peek(LONGEST)).is_some() {
            out.extend(b"0x");
        } else {
            out.push(byte);
        }
        stream.consume(1);
        Ok(true)
    }

    fn cursor(&self) -> &Cursor<'_> {
        &self.0
    }
}
