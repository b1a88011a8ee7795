//! Writes values in each of the formats that we read.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use half::f16;

use super::format::{ByteOrder, Format, Kind, RawFormat};
use crate::error::{Error, Result, bail, printable};
use crate::source::{Block, Range, SourceInfo, with_words};

const DUMP_LINE_BYTES: u64 = 30;

/// Cuts a stream of fair bits into words of another width.
#[derive(Debug)]
struct Recut {
    from: u32,
    to: u32,
    /// Low bits first for little-endian words, so that every size of word gives the same bytes.
    order: ByteOrder,
    held: u128,
    held_bits: u32,
}

impl Recut {
    fn push(&mut self, word: u64, words: &mut Vec<u64>) {
        let (word, mask) = (u128::from(word), Range::of_bits(self.to).max_offset());
        let little = self.order == ByteOrder::Little;
        self.held = if little { self.held | word << self.held_bits } else { self.held << self.from | word };
        self.held_bits += self.from;
        while self.held_bits >= self.to {
            self.held_bits -= self.to;
            words.push((self.held >> if little { 0 } else { self.held_bits }) as u64 & mask);
            self.held >>= if little { self.to } else { 0 };
        }
    }
}

/// Turns blocks into bytes.
pub(crate) struct Encoder {
    format: Format,
    /// The range of the numbers written.
    range: Range,
    recut: Option<Recut>,
    count: Option<u64>,
    written: u64,
    numbers: Vec<u64>,
    bytes: Vec<u8>,
    gzip: Option<GzEncoder<Vec<u8>>>,
}

impl Encoder {
    /// Writes at most `count` numbers.
    pub(crate) fn new(format: Format, source: &SourceInfo, count: Option<u64>) -> Result<Self> {
        let gzip = (format == Format::Gzip).then(|| GzEncoder::new(Vec::new(), Compression::fast()));
        let format = if gzip.is_some() { Format::Int } else { format };
        let recut = recut_word(format, source.range).map(|word| Recut {
            from: source.range.width(),
            to: word.bits(),
            order: word.order,
            held: 0,
            held_bits: 0,
        });
        let range = recut.as_ref().map_or(source.range, |recut| Range::of_bits(recut.to));
        let bytes = match (format, count) {
            (Format::Foreign(_), _) => bail!("{format} is read but not written; try u32, int, csv, json or xxd"),
            (Format::Dieharder | Format::Npy, None) => bail!("the {format} header holds a count, so give --count"),
            (Format::Dieharder, Some(count)) => dieharder_header(source, range, count).into(),
            (Format::Npy, Some(count)) => npy_header(RawFormat::native(range), count),
            (Format::Csv, _) => b"index,value\n".into(),
            (Format::Tsv, _) => b"index\tvalue\n".into(),
            (Format::Json, _) => b"[".into(),
            _ => Vec::new(),
        };
        Ok(Self { format, range, recut, count, written: 0, numbers: Vec::new(), bytes, gzip })
    }

    /// How many of the source's values it takes to reach the count.
    pub(crate) fn values_needed(&self) -> u64 {
        let (from, to) = self.recut.as_ref().map_or((1, 1), |recut| (recut.from, recut.to));
        let needed = |count| (u128::from(count) * u128::from(to)).div_ceil(from.into()).try_into().ok();
        self.count.and_then(needed).unwrap_or(u64::MAX)
    }

    /// The range that a reader must be told, because the format implies a wider one.
    pub(crate) fn hidden_range(&self) -> Option<Range> {
        let is_integer_word = matches!(self.format, Format::Raw(word) if word.kind != Kind::Float);
        let fills_word = matches!(self.format, Format::Raw(word) if word.range().span() == self.range.span());
        (is_integer_word && !fills_word).then_some(self.range)
    }

    /// Hands the block's bytes to `sink`.
    pub(crate) fn encode<T>(&mut self, block: &Block, sink: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        let as_held = RawFormat::unsigned(if self.range.is_wide() { 8 } else { 4 });
        let needs_no_work = self.format == Format::Raw(as_held) && self.recut.is_none() && self.range.low() == 0;
        if needs_no_work && cfg!(target_endian = "little") {
            return sink(with_words!(block.offsets(), |offsets| bytemuck::cast_slice(offsets)));
        }
        let mut numbers = std::mem::take(&mut self.numbers);
        numbers.clear();
        match &mut self.recut {
            Some(recut) => block.words().iter().for_each(|word| recut.push(word, &mut numbers)),
            None if self.format == Format::Bits => numbers.extend(block.words().iter()),
            None => numbers.extend(block.offsets().iter()),
        }
        let room = self.count.map_or(usize::MAX, |count| (count - self.written).try_into().unwrap_or(usize::MAX));
        numbers.iter().take(room).try_for_each(|&offset| self.write(offset)).map_err(Error::new)?;
        self.numbers = numbers;
        if let Some(gzip) = &mut self.gzip {
            gzip.write_all(&self.bytes).map_err(Error::new)?;
            self.bytes = std::mem::take(gzip.get_mut());
        }
        let outcome = sink(&self.bytes);
        self.bytes.clear();
        outcome
    }

    /// The last bytes.
    pub(crate) fn finish(mut self) -> Result<Vec<u8>> {
        match (self.format, self.count) {
            (Format::Json, _) => self.bytes.extend(b"]\n"),
            (Format::HexDump, _) if !self.written.is_multiple_of(DUMP_LINE_BYTES) => self.bytes.push(b'\n'),
            (Format::Dieharder | Format::Npy, Some(count)) if self.written < count => {
                bail!("the source ended after {} values, and the header promises {count}", self.written)
            }
            _ => {}
        }
        self.gzip.map_or(Ok(self.bytes), |gzip| gzip.finish().map_err(Error::new))
    }

    #[inline]
    fn write(&mut self, offset: u64) -> std::io::Result<()> {
        let (range, out) = (self.range, &mut self.bytes);
        let value = range.low() + i128::from(offset);
        self.written += 1;
        match self.format {
            Format::Raw(word) => word.store(raw_bits(word, range, offset), out),
            Format::Npy => RawFormat::native(range).store(value as u64, out),
            Format::Float => writeln!(out, "{:?}", uniform(range, offset, f64::MANTISSA_DIGITS))?,
            Format::Hex => {
                let word = RawFormat::native(range);
                writeln!(out, "0x{:01$x}", value as u64 & word.range().max_offset(), hex_digits(range))?;
            }
            Format::HexDump if self.written.is_multiple_of(DUMP_LINE_BYTES) => writeln!(out, "{value:02x}")?,
            Format::HexDump => write!(out, "{value:02x}")?,
            Format::Bits => writeln!(out, "{offset:00$b}", range.width() as usize)?,
            Format::Csv => writeln!(out, "{},{value}", self.written)?,
            Format::Tsv => writeln!(out, "{}\t{value}", self.written)?,
            Format::Json => write!(out, "{}{value}", if self.written == 1 { "" } else { ",\n" })?,
            Format::Int | Format::Dieharder | Format::Gzip | Format::Foreign(_) => writeln!(out, "{value}")?,
        }
        Ok(())
    }
}

/// The word into which the source's bits are cut, if its values cannot or should not be written one to a word.
fn recut_word(format: Format, range: Range) -> Option<RawFormat> {
    let whole_words = matches!(range.exact_bits(), Some(32 | 64));
    match format {
        Format::Raw(word) if word.kind != Kind::Float => {
            (!word.holds(range) || whole_words && word.bits() != range.width()).then_some(word)
        }
        Format::HexDump => Some(RawFormat::unsigned(1)),
        Format::Dieharder => Some(RawFormat::unsigned(4)).filter(|word| !word.holds(range)),
        _ => None,
    }
}

#[inline]
fn raw_bits(word: RawFormat, range: Range, offset: u64) -> u64 {
    match (word.kind, word.bytes) {
        (Kind::Float, 2) => f16::from_f64(uniform(range, offset, f16::MANTISSA_DIGITS)).to_bits().into(),
        (Kind::Float, 4) => (uniform(range, offset, f32::MANTISSA_DIGITS) as f32).to_bits().into(),
        (Kind::Float, _) => uniform(range, offset, f64::MANTISSA_DIGITS).to_bits(),
        _ => (range.low() as u64).wrapping_add(offset),
    }
}

/// x / m, or its first `precision` bits if it has more: rounding could reach 1.
#[inline]
fn uniform(range: Range, offset: u64, precision: u32) -> f64 {
    if range.span() <= 1 << precision {
        return range.face_value(offset);
    }
    ((u128::from(offset) << precision) / range.span()) as f64 / (1u64 << precision) as f64
}

fn hex_digits(range: Range) -> usize {
    if range.low() < 0 { 2 * RawFormat::native(range).bytes } else { range.high().ilog2() as usize / 4 + 1 }
}

fn dieharder_header(source: &SourceInfo, range: Range, count: u64) -> String {
    let rule = format!("#{}", "=".repeat(66));
    let seed = source.seed.map_or(String::new(), |seed| format!("  seed = {seed}"));
    let (name, bits) = (printable(&source.name), range.high().ilog2() + 1);
    format!("{rule}\n# generator {name}{seed}\n{rule}\ntype: d\ncount: {count}\nnumbit: {bits}\n")
}

/// Version 1.0, padded to 128 bytes.
fn npy_header(word: RawFormat, count: u64) -> Vec<u8> {
    let fields =
        format!("{{'descr': '<{}{}', 'fortran_order': False, 'shape': ({count},), }}", word.letter(), word.bytes);
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{fields:117}\n").as_bytes()].concat()
}
