//! The assessment in 80 columns. The result comes last, where the eye rests.

use comfy_table::{Cell, Color};

use super::tables::{self, Line, Table};
use super::{EntropyReport, wording};
use crate::report::html::Tone;
use crate::report::table::{field, new_table};

impl EntropyReport {
    pub(crate) fn text(&self, colour: bool) -> String {
        let mut text: String = self.facts().iter().map(|(name, fact)| field(name, fact)).collect();
        text.extend(tables::all(&self.assessment).into_iter().map(|table| drawn(table, colour)));
        text += &format!("\nMin-entropy: {}\n\n", wording::headline(&self.assessment));
        text.extend(
            wording::paragraphs(&self.assessment).iter().map(|paragraph| field(paragraph.label, &paragraph.text)),
        );
        text
    }
}

fn drawn(table: Table, colour: bool) -> String {
    let mut drawn = new_table(&table.header(), 1, colour);
    for Line { cells, tone } in table.rows {
        drawn.add_row(cells.into_iter().map(Cell::new).map(|cell| match tone {
            Tone::Bad => cell.fg(Color::Red),
            Tone::Doubtful => cell.fg(Color::Yellow),
            _ => cell,
        }));
    }
    format!("{drawn}\n")
}
