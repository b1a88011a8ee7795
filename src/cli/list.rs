//! `rngbattery list`.

use super::{Exit, output};
use crate::battery::{Battery, builtin, registry};
use crate::error::Result;
use crate::notation::text::wrap;
use crate::{generators, vectors};

/// List the generators, tests, batteries or vectors
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  rngbattery list tests")]
pub(super) struct Args {
    what: Listing,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Listing {
    Generators,
    Tests,
    Batteries,
    Vectors,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let row = |name: &str, summary: &str| (name.to_string(), summary.to_string());
    let rows: Vec<(String, String)> = match args.what {
        Listing::Generators => {
            generators::GENERATORS.iter().map(|generator| row(generator.name, generator.summary)).collect()
        }
        Listing::Tests => registry::tests().map(|test| row(test.name, test.summary)).collect(),
        Listing::Batteries => {
            builtin::names().map(|name| Ok(row(name, &Battery::load(name)?.about))).collect::<Result<_>>()?
        }
        Listing::Vectors => vectors::catalogue()?,
    };
    output::print(&columns(&rows, 0))?;
    Ok(Exit::Success)
}

/// Names in one column and wrapped text in the other. A rare long name pushes its own text along.
pub(super) fn columns(rows: &[(String, String)], indent: usize) -> String {
    const WIDEST_NAME: usize = 26;
    let width = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).min(WIDEST_NAME);
    rows.iter()
        .map(|(name, text)| wrap(&format!("{:indent$}{name:width$}  {text}", ""), indent + width + 2) + "\n")
        .collect()
}
