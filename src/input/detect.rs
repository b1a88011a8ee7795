//! Tells text, wrappers and binary apart. Each rule is one that random bytes almost never meet.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::candidates::{self, Advice};
use super::format::{Foreign, Format};
use super::job::Job;
use super::stream::Stream;
use super::{archives, byte_noise, sheet, text, wrappers};
use crate::error::{Error, Result, bail};

/// The most bytes that detection looks at.
pub(super) const SNIFFED: usize = 1024;
const MOST_GZIP_LAYERS: usize = 4;
pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    /// In UTF-8, or in a code page that agrees with ASCII.
    Text,
    Npy,
    Binary,
}

pub(super) fn unwrap<'a>(mut stream: Stream<'a>, job: &mut Job) -> Result<(Stream<'a>, Content)> {
    for _ in 0..MOST_GZIP_LAYERS {
        if is_gzip(&mut stream) {
            stream = wrappers::gunzip(stream, job.ledger.clone());
            job.note("gzip");
        }
    }
    if stream.peek(1).is_empty() && stream.ended_by_itself()? {
        bail!("the input is empty");
    }
    let format = job.options.format;
    if stream.starts_with(NPY_MAGIC) || format == Some(Format::Npy) {
        return Ok((stream, Content::Npy));
    }
    if matches!(format, Some(Format::Raw(_))) {
        let content = declared_raw(&mut stream, job);
        return Ok((stream, content));
    }
    if stream.starts_with(sheet::ZIP_MAGIC) {
        return Ok((sheet::open(stream, job)?.ok_or_else(|| refusal(archives::ZIP))?, Content::Text));
    }
    // Plain numbers need no second look, and a slow source no long wait.
    let plain = Some(stream.peek(32)).filter(|start| start.iter().all(|&byte| is_numeric(byte))).map(<[u8]>::len);
    let length = plain.filter(|_| !is_stuck(stream.peek(32))).unwrap_or(SNIFFED);
    let start = stream.peek(length);
    if let Some(what) = archives::identify(start) {
        return Err(refusal(what));
    }
    if let Some(workbook @ Format::Foreign(Foreign::Xlsx | Foreign::Ods)) = format {
        bail!("byte 0: this is not an .{workbook} file; leave out --format to have the format detected");
    }
    if let Some(encoding) = utf16(start) {
        job.note("UTF-16");
        return Ok((wrappers::to_utf8(stream, encoding), Content::Text));
    }
    if !is_text(start) && matches!(format, None | Some(Format::Gzip)) {
        return Ok((stream, Content::Binary));
    }
    if stream.starts_with(UTF8_MARK) {
        stream.consume(UTF8_MARK.len());
    } else if byte_noise::is_likelier_than_text(&mut stream, job.options) {
        return Ok((stream, Content::Binary));
    }
    Ok((stream, Content::Text))
}

/// Whether decoded bytes are a file in their turn: gzip, an array, or numbers in text.
pub(super) fn is_file(stream: &mut Stream) -> bool {
    const ENOUGH: usize = 64;
    let is_numbers = |start: &[u8]| {
        let count = |is: fn(&u8) -> bool| start.iter().filter(|byte| is(byte)).count();
        start.len() >= ENOUGH && is_text(start) && 4 * count(u8::is_ascii_digit) > start.len()
    };
    is_gzip(stream) || stream.starts_with(NPY_MAGIC) || is_numbers(stream.peek(SNIFFED))
}

fn refusal(what: &str) -> Error {
    candidates::ask(format!("this is {what}"), [Advice::new("its bytes are to be tested as they are", "--format u32")])
}

/// The user has named the words. They are those of the file, or those that its dump or base64 spells.
fn declared_raw(stream: &mut Stream, job: &mut Job) -> Content {
    const ENOUGH: usize = 32;
    let start = stream.peek(ENOUGH);
    if let Some(what) = archives::identify(start) {
        job.warnings.push(format!("its bytes are tested as they are, but it is {what}"));
    } else if is_text(start) && text::spells_bytes(stream) {
        return Content::Text;
    }
    Content::Binary
}

/// Checks the flags and the system too, which makes 37 bits of magic.
fn is_gzip(stream: &mut Stream) -> bool {
    stream.starts_with(b"\x1f\x8b\x08")
        && matches!(stream.peek(10), [_, _, _, ..32, _, _, _, _, 0 | 2 | 4, ..=19 | 255])
}

fn is_numeric(byte: u8) -> bool {
    byte.is_ascii_hexdigit() || b" \t\r\n.,;-".contains(&byte)
}

/// One byte over and over is a dead source, unless it could be bits or blank lines.
fn is_stuck(bytes: &[u8]) -> bool {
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

/// Random bytes begin with a byte-order mark once in 32,768 files, so the text after it must be plausible too.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, _)| encoding);
    [UTF_16LE, UTF_16BE].into_iter().filter(|&encoding| marked.is_none_or(|marked| marked == encoding)).find(
        |encoding| {
            let text = encoding.decode_with_bom_removal(&bytes[..bytes.len() & !1]).0;
            let ascii: Vec<u8> = text.bytes().filter(u8::is_ascii).collect();
            let has_lines = ascii.iter().any(|byte| b"\r\n ,".contains(byte)) && ascii.iter().any(u8::is_ascii_digit);
            match marked {
                Some(_) => text.is_empty() || 4 * ascii.len() >= text.chars().count() && is_text(&ascii),
                None => 2 * ascii.len() > text.chars().count() && has_lines && is_text(&ascii),
            }
        },
    )
}
