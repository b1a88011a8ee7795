//! The ranking of mixers for a terminal, in 80 columns.

use super::{MixerReport, wording};
use crate::mixer::MixerResult;
use crate::notation::amount::byte_size;
use crate::notation::text::wrap;
use crate::report::table::{Style, new_table, verdict_line};
use crate::results::Status;

impl MixerReport {
    pub(crate) fn text(&self, style: Style) -> String {
        let mut table = new_table(&wording::RANKING_HEADER, 2, style.colour);
        let mut text = format!("{}\n", table.add_rows(self.mixers.iter().map(wording::ranking_row)));
        text += &format!("{}\n", wrap(&wording::ranking_legend(&self.mixers[0]), 0));
        for mixer in &self.mixers {
            text += &format!("\n{}\n", wrap(&format!("* {}: {}", mixer.name, wording::summary(mixer)), 2));
            if style.verbose {
                text += &failing_patterns(mixer, style);
            }
        }
        text + "\n" + &verdict_line(self.verdict(), &self.summary(), style)
    }
}

fn failing_patterns(mixer: &MixerResult, style: Style) -> String {
    let mut table = new_table(&["pattern", "result", "fails at"], 2, style.colour);
    for result in mixer.patterns.iter().filter(|result| result.status() == Status::Fail) {
        let label = result.strongest.as_ref().map_or("", |result| &result.label);
        table.add_row([result.pattern.to_string(), label.into(), byte_size(mixer.bytes(result.values))]);
    }
    if table.is_empty() { String::new() } else { format!("{table}\n") }
}
