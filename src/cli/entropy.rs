//! `rngbattery entropy`.

use std::path::PathBuf;

use super::output::{Destination, FileUse};
use super::source::{Opening, Seed, SourceArgs};
use super::{Exit, interrupt, output, progress};
use crate::entropy::{Assessment, Capture, Options, STANDARD_SAMPLES, Stage};
use crate::error::{Error, Result, bail};
use crate::input::{InputOptions, RawFormat};
use crate::notation::amount::{parse_count, parse_real};
use crate::report::entropy::EntropyReport;
use crate::source::{Bits, Range, Source, Step, Stop};

const DEFAULT_SEED: u64 = 1;

const EXAMPLES: &str = "\
Raw bytes are one sample each. The standard asks for a million samples; the most is 16,777,216.
The exit code is 0 whatever the estimate, and 1 if the restart test fails.

Examples:
  rngbattery entropy --input noise.bin
  rngbattery entropy --input noise.bin --iid --html noise.html
  rngbattery entropy --input adc.csv --column value       which low bits to keep
  rngbattery entropy --input packed.bin --view pack1      eight 1-bit samples to a byte
  rngbattery entropy --input restarts.bin --restart 3.2";

/// Estimate the min-entropy of raw noise, by NIST SP 800-90B
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The same as --input
    #[arg(value_name = "FILE", conflicts_with_all = ["input", "generator"])]
    file: Option<PathBuf>,
    /// Samples to read [default: all of a file or a pipe, a million of a generator or a device]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    count: Option<u64>,
    /// Test whether the samples are IID, and if so give the IID estimate; --seed also seeds the shuffles
    #[arg(long)]
    iid: bool,
    /// The samples are a conditioner's output, so assess only their bits
    #[arg(long, conflicts_with = "restart")]
    conditioned: bool,
    /// The samples are 1000 restarts of 1000 each, and should confirm an estimate of H bits per sample
    #[arg(long, value_name = "H", value_parser = parse_claim, allow_negative_numbers = true)]
    restart: Option<f64>,
    #[command(flatten)]
    source: SourceArgs,
    /// Write the result as JSON
    #[arg(long, value_name = "FILE|-", help_heading = "Output")]
    json: Option<Destination>,
    /// Write a page with plots
    #[arg(long, value_name = "FILE|-", help_heading = "Output")]
    html: Option<Destination>,
}

fn parse_claim(text: &str) -> Result<f64> {
    match parse_real(text)? {
        entropy if entropy > 0.0 && entropy <= 8.0 => Ok(entropy),
        _ => bail!("an estimate is above 0 and at most 8 bits per sample"),
    }
}

pub(super) fn run(mut args: Args) -> Result<Exit> {
    args.source.input = args.source.input.or(args.file.take());
    let is_stdout_taken = FileUse::reading(args.source.inputs()).writing([&args.json, &args.html]).check()?;
    let stop = interrupt::stop();
    let count = args.count.or(args.is_endless().then_some(STANDARD_SAMPLES));
    let mut source = args.open(count, stop.clone())?;
    let capture = args.read(&mut source, count)?;
    let mut warnings = source.reader.take_warnings();
    warnings.extend(args.doubt_about_words(&source, &capture));

    let stage = if args.conditioned { Stage::Conditioned } else { Stage::Raw };
    let options = Options { stage, iid_seed: args.iid_seed(&source)?, restart: args.restart, stop: stop.clone() };
    let spinner = progress::bar(None, false).with_message("estimating");
    let assessment = Assessment::of(capture, &options).map_err(|error| error.at(&source.info.name))?;
    drop(spinner);
    warnings.extend(assessment.warnings.iter().cloned());
    for warning in &warnings {
        output::warn(warning);
    }

    let mut command = output::command_line();
    if args.source.seed_is_random() {
        output::set_flag(&mut command, "--seed", source.info.seed.or(options.iid_seed));
    }
    let report = EntropyReport { source: source.info, assessment, command: command.join(" "), warnings };
    if !is_stdout_taken {
        output::print(&report.text(output::use_colour()))?;
    }
    if let Some(destination) = &args.json {
        destination.write(&report.json())?;
    }
    if let Some(destination) = &args.html {
        destination.write(&report.html())?;
    }
    Ok(match &report.assessment.restart {
        _ if stop.reason().is_some() => Exit::Interrupted,
        Some(restart) if !restart.passes() => Exit::Failed,
        _ => Exit::Success,
    })
}

impl Args {
    /// A generator or a device.
    fn is_endless(&self) -> bool {
        #[cfg(unix)]
        if let Some(Ok(file)) = self.source.input.as_ref().map(std::fs::metadata) {
            return std::os::unix::fs::FileTypeExt::is_char_device(&file.file_type());
        }
        self.source.generator.is_some()
    }

    fn first_step_on_bits(&self) -> Option<Step> {
        self.source.view.as_ref()?.0.iter().copied().find(|step| !matches!(step, Step::Every(_)))
    }

    fn open(&self, count: Option<u64>, stop: Stop) -> Result<Source<'static>> {
        let mut whole = SourceArgs { view: None, ..self.source.clone() };
        if self.iid && whole.generator.is_none() {
            whole.seed = None;
        }
        // Noise need not fill any range, so none is inferred unless a view must know where the top bit is.
        let verbatim = !matches!(self.first_step_on_bits(), Some(Step::High(_) | Step::Reversed | Step::Pack(_)));
        let options = InputOptions { verbatim, word: Some(self.word()), ..whole.input_options() };
        let opening = Opening { stop, value_limit: count, ..Opening::default() };
        self.source.through_view(Bits::AsWritten, opening, |opening| whole.open_with(options, opening))
    }

    /// For raw input with no format: a byte, unless the samples are said to need more.
    fn word(&self) -> RawFormat {
        let range = self.source.bits.or(self.source.range).map_or(Range::of_bits(8), |bounds| bounds.range(false));
        let bytes = (range.high().max(1).ilog2() as usize / 8 + 1).next_power_of_two();
        RawFormat { bytes, ..RawFormat::native(range) }
    }

    fn read(&self, source: &mut Source, count: Option<u64>) -> Result<Capture> {
        let SourceArgs { generator, bits, range, .. } = &self.source;
        let is_declared =
            generator.is_some() || bits.is_some() || range.is_some() || self.first_step_on_bits().is_some();
        Capture::read(source, count, is_declared.then_some(source.info.range))
    }

    fn doubt_about_words(&self, source: &Source, capture: &Capture) -> Option<String> {
        let took_bytes =
            self.source.format.is_none() && self.source.view.is_none() && source.info.value_bytes == Some(1);
        let bytes = capture.likely_word_bytes().filter(|_| took_bytes)?;
        Some(format!(
            "each byte was taken for a sample, but they differ by their place in groups of {bytes}; if a sample is \
             {bytes} bytes, add --format u{}",
            8 * bytes
        ))
    }

    fn iid_seed(&self, source: &Source) -> Result<Option<u64>> {
        Ok(match self.source.seed {
            _ if !self.iid => None,
            Some(Seed::Fixed(seed)) => Some(seed),
            Some(Seed::Random) => Some(source.info.seed.map_or_else(getrandom::u64, Ok).map_err(Error::new)?),
            None => Some(DEFAULT_SEED),
        })
    }
}
