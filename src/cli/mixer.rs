//! `rngbattery mixer`.

use std::path::PathBuf;
use std::time::Duration;

use super::output::{self, Destination, FileUse, Input};
use super::run::parse_duration;
use super::{Exit, interrupt, progress};
use crate::error::Result;
use crate::mixer::{MixerRun, Progress};
use crate::notation::amount::{byte_size, parse_bytes};
use crate::plugin::with_mixers;
use crate::report::MixerReport;
use crate::report::table::Style;
use crate::source::StopReason;
use crate::system::limit_time;

const EXAMPLES: &str = "\
Each library wraps one function with RNGBATTERY_MIXER(f), from the file that 'rngbattery header' prints.
The exit code is 1 if any mixer fails.

Examples:
  rngbattery mixer --lib ./mymixer.so
  rngbattery mixer --lib ./a.so --lib ./b.so --limit 64MiB --html mixers.html
  rngbattery mixer --lib ./hash32.so --exact                the avalanche of all 2^32 inputs";

/// Test and rank hash finalisers: their avalanche, and what they make of counters
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A shared library with a function of 32 or 64 bits. May be repeated
    #[arg(long = "lib", value_name = "PATH", required = true)]
    libraries: Vec<PathBuf>,
    /// The most data of each pattern, rounded down to a power of two [default: 4MiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    limit: Option<u64>,
    /// Stop after this long, and report what was tested
    #[arg(long, value_name = "DURATION", value_parser = parse_duration)]
    time: Option<Duration>,
    /// Count the avalanche on all inputs, for functions of 32 bits
    #[arg(long)]
    exact: bool,
    /// Test each pattern until it fails itself, and not only until the first one does
    #[arg(long)]
    keep_going: bool,
    /// Threads to test on [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    /// Write JSON; '-' replaces the table
    #[arg(long, value_name = "FILE|-", help_heading = "Output")]
    json: Option<Destination>,
    /// Write a page with each avalanche matrix
    #[arg(long, value_name = "FILE|-", help_heading = "Output")]
    html: Option<Destination>,
    /// List the patterns that fail
    #[arg(long, short, help_heading = "Output")]
    verbose: bool,
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let inputs = args.libraries.iter().cloned().map(Input::File);
    let is_stdout_taken = FileUse::reading(inputs).writing([&args.json, &args.html]).check()?;
    let limit = args.limit.unwrap_or(MixerRun::DEFAULT_LIMIT);
    let run = MixerRun { limit, is_exact: args.exact, keeps_going: args.keep_going, threads: args.threads };
    let (stop, spinner) = (interrupt::stop(), progress::bar(None, false));
    if let Some(time) = args.time {
        limit_time(&stop, time);
    }
    let (shown, own_stop) = (spinner.clone(), stop.clone());
    let watch = move |progress: Progress| {
        shown.set_message(match progress {
            Progress::Avalanche { mixer } => format!("{mixer}: avalanche"),
            Progress::Patterns { mixer, bytes } => format!("{mixer}: each pattern to {}", byte_size(bytes)),
        });
    };
    let mixers = with_mixers(&args.libraries, &stop, move |mixers| run.ranked(mixers, &own_stop, &watch));
    spinner.finish_and_clear();
    let report = MixerReport { mixers: mixers?, command: Some(output::command_line().join(" ")) };

    for mixer in report.mixers() {
        if mixer.limit < limit {
            output::warn(&format!(
                "{}: the limit is {}, the last doubling that fits",
                mixer.name(),
                byte_size(mixer.limit)
            ));
        }
        if args.exact && !mixer.avalanche.is_exact {
            output::warn(&format!("{}: the run was stopped, so its avalanche is from a sample", mixer.name()));
        }
    }
    let written = [
        output::write_if_wanted(&args.json, || report.to_json()),
        output::write_if_wanted(&args.html, || report.html()),
    ];
    if !is_stdout_taken {
        output::print(&report.text(Style { colour: output::use_colour(), verbose: args.verbose }))?;
    }
    written.into_iter().collect::<Result<()>>()?;
    Ok(if stop.reason() == Some(StopReason::Interrupted) { Exit::Interrupted } else { Exit::of(report.verdict()) })
}
