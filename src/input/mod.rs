//! Files and pipes: decoding, detection and range inference.

mod format;
mod options;
mod origin;
mod stream;
pub(crate) mod text_file;
mod write;

pub(crate) use format::{Format, RawFormat};
pub(crate) use options::{Bounds, Column, InputOptions, Opening};
pub(crate) use origin::Origin;
pub(crate) use write::Encoder;

use crate::error::{Error, Result, bail};
use crate::source::{Extent, Range, ReadValues, Source, SourceInfo, WordsMut};
use stream::Stream;

struct Raw<'a>(Stream<'a>);

impl ReadValues for Raw<'_> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        Ok(match out {
            WordsMut::U32(words) => self.0.read_words(bytemuck::cast_slice_mut(words), 4) / 4,
            WordsMut::U64(words) => self.0.read_words(bytemuck::cast_slice_mut(words), 8) / 8,
        })
    }
}

/// Errors name the origin.
pub(crate) fn open<'a>(origin: Origin<'a>, options: &InputOptions, opening: Opening) -> Result<Source<'a>> {
    let name = origin.name();
    let (reader, extent) = origin.open(opening.stop.clone()).map_err(|error| error.at(&name))?;
    let mut stream = Stream::new(reader);
    let is_text = stream.peek(256).iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    let word = match options.format {
        Some(Format::Raw(word)) => word,
        None if !is_text => RawFormat::unsigned(4),
        _ => return plain_text(&name, &String::from_utf8_lossy(stream.peek(1 << 28)), options),
    };
    let range = options.bounds.map_or(word.range(), |bounds| bounds.range(false));
    if word != RawFormat::native(range) || range.low() != 0 {
        let bytes = stream.peek(1 << 28).to_vec();
        let offsets = (0..bytes.len() / word.bytes)
            .map(move |index| (word.integer(&bytes[index * word.bytes..][..word.bytes]) - range.low()) as u64);
        return Ok(Source::from_offsets(&name, range, offsets));
    }
    Ok(Source::new(SourceInfo { extent, ..SourceInfo::new(name, range) }, Raw(stream)).stopped_by(opening.stop))
}

fn plain_text(name: &str, text: &str, options: &InputOptions) -> Result<Source<'static>> {
    let (range, offsets): (Range, Vec<u64>) = if text.contains('.') {
        let floats = text.split_whitespace().map(str::parse::<f64>).collect::<Result<Vec<_>, _>>();
        (Range::of_bits(53), floats.map_err(Error::new)?.iter().map(|u| (u * 2f64.powi(53)) as u64).collect())
    } else if text.bytes().all(|byte| b"01 \r\n".contains(&byte)) {
        (Range::of_bits(1), text.bytes().filter(u8::is_ascii_digit).map(|digit| u64::from(digit - b'0')).collect())
    } else {
        let values =
            text.split_whitespace().map(str::parse::<u64>).collect::<Result<Vec<_>, _>>().map_err(Error::new)?;
        let Some(most @ 1..) = values.iter().max() else { bail!("the input is empty") };
        let range = options.bounds.map_or(Range::of_bits(most.ilog2() + 1), |bounds| bounds.range(false));
        (range, values.iter().map(|&value| (i128::from(value) - range.low()) as u64).collect())
    };
    let mut source = Source::from_offsets(name, range, offsets.into_iter());
    source.info.extent = Extent::Finite;
    Ok(source)
}
