//! Files and pipes: decoding, detection and range inference.
//!
//! Bytes come from an [`Origin`], lose their wrappers (gzip, UTF-16, a workbook) in `detect`, and are decoded by `raw` or `text`.
//! `values` then turns the numbers into offsets, in a range that `integers` or `floats` works out from a `sample`.
//! Whatever must be guessed on the way is a choice among `candidates`, and any advice has had its `trial`.

mod archives;
mod array;
mod byte_noise;
mod candidates;
mod claims;
mod detect;
mod dice_sums;
mod figures;
mod floats;
mod format;
mod integers;
mod intent;
mod job;
mod kept;
mod ledger;
mod members;
mod npy;
mod number;
mod options;
mod origin;
mod rates;
mod raw;
mod reread;
mod sample;
mod scale;
mod sheet;
mod sniff;
mod stream;
#[cfg(test)]
mod tests;
mod text;
pub(crate) mod text_file;
mod trial;
mod values;
mod variates;
mod wav;
mod wrappers;
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
mod write;

#[cfg(feature = "cli")]
pub(crate) use claims::files_of_claim;
pub(crate) use claims::parse_claim;
pub(crate) use format::{Format, RawFormat};
pub(crate) use integers::range_between;
pub(crate) use kept::sample;
pub(crate) use members::{Part, Split, split};
#[cfg(test)]
pub(crate) use options::apply_flags;
pub(crate) use options::{Bounds, Column, InputOptions, Opening};
pub(crate) use origin::Origin;
#[cfg(feature = "cli")]
pub(crate) use text::Pattern;
#[cfg(feature = "cli")]
pub(crate) use write::Encoder;

use crate::error::{Result, bail};
use crate::source::{Adapter, Extent, RandomAccess, ReadValues, Source, SourceInfo, WordsMut};
use detect::Content;
use job::{Collectors, Decoded, Job};
use ledger::Ledger;
use reread::Reread;
use stream::Stream;
use trial::Trial;

/// Reads enough of the input to tell its format and range. Errors, then and later, name the origin.
pub(crate) fn open<'a>(origin: Origin<'a>, options: &InputOptions, opening: Opening) -> Result<Source<'a>> {
    open_with(origin, options, opening, Collectors::default())
}

fn open_with<'a>(
    origin: Origin<'a>,
    options: &InputOptions,
    opening: Opening,
    collectors: Collectors,
) -> Result<Source<'a>> {
    let name = origin.name();
    let stop = opening.stop.clone();
    let file = Reread::of(&origin);
    let restart = reread::restart(&origin, file.clone());
    let (reader, extent) = origin.open(stop.clone()).map_err(|error| error.at(&name))?;
    let (trial, reader) = Trial::new(reader, restart.clone(), options, &opening);
    let reopen =
        |options: &InputOptions| decode(Stream::new(restart.as_ref()?()), &mut Job::new(options, opening.clone())).ok();
    let mut job =
        Job { reopen: Some(&reopen), is_file: restart.is_some(), collectors, ..Job::new(options, opening.clone()) };
    let decoded = decode(Stream::of_whole_input(reader), &mut job).map_err(|error| trial.question(error).at(&name))?;
    let doubts = job.doubts.into_iter().map(|doubt| trial.sentence(doubt));
    let warnings = doubts.chain(job.warnings).collect();
    let random_access = file.zip(job.plain_words).and_then(|(file, packing)| random_access(&name, file, packing));
    let info = SourceInfo {
        units: job.units,
        is_range_inferred: job.is_range_inferred,
        is_stored: job.is_file,
        format: Some(job.notes.join(", ")),
        advice: job.advice.map(|advice| trial.sentence(advice)),
        value_bytes: decoded.value_bytes,
        extent: if decoded.is_all_read { Extent::Finite } else { extent },
        spells_bytes: job.spells_bytes,
        ..SourceInfo::new(&name, decoded.range)
    };
    let reader = Named { name, reader: decoded.reader, warnings, ledger: job.ledger };
    let mut source = Source::new(info, reader).with_random_access(random_access).stopped_by(stop);
    source.info.shape.remarks.extend(job.remarks);
    Ok(source)
}

/// Lets any thread read a file of plain words, from any value.
fn random_access(name: &str, file: Reread, packing: raw::Packing) -> Option<RandomAccess> {
    let (name, word_bytes, (bytes, stamp)) = (name.to_owned(), packing.word.bytes as u64, file.length_and_stamp()?);
    Some(RandomAccess::new(bytes / word_bytes, stamp, move |position| {
        let byte = position * word_bytes;
        let reader = Box::new(raw::Offsets::new(Stream::from_byte(file.after(byte), byte), packing));
        Box::new(Named { name: name.clone(), reader, warnings: Vec::new(), ledger: Ledger::default() })
    }))
}

fn decode<'a>(stream: Stream<'a>, job: &mut Job) -> Result<Decoded<'a>> {
    if let Some(word) = job.options.array {
        job.note(format!("array of {word}"));
        let width = job.options.row_width.unwrap_or(1);
        return array::open(stream, array::Array { word, count: None, width, by_column: false }, job);
    }
    let (mut stream, content) = detect::unwrap(stream, job)?;
    stream.limit(job.opening.byte_limit.unwrap_or(u64::MAX));
    match content {
        Content::Text => text::open(stream, job),
        _ if job.options.pattern.is_some() => bail!("--match is for text, and this is binary"),
        Content::Npy => npy::open(stream, job),
        _ if job.options.alphabet.is_some() => bail!("--alphabet is for tokens in text, and this is binary"),
        Content::Wav => wav::open(stream, job),
        _ if job.options.split.is_some() => bail!("only a table or an array has rows and columns, and this is binary"),
        _ if matches!(job.column, Some(Column::One(_))) => bail!("--column is for tables, and this is binary"),
        Content::Binary => raw::open(stream, job),
    }
}

/// Puts the input's name before every error and warning.
struct Named<'a> {
    name: String,
    reader: Box<dyn ReadValues + 'a>,
    warnings: Vec<String>,
    ledger: Ledger,
}

impl ReadValues for Named<'_> {
    fn read(&mut self, out: WordsMut) -> Result<usize> {
        self.reader.read(out).map_err(|error| error.at(&self.name))
    }

    fn bytes_read(&self) -> Option<u64> {
        self.reader.bytes_read()
    }

    fn adapter(&mut self) -> Option<&mut dyn Adapter> {
        self.reader.adapter()
    }

    fn take_warnings(&mut self) -> Vec<String> {
        let warnings = self.warnings.drain(..).chain(self.reader.take_warnings()).chain(self.ledger.take_warnings());
        warnings.map(|warning| format!("{}: {warning}", self.name)).collect()
    }
}
