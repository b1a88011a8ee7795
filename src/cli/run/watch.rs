//! What a run shows and saves while it lasts: the header, the progress bar and the checkpoints.

use indicatif::ProgressBar;

use super::outputs::Outputs;
use crate::cli::{output, progress};
use crate::diagnosis::Diagnosis;
use crate::engine::Event;
use crate::notation::amount::byte_size;
use crate::report::table;

pub(super) fn watcher(outputs: &Outputs, header: String, keeps_going: bool) -> impl FnMut(Event) + Send {
    let mut bar = ProgressBar::hidden();
    let mut told = Vec::new();
    // A stdout that cannot be written is reported when the table is printed.
    move |event| match event {
        Event::Started { planned } => {
            if outputs.shows_table() {
                let _ = output::print(&header);
            }
            bar = progress::bar(planned, outputs.quiet);
        }
        Event::Progress { values, bytes } if !bar.is_hidden() => {
            let rate = bytes as f64 / bar.elapsed().as_secs_f64().max(1e-3);
            bar.set_message(format!("{} at {}/s", byte_size(bytes), byte_size(rate as u64)));
            bar.set_position(values);
        }
        Event::Checkpoint(found) => {
            let mut line = found.checkpoints.last().map(table::checkpoint_line);
            if let Some(line) = line.as_mut().filter(|_| keeps_going && outputs.shows_table()) {
                for cause in Diagnosis::of(&found).causes {
                    if !told.contains(&cause.flaw) {
                        *line += &table::field("found", &cause.evidence);
                        told.push(cause.flaw);
                    }
                }
            }
            outputs.save_checkpoint(*found);
            if let Some(line) = line.filter(|_| outputs.shows_table()) {
                let _ = bar.suspend(|| output::print(&line));
            }
        }
        _ => {}
    }
}
