//! `rngbattery run`.

use std::path::PathBuf;
use std::time::Duration;

use indicatif::ProgressBar;

use super::output::{self, Destination};
use super::source::{Opening, SourceArgs};
use super::{Exit, interrupt, progress};
use crate::amount::{byte_size, parse_bytes, parse_count, parse_real};
use crate::battery::{Battery, builtin};
use crate::engine::{Event, Run};
use crate::error::{Error, Result, bail, excerpt};
use crate::report::table::{self, Style};
use crate::report::{Report, csv, html, json, junit};
use crate::results::{Ending, Verdict};
use crate::source::{Extent, Source};

const EXAMPLES: &str = "\
Examples:
  rngbattery run --gen pcg32 --battery full
  rngbattery run --input rolls.csv --column roll
  mygen | rngbattery run --battery deep --format u64 --time 1min
  rngbattery run --gen lcg:a=127,c=52711,m=87803 --test chi-square:bins=11 --count 1000 --alpha 0.05";

/// Test a generator, a file or a pipe
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    source: SourceArgs,
    #[command(flatten)]
    tests: TestArgs,
    /// Stop after this long, such as 30s or 5min, and report what was tested
    #[arg(long, value_name = "DURATION", value_parser = parse_duration)]
    time: Option<Duration>,
    /// Threads for testing; the results do not depend on it [default: every core]
    #[arg(long, value_name = "N")]
    threads: Option<usize>,
    #[command(flatten)]
    outputs: Outputs,
}

/// The flags that decide what the results are.
#[derive(Debug, Clone, clap::Args)]
#[command(next_help_heading = "Tests")]
pub(super) struct TestArgs {
    /// A built-in battery or a YAML file [default: standard]
    #[arg(long, value_name = "NAME|FILE")]
    pub battery: Option<String>,
    /// Run just this test, such as chi-square:bins=11; may be repeated
    #[arg(long = "test", value_name = "SPEC")]
    pub tests: Vec<String>,
    /// Values to read, such as 1e6 or 2^30, in place of the battery's own size
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub count: Option<u64>,
    /// The most input to read, such as 512MiB
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub limit: Option<u64>,
    /// Textbook mode: values at face value, and each result judged alone at this level
    #[arg(long, value_name = "A", value_parser = parse_level)]
    pub alpha: Option<f64>,
    /// Judge at every doubling, and stop at the first failure
    #[arg(long)]
    pub fail_fast: bool,
    /// The most memory to use; the largest tests shrink to fit [default: 900MiB]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub memory: Option<u64>,
    /// Bits in each sequence of the NIST tests [default: 1000000]
    #[arg(long, value_name = "N")]
    pub sequence_bits: Option<String>,
    /// Sequences for the NIST tests [default: all of a file, 100 of an endless source]
    #[arg(long, value_name = "N")]
    pub sequences: Option<String>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
struct Outputs {
    /// Write JSON; '-' replaces the table
    #[arg(long, value_name = "FILE|-")]
    json: Option<Destination>,
    /// Write the results as CSV; '-' replaces the table
    #[arg(long, value_name = "FILE|-")]
    csv: Option<Destination>,
    /// Write JUnit XML for a CI server
    #[arg(long, value_name = "FILE")]
    junit: Option<Destination>,
    /// Write a self-contained page with plots
    #[arg(long, value_name = "FILE")]
    html: Option<Destination>,
    /// Write the plots as SVG files
    #[arg(long, value_name = "DIR")]
    plots: Option<PathBuf>,
    /// Print nothing for a pass, and otherwise only the verdict
    #[arg(long, short, conflicts_with = "verbose")]
    quiet: bool,
    /// Print every result and every note
    #[arg(long, short)]
    verbose: bool,
    /// Exit with 1 on a suspect verdict too
    #[arg(long)]
    strict: bool,
}

pub(super) fn parse_duration(text: &str) -> Result<Duration> {
    let bare_seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    bare_seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| Error::new(format!("'{}' is not a duration such as 30s, 5min or 2h", excerpt(text))))
}

fn parse_level(text: &str) -> Result<f64> {
    match parse_real(text)? {
        level if level > 0.0 && level < 1.0 => Ok(level),
        _ => bail!("a level lies between 0 and 1, such as 0.05"),
    }
}

impl TestArgs {
    /// With both flags, `--test` gives the tests and `--battery` the size and thresholds.
    pub(super) fn battery(&self) -> Result<Battery> {
        let mut battery = match (&self.battery, self.tests.is_empty()) {
            (name, true) => Battery::load(name.as_deref().unwrap_or(builtin::DEFAULT))?,
            (None, false) => Battery::from_tests(&self.tests)?,
            (Some(name), false) => {
                Battery { entries: Battery::from_tests(&self.tests)?.entries, ..Battery::load(name)? }
            }
        };
        for (key, value) in [("sequence-bits", &self.sequence_bits), ("sequences", &self.sequences)] {
            if let Some(value) = value {
                battery.set_everywhere(key, value)?;
            }
        }
        Ok(battery)
    }

    pub(super) fn run<'b>(&self, battery: &'b Battery) -> Run<'b> {
        let mut run = Run::new(battery);
        (run.count, run.byte_limit, run.memory) = (self.count, self.limit, self.memory);
        (run.alpha, run.fail_fast) = (self.alpha, self.fail_fast);
        run
    }
}

pub(super) fn run(args: Args) -> Result<Exit> {
    let outputs = &args.outputs;
    let stdout_taken = Destination::check_all([&outputs.json, &outputs.csv, &outputs.junit, &outputs.html])?;
    outputs.plots.as_deref().map(output::create_folder).transpose()?;
    let mut battery = args.tests.battery()?;
    let size_is_default = args.tests.battery.is_none() && args.tests.count.is_none();
    let mut source = open(&args, &battery, size_is_default)?;
    if size_is_default && source.info.extent == Extent::Finite {
        battery.settings.values = None;
    }

    let mut run = args.tests.run(&battery);
    (run.time_limit, run.threads) = (args.time, args.threads);
    if outputs.html.is_some() || outputs.plots.is_some() {
        run.sample = html::SAMPLE_VALUES;
    }
    let shows_table = !stdout_taken && !outputs.quiet;
    let header = table::header(&battery.name, &source.info);
    let mut report = Report::of(run.observed(&mut source, watcher(shows_table.then_some(header), outputs.quiet))?);
    report.command = Some(repeat_command(&report));

    report.found.warnings.iter().for_each(output::warn);
    let written = outputs.write_files(&report);
    let style = Style { colour: output::use_colour(), verbose: outputs.verbose };
    if shows_table {
        output::print(&table::body(&report, style, battery.settings.checkpoints))?;
    } else if !stdout_taken && report.found.verdict != Verdict::Pass {
        output::print(&table::verdict(&report, style))?;
    }
    report.found.error.iter().for_each(output::error);
    written.map(|()| exit_code(&report, outputs.strict))
}

fn open(args: &Args, battery: &Battery, size_is_default: bool) -> Result<Source<'static>> {
    let stop = interrupt::stop();
    args.time.inspect(|&time| stop.limit_time(time));
    args.source.open(Opening {
        stop,
        face_value: args.tests.alpha.or(battery.settings.alpha).is_some(),
        byte_limit: args.tests.limit,
        value_limit: args.tests.count.or(battery.settings.values.filter(|_| !size_is_default)),
    })
}

/// Draws the progress bar and, if there is a `header`, prints it and a line for each checkpoint.
fn watcher(header: Option<String>, quiet: bool) -> impl FnMut(Event) + Send {
    let mut bar = ProgressBar::hidden();
    // A stdout that cannot be written is reported when the table is printed.
    move |event| match event {
        Event::Started { planned } => {
            let _ = header.as_deref().map(output::print);
            bar = progress::bar(planned, quiet);
        }
        Event::Progress { values, bytes } if !bar.is_hidden() => {
            let rate = bytes as f64 / bar.elapsed().as_secs_f64().max(1e-3);
            bar.set_message(format!("{} at {}/s", byte_size(bytes), byte_size(rate as u64)));
            bar.set_position(values);
        }
        Event::Checkpoint(checkpoint) if header.is_some() => {
            let _ = bar.suspend(|| output::print(&table::checkpoint_line(checkpoint)));
        }
        _ => {}
    }
}

/// The command as typed, with the seed that was used, and the count where only the clock decided it.
fn repeat_command(report: &Report) -> String {
    let mut words = output::command_line();
    let mut set = |flag, value| output::set_flag(&mut words, flag, value);
    if report.found.source.seed.is_some() {
        set("--seed", report.found.source.seed);
    }
    if matches!(report.found.ending, Ending::TimeUp | Ending::Interrupted) {
        set("--time", None);
        set("--count", Some(report.found.values));
    }
    words.join(" ")
}

impl Outputs {
    /// Tries every output before it reports the first that failed.
    fn write_files(&self, report: &Report) -> Result<()> {
        let write = |destination: &Option<Destination>, render: fn(&Report) -> String| {
            destination.iter().try_for_each(|destination| destination.write(&render(report)))
        };
        let written = [
            write(&self.json, json::render),
            write(&self.csv, csv::render),
            write(&self.junit, junit::render),
            write(&self.html, html::run_page),
            self.plots.iter().try_for_each(|folder| output::write_files(folder, html::run_plots(report))),
        ];
        written.into_iter().collect()
    }
}

fn exit_code(report: &Report, strict: bool) -> Exit {
    match (report.found.ending, report.found.verdict) {
        (Ending::Interrupted, _) => Exit::Interrupted,
        (Ending::BadInput, _) => Exit::BadInput,
        (_, Verdict::Inconclusive) => Exit::Inconclusive,
        (_, Verdict::Fail) => Exit::Failed,
        (_, Verdict::Suspect) if strict => Exit::Failed,
        (_, Verdict::Pass | Verdict::Suspect) => Exit::Success,
    }
}
