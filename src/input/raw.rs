//! Binary words. Their range is never inferred: a dead top bit is a flaw.

use super::detect;
use super::format::{ByteOrder, Format, Kind, RawFormat};
use super::job::{Decoded, Job};
use super::number::{Number, Numbers, Place, broken_promise};
use super::stream::Stream;
use super::values::{self, Expect};
use crate::error::{Error, Result, bail};
use crate::source::{Range, ReadValues, Word, WordsMut};

pub(super) fn open<'a>(mut stream: Stream<'a>, job: &mut Job) -> Result<Decoded<'a>> {
    let (word, remark) = match job.options.format {
        Some(Format::Raw(word)) => (word, ""),
        _ => match raw_floats(stream.peek(detect::SNIFFED)) {
            Some(word) => (word, ""),
            None => (assumed_word(job), " (assumed)"),
        },
    };
    job.note(format!("raw {word}{remark}"));
    let (words, value_bytes) = (Words::new(stream, word, None), Some(word.bytes as u64));
    if word.kind == Kind::Float {
        return Ok(Decoded { value_bytes, ..values::open(words, job, Expect::Either)? });
    }
    let range = job.options.bounds.map_or(word.range(), |bounds| bounds.range(word.kind == Kind::Signed));
    if !word.holds(range) {
        bail!("{word} words cannot hold the range {range}; give a --format that can");
    }
    let reader = Box::new(Integers { words, range, start: Vec::new() });
    Ok(Decoded { reader, range, value_bytes, is_all_read: false })
}

/// 32 bits, unless the range needs more.
fn assumed_word(job: &Job) -> RawFormat {
    let holding = job.options.bounds.map(|bounds| RawFormat::native(bounds.range(false)));
    job.options.word.or(holding).unwrap_or(RawFormat::unsigned(4))
}

pub(super) struct Words<'a> {
    stream: Stream<'a>,
    word: RawFormat,
    /// The count in the input's header.
    promised: Option<u64>,
    first_byte: u64,
    warnings: Vec<String>,
}

impl<'a> Words<'a> {
    pub(super) fn new(stream: Stream<'a>, word: RawFormat, promised: Option<u64>) -> Self {
        Self { first_byte: stream.position(), stream, word, promised, warnings: Vec::new() }
    }

    /// Accounts for what is left when no whole word is.
    #[cold]
    fn finish(&mut self) -> Result<()> {
        let (position, left) = (self.stream.position(), self.stream.waiting().len());
        if !self.stream.ended_by_itself()? {
            return Ok(());
        }
        let found = (position - self.first_byte) / self.word.bytes as u64;
        if let Some(promised) = self.promised.filter(|&promised| found < promised) {
            bail!("byte {position}: {}", broken_promise(found, promised));
        }
        if left > 0 {
            let bytes = if left == 1 { "1 byte".into() } else { format!("{left} bytes") };
            let word = self.word;
            self.warnings.push(format!("byte {position}: ignored a trailing partial word ({bytes} of a {word})"));
            self.stream.consume(left);
        }
        Ok(())
    }
}

impl Numbers for Words<'_> {
    #[inline]
    fn next(&mut self) -> Result<Option<Number>> {
        let (word, position) = (self.word, self.stream.position());
        let bytes = self.stream.peek(word.bytes);
        if bytes.len() < word.bytes {
            return self.finish().map(|()| None);
        }
        if self.promised.is_some_and(|count| position - self.first_byte == count.saturating_mul(word.bytes as u64)) {
            bail!("byte {position}: more data follows the array; save one array to a file");
        }
        let number = match word.kind {
            Kind::Float => Number::Float(word.float(bytes)),
            Kind::Unsigned | Kind::Signed => Number::Int(word.integer(bytes)),
        };
        self.stream.consume(word.bytes);
        Ok(Some(number))
    }

    fn place(&self) -> Place {
        Place { line: None, byte: self.stream.position().saturating_sub(self.word.bytes as u64) }
    }

    fn bytes_read(&self) -> u64 {
        self.stream.position()
    }

    fn ended_by_itself(&self) -> Result<bool> {
        self.stream.ended_by_itself()
    }

    fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }
}

/// Integer words of a known range.
struct Integers<'a> {
    words: Words<'a>,
    range: Range,
    /// The first bytes, kept to see whether the format was the right one.
    start: Vec<u8>,
}

impl Integers<'_> {
    fn fill<W: Word>(&mut self, out: &mut [W]) -> Result<usize> {
        let (word, range) = (self.words.word, self.range);
        let is_as_held = word == RawFormat::unsigned(size_of::<W>()) && range == word.range();
        let count = if is_as_held && cfg!(target_endian = "little") {
            let bytes = bytemuck::cast_slice_mut(out);
            let length = self.words.stream.read_words(bytes, word.bytes);
            keep_start(&mut self.start, &bytes[..length]);
            length / word.bytes
        } else {
            self.convert(out)?
        };
        if count == 0 {
            self.words.finish()?;
        }
        Ok(count)
    }

    /// Stops before a word outside the range, and refuses one that comes first.
    fn convert<W: Word>(&mut self, out: &mut [W]) -> Result<usize> {
        let (word, range, stream) = (self.words.word, self.range, &mut self.words.stream);
        stream.peek(word.bytes);
        let bytes = stream.waiting();
        // With the size a constant, each of these is a loop of its own.
        let count = match word.bytes {
            1 => offsets(RawFormat { bytes: 1, ..word }, range, bytes, out),
            2 => offsets(RawFormat { bytes: 2, ..word }, range, bytes, out),
            4 => offsets(RawFormat { bytes: 4, ..word }, range, bytes, out),
            8 => offsets(RawFormat { bytes: 8, ..word }, range, bytes, out),
            _ => offsets(word, range, bytes, out),
        };
        if count == 0 && bytes.len() >= word.bytes {
            let place = Place { line: None, byte: stream.position() };
            let value = word.integer(&bytes[..word.bytes]);
            return Err(Error::new(format!("the {word} word {value} is outside the range {range}")).at(place));
        }
        keep_start(&mut self.start, &bytes[..count * word.bytes]);
        stream.consume(count * word.bytes);
        Ok(count)
    }

    /// A sign that the bytes are not the words that we took them for.
    fn doubt(&self) -> Option<String> {
        const LEAST_BYTES: usize = 64;
        let (word, start) = (self.words.word, &self.start[..]);
        let most = start.iter().copied().max().filter(|_| start.len() >= LEAST_BYTES && self.range == word.range())?;
        if detect::is_text(start) && start.iter().any(u8::is_ascii_digit) {
            Some(format!("this looks like text, but was read as raw {word}; leave out --format to read the numbers"))
        } else if (1..16).contains(&most) && 4 * start.iter().filter(|&&byte| byte > 0).count() > start.len() + 32 {
            let least = start.iter().min()?;
            Some(format!(
                "the first bytes are all small; if each is one value, add --format u8 --range {least}..{most}"
            ))
        } else {
            None
        }
    }
}

#[inline(always)]
fn offsets<W: Word>(word: RawFormat, range: Range, bytes: &[u8], out: &mut [W]) -> usize {
    let mut count = 0;
    for (slot, bytes) in out.iter_mut().zip(bytes.chunks_exact(word.bytes)) {
        let offset = (word.integer(bytes) as u64).wrapping_sub(range.low() as u64);
        if offset > range.max_offset() {
            break;
        }
        *slot = W::from_low(offset);
        count += 1;
    }
    count
}

fn keep_start(start: &mut Vec<u8>, bytes: &[u8]) {
    start.extend(bytes.iter().take(detect::SNIFFED - start.len()));
}

impl ReadValues for Integers<'_> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        match out {
            WordsMut::U32(out) => self.fill(out),
            WordsMut::U64(out) => self.fill(out),
        }
    }

    fn take_warnings(&mut self) -> Vec<String> {
        let doubt = self.doubt();
        // Zeros raise no doubt, so it is raised only once.
        self.start.fill(0);
        doubt.into_iter().chain(self.words.take_warnings()).collect()
    }
}

/// Raw floats of ordinary size have only a few of the possible exponents.
fn raw_floats(bytes: &[u8]) -> Option<RawFormat> {
    const LEAST_VALUES: usize = 16;
    // Two f32 read as a plausible f64, but not the other way round, so f32 goes first.
    let orders = |bytes| [ByteOrder::Little, ByteOrder::Big].map(|order| RawFormat { kind: Kind::Float, bytes, order });
    [4, 8].into_iter().flat_map(orders).find(|word| {
        let values = bytes.chunks_exact(word.bytes).map(|bytes| word.float(bytes).abs());
        let (count, zeros) = (values.len(), values.clone().filter(|&value| value == 0.0).count());
        let mut ordinary: Vec<f64> = values.filter(|value| (1e-4..1e4).contains(value)).collect();
        let is_mostly_ordinary = 10 * (ordinary.len() + zeros) >= 9 * count && 3 * zeros < count;
        // A counter or a stuck source stays within one exponent.
        ordinary.sort_by(f64::total_cmp);
        ordinary.dedup_by_key(|value| value.log2().floor());
        count >= LEAST_VALUES && is_mostly_ordinary && ordinary.len() >= 2 + usize::from(count > 40)
    })
}
