//! Layers around the data: gzip and UTF-16.

use std::io::{self, BufReader, Read};

use encoding_rs::{Decoder, Encoding};
use flate2::bufread::MultiGzDecoder;

use super::stream::{Cut, Stream};

pub(super) fn gunzip(stream: Stream<'_>) -> Stream<'_> {
    Stream::new(Gunzip(MultiGzDecoder::new(BufReader::new(stream))))
}

struct Gunzip<'a>(MultiGzDecoder<BufReader<Stream<'a>>>);

impl Read for Gunzip<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| match error.get_ref() {
            Some(inner) if inner.is::<Cut>() => error,
            _ => io::Error::other(format!("the gzip data is damaged or cut short ({error})")),
        })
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
