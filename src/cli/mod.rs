//! The command line: one file per subcommand. Nothing outside this module prints or exits.

mod analyze;
mod compare;
mod docs;
mod entropy;
mod explain;
mod generate;
mod header;
mod interrupt;
mod list;
mod members;
mod merge;
mod mixer;
mod output;
mod progress;
mod record;
mod run;
mod sample;
mod seeds;
mod simulate;
mod source;
mod verify;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::results::Verdict;

const EXAMPLES: &str = "\
Examples:
  rngbattery run --gen xorshift32                 test a built-in generator
  rngbattery run --input capture.bin              test a file, in any format
  mygen | rngbattery run --battery deep           test until a flaw shows
  rngbattery entropy --input noise.bin            the min-entropy of raw noise
  rngbattery verify                               check the known-answer vectors
  rngbattery explain birthday                     what a test does

Exit codes: 0 pass or suspect, 1 fail or mismatch, 2 bad usage or input,
3 inconclusive, 130 interrupted.";

/// Tells whether random numbers can be trusted
#[derive(Debug, Parser)]
#[command(name = "rngbattery", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    Run(Box<run::Args>),
    Entropy(entropy::Args),
    Gen(generate::Args),
    Verify(verify::Args),
    Record(record::Args),
    List(list::Args),
    Explain(explain::Args),
    Simulate(simulate::Args),
    Sample(sample::Args),
    Analyze(analyze::Args),
    Compare(Box<compare::Args>),
    Mixer(mixer::Args),
    Merge(merge::Args),
    Header(header::Args),
    Completions(docs::CompletionsArgs),
    Man(docs::ManArgs),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    Failed = 1,
    BadInput = 2,
    Inconclusive = 3,
    Interrupted = 130,
}

impl Exit {
    fn of(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Fail => Self::Failed,
            Verdict::Pass | Verdict::Suspect => Self::Success,
            _ => Self::Inconclusive,
        }
    }
}

/// Runs the command line. It is not part of the library's interface.
pub fn main() -> ExitCode {
    // Without unwinding, nothing else would end a child or restore a terminal.
    if cfg!(panic = "abort") {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| crate::system::undo::all_then(|| report(panic))));
    }
    ExitCode::from(run_with(&std::env::args_os().collect::<Vec<_>>()))
}

/// Runs the command line inside another program, which must then exit with the code that it returns.
pub fn run_with(arguments: &[OsString]) -> u8 {
    output::remember_arguments(arguments);
    let outcome = match Cli::parse_from(arguments).command {
        Command::Run(args) => run::run(*args),
        Command::Entropy(args) => entropy::run(args),
        Command::Gen(args) => generate::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Record(args) => record::run(args),
        Command::List(args) => list::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Sample(args) => sample::run(args),
        Command::Analyze(args) => analyze::run(args),
        Command::Compare(args) => compare::run(*args),
        Command::Mixer(args) => mixer::run(args),
        Command::Merge(args) => merge::run(args),
        Command::Header(args) => header::run(args),
        Command::Completions(args) => docs::completions(args),
        Command::Man(args) => docs::man(args),
    };
    let exit = outcome.unwrap_or_else(|error| {
        output::error(&error);
        Exit::BadInput
    });
    if crate::plugin::is_left_running() {
        crate::system::undo::all_then(|| signal_hook::low_level::exit(exit as i32));
    }
    exit as u8
}
