//! Text that stands for something else, as a stream of what it stands for.

use std::io::{self, Read};

use crate::error::{Result, bail};
use crate::input::candidates::{self, Advice};
use crate::input::stream::{Cut, Stream};
use crate::input::{Column, Decoded, Format, Job, archives, raw, sniff};

/// Few bytes, so that a slow source is not kept waiting for a full buffer.
const AT_ONCE: usize = 1024;
/// Of files that are spelt within each other.
const DEEPEST: usize = 3;

pub(in crate::input) trait Transcode {
    /// Appends the next piece, which may be empty. `false` at the end.
    fn more(&mut self, out: &mut Vec<u8>) -> Result<bool>;

    /// What is being transcoded.
    fn source(&self) -> &Stream<'_>;
}

pub(in crate::input) fn stream<'a>(transcoder: impl Transcode + 'a) -> Stream<'a> {
    Stream::new(Pieces { transcoder, piece: io::Cursor::default(), end: None })
}

struct Pieces<T> {
    transcoder: T,
    piece: io::Cursor<Vec<u8>>,
    /// Once there are no more pieces: whether the input came to its own end.
    end: Option<Result<bool>>,
}

impl<T: Transcode> Read for Pieces<T> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.piece.position() == self.piece.get_ref().len() as u64 {
            self.piece.set_position(0);
            let piece = self.piece.get_mut();
            piece.clear();
            while piece.len() < AT_ONCE && self.end.is_none() {
                self.end = match self.transcoder.more(piece) {
                    Ok(true) => None,
                    Ok(false) => Some(self.transcoder.source().ended_by_itself()),
                    Err(error) => Some(Err(error)),
                };
            }
        }
        match (self.piece.read(out)?, &self.end) {
            (0, Some(Err(error))) => Err(io::Error::other(error.clone())),
            (0, Some(Ok(false))) => Err(Cut.into()),
            (read, _) => Ok(read),
        }
    }
}

/// Reads the bytes that a dump or base64 spells, so that it gives the results of the file it was made from.
pub(super) fn open<'a>(mut bytes: Stream<'a>, job: &mut Job) -> Result<Decoded<'a>> {
    if bytes.peek(1).is_empty() && bytes.ended_by_itself()? {
        bail!("the input holds no values");
    }
    if !matches!(job.options.format, Some(Format::Raw(_))) && job.depth < DEEPEST && sniff::is_file(&mut bytes) {
        return job.within(None, |job| crate::input::decode(bytes, job));
    }
    if let Some(Column::One(_)) = job.column {
        bail!("--column is for tables, and this is a dump or an encoding, which is read as the bytes that it spells");
    }
    let is_declared = matches!(job.options.format, Some(Format::Raw(_)));
    if let Some(what) = archives::identify(bytes.peek(sniff::SNIFFED)).filter(|_| !is_declared) {
        let as_bytes = Advice::new("its bytes are to be tested as they are", "--format u32");
        return Err(candidates::ask(format!("decode this first: what it spells is {what}"), [as_bytes]));
    }
    job.spells_bytes = true;
    raw::open(bytes, job)
}
