//! Self-contained pages and SVG plots.

use super::Report;

/// How many of a run's first values the plots draw on.
pub(crate) const SAMPLE_VALUES: u64 = 1 << 18;

pub(crate) fn run_page(_report: &Report) -> String {
    String::new()
}

/// Each plot of a run as a file name and its SVG.
pub(crate) fn run_plots(_report: &Report) -> Vec<(String, String)> {
    Vec::new()
}
