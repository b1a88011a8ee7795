//! The output flags of the commands that end in a verdict: `run`, `compare` and `merge`.

use super::{Destination, use_colour};
use crate::cli::Exit;
use crate::report::table::Style;
use crate::results::Verdict;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Output")]
pub(in crate::cli) struct Reports {
    /// Write JSON; '-' replaces the table
    #[arg(long, value_name = "FILE|-")]
    pub json: Option<Destination>,
    /// Write the results as CSV; '-' replaces the table
    #[arg(long, value_name = "FILE|-")]
    pub csv: Option<Destination>,
    /// Write the report as Markdown; '-' replaces the table
    #[arg(long, value_name = "FILE|-")]
    pub markdown: Option<Destination>,
    /// Write a self-contained page with plots
    #[arg(long, value_name = "FILE")]
    pub html: Option<Destination>,
    /// Print nothing for a pass, and otherwise no table
    #[arg(long, short, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Print every result, and not only a row for each test
    #[arg(long, short)]
    verbose: bool,
    /// Exit with 1 on a suspect verdict too
    #[arg(long)]
    pub strict: bool,
}

impl Reports {
    pub(in crate::cli) fn destinations(&self) -> [&Option<Destination>; 4] {
        [&self.json, &self.csv, &self.markdown, &self.html]
    }

    pub(in crate::cli) fn takes_stdout(&self) -> bool {
        self.destinations().contains(&&Some(Destination::Stdout))
    }

    pub(in crate::cli) fn style(&self) -> Style {
        Style { colour: use_colour(), verbose: self.verbose }
    }

    pub(in crate::cli) fn exit_code(&self, verdict: Verdict) -> Exit {
        if self.strict && verdict == Verdict::Suspect { Exit::Failed } else { Exit::of(verdict) }
    }
}
