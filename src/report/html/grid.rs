//! A table of coloured cells, which keeps its shape on a phone.

use super::markup::escape;
use super::{Page, Tone};

/// With more columns than this, a grid on a phone turns its headings and drops its small print.
const ROOMY_COLUMNS: usize = 3;
/// More columns of a grid than this continue in another.
const GRID_COLUMNS: usize = 8;

pub(crate) struct GridRow {
    pub name: String,
    pub cells: Vec<GridCell>,
}

pub(crate) struct GridCell {
    pub text: String,
    pub small_print: String,
    pub tone: Tone,
}

impl Page {
    pub(crate) fn grid(&mut self, corner: &str, columns: &[&str], rows: &[GridRow]) {
        self.body += &grid(corner, columns, rows);
    }
}

fn grid(corner: &str, columns: &[&str], rows: &[GridRow]) -> String {
    let abreast = columns.len().div_ceil(columns.len().div_ceil(GRID_COLUMNS).max(1)).max(1);
    let class = if abreast > ROOMY_COLUMNS { "grid crowded" } else { "grid" };
    let mut html = String::new();
    for (part, names) in columns.chunks(abreast).enumerate() {
        let titles: String = names.iter().map(|name| format!("<th><span>{}</span></th>", escape(name))).collect();
        html += &format!("<table class=\"{class}\"><thead><tr><th>{}</th>{titles}</tr></thead>\n", escape(corner));
        for row in rows {
            let cells: String = row.cells[part * abreast..][..names.len()].iter().map(grid_cell).collect();
            html += &format!("<tr><th>{}</th>{cells}</tr>\n", escape(&row.name));
        }
        html += "</table>\n";
    }
    html
}

fn grid_cell(cell: &GridCell) -> String {
    let (text, small_print) = (escape(&cell.text), escape(&cell.small_print));
    format!("<td class=\"{}\">{text} <small>{small_print}</small></td>", cell.tone.class())
}
