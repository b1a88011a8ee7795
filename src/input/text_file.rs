//! Small text files that users write: batteries, vectors and tours.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Origin;
use crate::error::{Error, Result, bail, excerpt};
use crate::notation::amount::byte_size;
use crate::source::Stop;

/// The whole file as text with LF line ends, whatever its encoding. Errors name the file.
pub(crate) fn read(path: &Path, largest_bytes: u64) -> Result<String> {
    let origin = Origin::Path(path.into());
    let name = origin.name();
    read_origin(origin, largest_bytes).map_err(|error| error.at(name))
}

fn read_origin(origin: Origin, largest_bytes: u64) -> Result<String> {
    let mut bytes = Vec::new();
    let (reader, _) = origin.open(Stop::default())?;
    reader.take(largest_bytes.saturating_add(1)).read_to_end(&mut bytes).map_err(Error::new)?;
    if bytes.len() as u64 > largest_bytes {
        bail!("it is larger than {}, the limit for such a file", byte_size(largest_bytes));
    }
    let text = match (Encoding::for_bom(&bytes), &bytes[..]) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, [1..=255, 0, ..]) => UTF_16LE.decode_without_bom_handling(&bytes).0,
        (None, [0, 1..=255, ..]) => UTF_16BE.decode_without_bom_handling(&bytes).0,
        (None, _) => decode(&bytes),
    };
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    if let Some(index) = text.lines().position(|line| line.contains('\0')) {
        bail!("line {}: this is binary data, or text in an encoding other than UTF-8 or UTF-16", index + 1);
    }
    Ok(text)
}

/// UTF-8 or, failing that, the Western code page. Only names and comments can differ between code pages.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

/// A piece of the input, fit for a message.
pub(super) fn shown(bytes: &[u8]) -> String {
    const ENOUGH: usize = 256;
    // Cut between characters, or the start would be taken for a code page.
    let end = (ENOUGH..bytes.len()).take(4).find(|&at| bytes[at] & 0xc0 != 0x80).unwrap_or(bytes.len().min(ENOUGH + 4));
    excerpt(&decode(&bytes[..end]))
}
