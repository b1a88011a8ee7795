//! Where the report of a run goes, and the exit code that goes with it.

use std::path::PathBuf;

use crate::cli::output::{self, Destination, FileUse, Input};
use crate::cli::{Exit, interrupt};
use crate::error::{Error, Result};
use crate::report::table::{self, Style};
use crate::report::{Report, csv, html, json, junit};
use crate::results::{Ending, Verdict};
use crate::source::StopReason;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Outputs {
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
    pub quiet: bool,
    /// Print every result and every note
    #[arg(long, short)]
    verbose: bool,
    /// Exit with 1 on a suspect verdict too
    #[arg(long)]
    strict: bool,
}

impl Outputs {
    pub(super) fn check(&self, inputs: Vec<Input>) -> Result<()> {
        FileUse::reading(inputs).writing(self.destinations()).plotting(self.plots.as_deref()).check().map(drop)
    }

    pub(super) fn shows_table(&self) -> bool {
        !self.takes_stdout() && !self.quiet
    }

    pub(super) fn has_plots(&self) -> bool {
        self.html.is_some() || self.plots.is_some()
    }

    pub(super) fn checkpoint_file(&self) -> Option<&PathBuf> {
        self.json.as_ref().and_then(Destination::replaced_file)
    }

    /// Keeps the JSON file up to date, so that even a run that is killed outright leaves its last checkpoint.
    pub(super) fn save_checkpoint(&self, report: &Report) {
        if let Some(path) = self.checkpoint_file() {
            // If the fault lasts, the final write reports it.
            let _ = output::write_atomically(path, &json::render(report));
        }
    }

    /// Tries every output, however many fail. JUnit comes last, so that it can tell of those failures too.
    pub(super) fn deliver(&self, report: &Report, anomalies_only: bool) -> Exit {
        report.found.warnings.iter().for_each(output::warn);
        let write = |destination: &Option<Destination>, render: fn(&Report) -> String| {
            destination.iter().try_for_each(|destination| destination.write(&render(report)))
        };
        let written = [
            write(&self.json, json::render),
            write(&self.csv, csv::render),
            write(&self.html, html::run_page),
            self.plots.iter().try_for_each(|folder| output::write_files(folder, html::run_plots(report))),
            self.print(report, anomalies_only),
        ];
        let mut failures: Vec<Error> = written.into_iter().filter_map(Result::err).collect();
        if let Some(destination) = &self.junit {
            failures.extend(destination.write(&junit::render(report, self.strict, &failures)).err());
        }
        report.found.error.iter().chain(&failures).for_each(output::error);
        match (report.found.ending, report.found.verdict) {
            (Ending::Interrupted, _) => Exit::Interrupted,
            _ if report.found.error.is_some() || !failures.is_empty() => Exit::BadInput,
            (_, Verdict::Inconclusive) => Exit::Inconclusive,
            (_, Verdict::Fail) => Exit::Failed,
            (_, Verdict::Suspect) if self.strict => Exit::Failed,
            (_, Verdict::Pass | Verdict::Suspect) => Exit::Success,
        }
    }

    /// For a run that could not begin. A CI server would otherwise find no JUnit file, or the last run's green one.
    pub(super) fn deliver_error(&self, error: &Error) -> Exit {
        output::error(error);
        // Not every input is known yet, so only what looks like an earlier report is replaced.
        if let Some(destination) = self.junit.as_ref().filter(|junit| junit.is_blank_or_begins_with("<"))
            && let Err(failure) = destination.write(&junit::render_error(error))
        {
            output::error(&failure);
        }
        if interrupt::stop().reason() == Some(StopReason::Interrupted) { Exit::Interrupted } else { Exit::BadInput }
    }

    fn print(&self, report: &Report, anomalies_only: bool) -> Result<()> {
        let style = Style { colour: output::use_colour(), verbose: self.verbose };
        if self.shows_table() {
            output::print(&table::body(report, style, anomalies_only))
        } else if !self.takes_stdout() && report.found.verdict != Verdict::Pass {
            output::print(&table::verdict(report, style))
        } else {
            Ok(())
        }
    }

    fn destinations(&self) -> [&Option<Destination>; 4] {
        [&self.json, &self.csv, &self.junit, &self.html]
    }

    fn takes_stdout(&self) -> bool {
        self.destinations().contains(&&Some(Destination::Stdout))
    }
}
