//! Layers around the data: gzip and UTF-16.

use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, Encoding};
use flate2::bufread::GzDecoder;

use super::ledger::Ledger;
use super::stream::{Cut, Stream};
use crate::error::{Result, bail};
use crate::notation::amount::byte_size;

const GZIP_MAGIC: &[u8] = b"\x1f\x8b";
/// Endless padding must end too.
const MOST_PADDING: u64 = 1 << 30;

pub(super) fn gunzip(stream: Stream<'_>, ledger: Ledger) -> Stream<'_> {
    Stream::new(Gunzip { member: Some(GzDecoder::new(Buffered(stream))), ledger })
}

struct Gunzip<'a> {
    /// `None` after the last.
    member: Option<GzDecoder<Buffered<'a>>>,
    ledger: Ledger,
}

impl Gunzip<'_> {
    /// Tapes, flash memory and XMODEM fill their last block with one byte. Says whether another member follows.
    fn skip_padding(&self, stream: &mut Stream) -> Result<bool> {
        let start = stream.position();
        if let &[filler @ (0 | 0xff | 0x1a | b'\n' | b' ')] = stream.peek(1) {
            while stream.peek(1) == [filler] && stream.position() - start < MOST_PADDING {
                stream.consume(stream.waiting().iter().take_while(|&&byte| byte == filler).count());
            }
        }
        let has_member = stream.starts_with(GZIP_MAGIC);
        if !has_member && !stream.peek(1).is_empty() {
            bail!("byte {start}: what follows the gzip data is neither gzip data nor padding");
        }
        // Once is enough, however many members are padded.
        if !has_member && stream.position() > start {
            self.ledger
                .remark(format!("skipped {} of padding after the gzip data", byte_size(stream.position() - start)));
        }
        Ok(has_member)
    }
}

impl Read for Gunzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let read = member.read(out).map_err(|error| match error.get_ref() {
                Some(inner) if inner.is::<Cut>() => error,
                _ => io::Error::other(format!("the gzip data is damaged or cut short ({error})")),
            })?;
            let Some(ended) = self.member.take_if(|_| read == 0) else { return Ok(read) };
            let mut rest = ended.into_inner();
            if !self.skip_padding(&mut rest.0).map_err(io::Error::other)? {
                return rest.read(out);
            }
            self.member = Some(GzDecoder::new(rest));
        }
        Ok(0)
    }
}

/// Lends the stream's own buffer, so that what follows a member is still in the stream.
struct Buffered<'a>(Stream<'a>);

impl Read for Buffered<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out)
    }
}

impl BufRead for Buffered<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.0.peek(1).is_empty() && !self.0.ended_by_itself().map_err(io::Error::other)? {
            return Err(Cut.into());
        }
        Ok(self.0.waiting())
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

pub(super) fn to_utf8<'a>(stream: Stream<'a>, encoding: &'static Encoding) -> Stream<'a> {
    let decoder = Some(encoding.new_decoder_with_bom_removal());
    Stream::new(Transcode { stream, decoder, decoded: io::Cursor::default() })
}

struct Transcode<'a> {
    stream: Stream<'a>,
    /// `None` once it has been given the end.
    decoder: Option<Decoder>,
    decoded: io::Cursor<String>,
}

impl Read for Transcode<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut encoded = [0; 1 << 13];
        loop {
            let read = self.decoded.read(out)?;
            let Some(decoder) = self.decoder.as_mut().filter(|_| read == 0) else { return Ok(read) };
            let length = self.stream.read(&mut encoded)?;
            // Room for the worst case: three bytes for each unit, and for what the decoder held over.
            let mut text = String::with_capacity(2 * length + 16);
            let _ = decoder.decode_to_string(&encoded[..length], &mut text, length == 0);
            self.decoded = io::Cursor::new(text);
            self.decoder.take_if(|_| length == 0);
        }
    }
}
