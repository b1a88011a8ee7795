//! `rngbattery gen`.

use std::io::{self, IsTerminal};

use super::source::{Opening, SourceArgs};
use super::{Exit, output};
use crate::error::{Result, bail};
use crate::input::{Bounds, Encoder, Format, RawFormat};
use crate::notation::amount::parse_count;
use crate::source::{Blocks, Reading};

const EXAMPLES: &str = "\
Here --format is the format written: int at a terminal, and u32 or u64 elsewhere.

Examples:
  rngbattery gen --gen mt19937 --seed 5489 --count 5
  rngbattery gen --gen pcg32 --count 1e6 --format float > uniforms.txt
  rngbattery gen --gen park-miller | rngbattery run --range 1..2^31-2
  rngbattery gen --input rolls.csv --column roll --format u8 > rolls.bin";

/// Write a source's values to stdout
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// Values to write, such as 1e6 or 2^30 [default: endless]
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Output")]
    count: Option<u64>,
}

pub(super) fn run(mut args: Args) -> Result<Exit> {
    if !args.source.is_generator() && args.source.input.is_none() {
        bail!(
            "name a source, as in 'rngbattery gen --gen pcg32 --count 10'; 'rngbattery list generators' has the rest"
        );
    }
    let format = args.source.format.take();
    let writes_floats = format.is_some_and(Format::is_float);
    let mut source = args.source.open_to_copy(Opening { face_value: writes_floats, ..Opening::default() })?;
    let native = Format::Raw(RawFormat::native(source.info.range));
    let format = format.unwrap_or(if io::stdout().is_terminal() { Format::Int } else { native });
    let mut encoder = Encoder::new(format, &source.info, args.count)?;
    if io::stderr().is_terminal() {
        if let Some(range) = encoder.hidden_range() {
            let flags = format!("--format {format} {}", Bounds::flag(range));
            output::warn(&format!("these values do not fill their words; to test them, add '{flags}' to 'run'"));
        }
        if let Some(seed) = source.info.seed.filter(|_| args.source.seed_is_random()) {
            output::warn(&format!("to repeat these values, use --seed {seed}"));
        }
    }

    let mut blocks = Blocks::new(&mut source, Reading::Filled, encoder.values_needed());
    while let Some(block) = blocks.next() {
        if !encoder.encode(&block, output::write_stdout)? {
            return Ok(Exit::Success);
        }
        blocks.recycle(block.into_buffer());
    }
    blocks.take_error().map_or(Ok(()), Err)?;
    for warning in &source.reader.take_warnings() {
        output::warn(warning);
    }
    output::write_stdout(&encoder.finish()?).map(|_| Exit::Success)
}
