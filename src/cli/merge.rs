//! `rngbattery merge`.

use std::path::PathBuf;

use super::output::{self, FileUse, Reports};
use super::{Exit, compare};
use crate::campaign::{self, Folder};
use crate::error::Result;

const EXAMPLES: &str = "\
Examples:
  rngbattery merge results
  rngbattery merge results --json report.json --html report.html

Exit codes: 0 pass or suspect, 1 a generator fails, 2 bad usage or mixed batteries,
3 some results are missing or damaged.";

/// Report on the result files that 'compare --out' wrote
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The folder of result files
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    #[command(flatten)]
    outputs: Reports,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    FileUse::reading([]).with_results(Some(&args.folder)).writing(args.outputs.destinations()).check()?;
    let (comparison, warnings) = campaign::merge(&Folder(args.folder))?;
    for warning in &warnings {
        output::warn(warning);
    }
    compare::report(&comparison, &args.outputs)
}
