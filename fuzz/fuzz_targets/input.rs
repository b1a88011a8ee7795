//! Any bytes, in any format: no panic, and the same outcome however the reads fall.
//!
//! The first byte chooses the format, or detection, and the second the size of the reads.

#![no_main]

use std::io::{self, Read};

use rngbattery::{Error, Source};

const FORMATS: [&str; 25] = [
    "int", "float", "hex", "xxd", "bits", "dieharder", "csv", "npy", "u24be", "i16", "f32", "f64be", "hexdump", "od",
    "base64", "jsonl", "log", "c", "xlsx", "ods", "base32", "shuffles", "draws", "tally", "tokens",
];
const MOST_VALUES: u64 = 1 << 18;

struct Chunked<'a> {
    bytes: &'a [u8],
    size: usize,
}

impl Read for Chunked<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let size = self.size.min(out.len());
        self.bytes.read(&mut out[..size])
    }
}

fn count_values(reader: Chunked, format: Option<&str>) -> Result<u64, Error> {
    match format {
        Some(format) => Source::from_reader_as(reader, format),
        None => Source::from_reader(reader),
    }?
    .discard(MOST_VALUES)
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [format, size, bytes @ ..] = data else { return };
    let format = FORMATS.get(usize::from(format % 64)).copied();
    let [whole, in_pieces] =
        [usize::MAX, usize::from(*size) + 1].map(|size| count_values(Chunked { bytes, size }, format));
    // How much damaged gzip data comes out before the error is up to the decompressor.
    if !bytes.starts_with(b"\x1f\x8b") {
        assert_eq!(whole, in_pieces);
    }
});
