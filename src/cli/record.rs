//! `rngbattery record`.

use super::source::{Opening, SourceArgs};
use super::{Exit, output};
use crate::error::{Result, bail};
use crate::notation::amount::{grouped, parse_count};
use crate::vectors::{MOST_VALUES, Values, Vector};

const EXAMPLES: &str = "\
Examples:
  rngbattery record --gen pcg32 --seed 7 --count 100 > pcg32-7.yaml
  mygen --seed 1 | rngbattery record --count 1000 > mygen.yaml
  mygen --seed 1 | rngbattery verify mygen.yaml --input -";

/// Write a source's first values as a vector, for 'verify' to check later
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    /// Values to record
    #[arg(long, value_name = "N", value_parser = parse_count, help_heading = "Output")]
    count: u64,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    if !(1..=MOST_VALUES).contains(&args.count) {
        bail!("a vector holds from 1 to {} values, not {}", grouped(MOST_VALUES), grouped(args.count));
    }
    let mut source = args.source.open_verbatim(Opening { value_limit: Some(args.count), ..Opening::default() })?;
    let values: Vec<i128> = Values::new(&mut source, args.count).collect::<Result<_>>()?;
    for warning in &source.reader.take_warnings() {
        output::warn(warning);
    }
    let info = source.info;
    if (values.len() as u64) < args.count {
        bail!("{}: it ends after {} values, and --count asks for {}", info.name, values.len(), args.count);
    }
    // Without a seed, a generator cannot give these values again, and a vector has no place for a view.
    let repeatable = args.source.generator.is_some() && info.seed.is_some() && args.source.view.is_none();
    let view = args.source.view.map(|view| format!(", view {view}")).unwrap_or_default();
    let vector = Vector {
        generator: args.source.generator.filter(|_| repeatable),
        seed: info.seed,
        interleave: args.source.interleave.filter(|_| repeatable),
        origin: format!("recorded by rngbattery {} from {}{view}", env!("CARGO_PKG_VERSION"), info.name),
        values,
        ..Vector::default()
    };
    output::print(&vector.to_yaml()).map(|()| Exit::Success)
}
