//! The flags that name a source, shared by every subcommand that reads one.

use crate::error::Result;
use crate::source::{Source, Stop};
use crate::spec::Spec;
use crate::{amount, generators, input};

#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Source")]
pub(super) struct SourceArgs {
    /// A built-in generator, such as pcg32 or lcg:a=127,c=52711,m=87803
    #[arg(long = "gen", value_name = "SPEC")]
    pub generator: Option<Spec>,
    /// The generator's seed
    #[arg(long, value_parser = amount::parse_count)]
    pub seed: Option<u64>,
    #[arg(long)]
    pub input: Option<String>,
    #[arg(long)]
    pub format: Option<String>,
}

/// What the subcommand adds to the flags.
#[derive(Debug, Clone, Default)]
pub(super) struct Opening {
    pub stop: Stop,
    /// Values will be read at face value, so the range must keep them as written.
    pub face_value: bool,
    /// No more input than this is to be read.
    pub byte_limit: Option<u64>,
    /// No more values than this will be asked for.
    pub value_limit: Option<u64>,
}

impl SourceArgs {
    pub(super) fn open(&self, opening: Opening) -> Result<Source<'static>> {
        let source = match &self.generator {
            Some(spec) => generators::open(spec, self.seed)?,
            None => input::raw_stdin(if self.format.as_deref() == Some("u64") { 64 } else { 32 }),
        };
        Ok(source.stopped_by(opening.stop))
    }
}
