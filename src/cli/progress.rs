//! The progress bar, drawn on stderr and only at a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Shows `total` steps with the time left, or a spinner if the total is unknown.
pub(super) fn bar(total: Option<u64>, quiet: bool) -> ProgressBar {
    let (bar, template) = match total {
        _ if quiet => return ProgressBar::hidden(),
        Some(total) => (ProgressBar::new(total), "{bar:30} {percent:>3}%  {msg}, {eta} left"),
        None => (ProgressBar::no_length(), "{spinner} {msg}, {elapsed}"),
    };
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    let style = ProgressStyle::with_template(template).expect("the templates above are valid");
    bar.with_style(style).with_finish(ProgressFinish::AndClear)
}
