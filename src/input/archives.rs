//! Files that we know and do not read. Compressed data looks random, so testing it by mistake would go unnoticed.

use flate2::{Decompress, FlushDecompress};

/// Random bytes begin with none of these more than once in 2^24 files.
const MAGIC: [(&[u8], &str); 23] = [
    (b"\x1f\x8b\x08\x00", GZIP),
    (b"\x1f\x8b\x08\x08", GZIP),
    (b"\xfd7zXZ\x00", "compressed with xz; pipe it through 'xz -dc'"),
    (b"\x28\xb5\x2f\xfd", ZSTD),
    (b"\x50\x2a\x4d\x18", ZSTD),
    (b"\x04\x22\x4d\x18", LZ4),
    (b"\x02\x21\x4c\x18", LZ4),
    (b"LZIP\x01", "compressed with lzip; pipe it through 'lzip -dc'"),
    (b"\x89LZO\x00", "compressed with lzop; pipe it through 'lzop -dc'"),
    (b"\x1f\x9d\x90", "compressed with compress; pipe it through 'gzip -dc'"),
    (b"\xff\x06\x00\x00sNaPpY", "compressed with Snappy; unpack it"),
    (b"PK\x03\x04", ZIP),
    (b"PK\x05\x06", ZIP),
    (b"PK\x07\x08", ZIP),
    (b"7z\xbc\xaf\x27\x1c", "a 7z archive; pipe its file through '7z x -so'"),
    (b"Rar!\x1a\x07", "a RAR archive; unpack it"),
    (b"MSCF\x00\x00\x00\x00", "a cabinet archive; unpack it"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "an old or encrypted Office file; save it as .xlsx without a password, or as CSV"),
    (b"\x89HDF\r\n", "an HDF5 file; export the array as .npy or CSV"),
    (b"PAR1\x15", "a Parquet file; export the column as .npy or CSV"),
    (b"\x89PNG\r\n", "a PNG image, which is compressed; export its pixels as raw bytes"),
    (b"%PDF-", "a PDF document; save its numbers as text"),
    (b"\xff\xfe\x00\x00", "UTF-32 text; save it as UTF-8"),
];
const GZIP: &str = "compressed with gzip; pipe it through 'gzip -dc'";
const ZSTD: &str = "compressed with zstd; pipe it through 'zstd -dc'";
const LZ4: &str = "compressed with lz4; pipe it through 'lz4 -dc'";
pub(super) const ZIP: &str = "a zip archive; pipe its file through 'unzip -p'";

/// What a file with this start is, and what to do about it.
pub(super) fn identify(start: &[u8]) -> Option<&'static str> {
    let by_magic = MAGIC.iter().find(|(magic, _)| start.starts_with(magic)).map(|&(_, what)| what);
    by_magic.or_else(|| match start {
        // The level, then the mark of a block or of the end.
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY&") || rest.starts_with(b"\x17rE8") => {
            Some("compressed with bzip2; pipe it through 'bzip2 -dc'")
        }
        // The usual properties, a dictionary of whole 64 KiB, and a size that is unknown or below 2^40.
        [0x5d, 0, 0, low, high, _, _, _, _, _, 0, 0, 0, 0, 1..=255, ..]
        | [0x5d, 0, 0, low, high, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0, ..]
            if low | high > 0 =>
        {
            Some("compressed with lzma; pipe it through 'xz -dc --format=lzma'")
        }
        [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..] if inflates(start) => {
            Some("compressed with zlib; pipe it through 'pigz -dz'")
        }
        _ if start.get(257..263).is_some_and(|magic| magic == b"ustar\0" || magic == b"ustar ") => {
            Some("a tar archive; pipe its file through 'tar -xO'")
        }
        _ => None,
    })
}

/// Two bytes of magic are too few, but random bytes soon break the rules of deflate.
fn inflates(start: &[u8]) -> bool {
    const LEAST_BYTES: usize = 256;
    // Blocks with fixed codes have too few rules to break.
    let has_fixed_codes = start.get(2).is_some_and(|header| header >> 1 & 3 == 1);
    let mut out = Vec::with_capacity(1 << 16);
    start.len() >= LEAST_BYTES
        && !has_fixed_codes
        && Decompress::new(true).decompress_vec(start, &mut out, FlushDecompress::None).is_ok()
}
