//! The NIST tests' part of the terminal report: NIST's own figures and marks, beside our results.

use comfy_table::Cell;
use serde::Deserialize;

use super::Report;
use super::table::{Style, field, new_table, status_cell};
use crate::checks::nist::summary::{LEVEL, Summary, UNIFORMITY_LEVEL};
use crate::checks::nist::{TEMPLATES_TEST, TESTS};
use crate::notation::amount::grouped;
use crate::notation::text::{number, wrap};
use crate::results::{Ending, Status, TestResult};

/// With wider counts than this, the ten bins take two lines.
const MOST_DIGITS_IN_LINE: usize = 2;

struct Row<'r> {
    result: &'r TestResult,
    /// `None` if the test did not apply.
    summary: Option<Summary>,
}

impl Row<'_> {
    /// The label's last word, and what comes before it.
    fn label_parts(&self) -> (&str, &str) {
        self.result.label.rsplit_once(' ').unwrap_or((&self.result.label, ""))
    }

    fn is_marked(&self) -> bool {
        self.summary.as_ref().is_some_and(Summary::is_marked)
    }

    /// Greater for a row that more deserves a look.
    fn severity(&self) -> (bool, bool, bool, f64) {
        let status = self.result.status;
        let significance = self.result.significance;
        let p = significance.map(|found| if status == Status::Pass { found.p } else { found.tail });
        (status == Status::Fail, status == Status::Suspect, self.is_marked(), p.map_or(0.0, |p| -p.ln()))
    }
}

/// The text of NIST's own summary, and the results that are left for the ordinary table.
pub(super) fn split_off(report: &Report, style: Style) -> (String, Vec<&TestResult>) {
    let is_nist = |result: &TestResult| TESTS.iter().any(|test| test.name == result.test);
    // Among other tests at checkpoints, only what stands out is of interest.
    if !report.found.checkpoints.is_empty() && !report.found.results.iter().all(is_nist) {
        return (String::new(), report.found.results.iter().collect());
    }
    let (ours, rest): (Vec<_>, _) =
        report.found.results.iter().partition(|result| is_nist(result) && result.needs.is_none());
    let summary = |result: &TestResult| Summary::deserialize(result.details.as_ref()?).ok();
    let rows: Vec<Row> = ours.into_iter().map(|result| Row { result, summary: summary(result) }).collect();
    let Some(sequences) = rows.iter().filter_map(|row| Some(row.summary.as_ref()?.sequences_read)).max() else {
        let hint = field("nist", "there is no whole sequence to test; --sequence-bits sets a shorter one");
        let starved = rest.iter().any(|result| is_nist(result));
        return (if starved { hint } else { String::new() }, report.found.results.iter().collect());
    };
    let plural = if sequences == 1 { "" } else { "s" };
    let more = if report.found.ending == Ending::Satisfied { "; --sequences sets how many" } else { "" };
    let mut text = field("nist", &format!("{} sequence{plural}{more}", grouped(sequences)));
    text += &Sheet::new(&rows, sequences > 1, style).render(&rows);
    text += &format!("{}\n", wrap(&explanation(&rows, sequences, report.found.alpha.is_some()), 2));
    (text, rest)
}

struct Sheet {
    table: comfy_table::Table,
    notes: Vec<String>,
    many: bool,
    digits: usize,
    verbose: bool,
}

impl Sheet {
    fn new(rows: &[Row], many: bool, style: Style) -> Self {
        let header: &[&str] = match many {
            true => &["test", "p-values by tenths", "uniform ", "passed ", "result"],
            false => &["test", "statistic", "p-value ", "result"],
        };
        let fullest = rows.iter().filter_map(|row| row.summary.as_ref()).flat_map(|summary| summary.bins).max();
        let digits = fullest.unwrap_or(0).to_string().len();
        let mut table = new_table(header, 1, style.colour);
        // The place of the mark serves as padding, which leaves more room for the names.
        for column in table.column_iter_mut().take(header.len() - 1).skip(1) {
            column.set_padding((0, 0));
        }
        Self { table, notes: Vec::new(), many, digits, verbose: style.verbose }
    }

    fn render(mut self, rows: &[Row]) -> String {
        for group in rows.chunk_by(|a, b| a.result.test == b.result.test && a.label_parts().0 == b.label_parts().0) {
            self.add_group(group);
        }
        let notes: String = self.notes.iter().map(|note| wrap(&format!("- {note}"), 2) + "\n").collect();
        format!("{}\n{notes}", self.table)
    }

    fn add_group(&mut self, group: &[Row]) {
        let first = &group[0];
        let title = title(if group.len() == 1 { &first.result.label } else { first.label_parts().0 });
        if group.iter().all(|row| row.summary.is_none()) {
            self.notes.push(format!("{title}: {}", first.result.note));
            return self.add_row(&title, first);
        }
        if group.len() == 1 {
            return self.add_row(&title, first);
        }
        if first.result.test == TEMPLATES_TEST && !self.verbose {
            let worst = group.iter().fold(first, |a, b| if b.severity() > a.severity() { b } else { a });
            let (marked, name) = (group.iter().filter(|row| row.is_marked()).count(), worst.label_parts().1);
            self.notes.push(format!(
                "{title}: the worst of {} is shown, {name}; NIST marks {marked}; --verbose lists them",
                group.len()
            ));
            return self.add_row(&title, worst);
        }
        self.table.add_row([title]);
        group.iter().for_each(|row| self.add_row(&format!("  {}", row.label_parts().1), row));
    }

    fn add_row(&mut self, name: &str, row: &Row) {
        let marked = |text: String, marked: bool| text + if marked { "*" } else { " " };
        let figures = match (&row.summary, self.many) {
            (None, many) => vec![String::new(); 2 + usize::from(many)],
            (Some(summary), false) => vec![
                row.result.statistic.map(number).unwrap_or_default(),
                marked(row.result.p_value().map(|p| format!("{p:.6}")).unwrap_or_default(), summary.is_marked()),
            ],
            (Some(summary), true) => vec![
                self.bins(summary),
                marked(summary.uniformity_p.map_or("----".into(), |p| format!("{p:.6}")), summary.uniformity_marked),
                marked(format!("{}/{}", summary.passed, summary.sequences), summary.proportion_marked),
            ],
        };
        let cells = [Cell::new(name)].into_iter().chain(figures.into_iter().map(Cell::new));
        self.table.add_row(cells.chain([status_cell(row.result)]).collect::<Vec<_>>());
    }

    fn bins(&self, summary: &Summary) -> String {
        let counts = summary.bins.map(|count| format!("{count:>0$}", self.digits));
        let per_line = if self.digits <= MOST_DIGITS_IN_LINE { counts.len() } else { counts.len() / 2 };
        counts.chunks(per_line).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n")
    }
}

/// A label without its prefix, and with spaces at which it can wrap.
fn title(label: &str) -> String {
    let (name, rest) = label.split_at(label.find(' ').unwrap_or(label.len()));
    name.strip_prefix("nist-").map_or(name.into(), |name| name.replace('-', " ").replace("non ", "non-")) + rest
}

fn explanation(rows: &[Row], sequences: u64, textbook: bool) -> String {
    let summaries: Vec<&Summary> = rows.iter().filter_map(|row| row.summary.as_ref()).collect();
    let mut bounds: Vec<(u64, u64)> = summaries.iter().map(|found| (found.least_passed, found.sequences)).collect();
    bounds.sort_unstable_by_key(|&(_, sequences)| std::cmp::Reverse(sequences));
    bounds.dedup();
    let bounds: Vec<String> = bounds.iter().map(|(least, sequences)| format!("{least}/{sequences}")).collect();
    let rule = match sequences {
        1 => format!("a p-value below {LEVEL}"),
        _ => format!(
            "uniformity below {UNIFORMITY_LEVEL}, or too few or too many sequences passing at {LEVEL} (the least is {})",
            bounds.join(", or ")
        ),
    };
    let marks = summaries.iter().filter(|summary| summary.is_marked()).count();
    let expected: f64 = summaries.iter().map(|summary| summary.chance_of_mark()).sum();
    let difference = match textbook {
        true => "The result column compares each p-value with --alpha.",
        false => {
            "Some of the standard's approximations are also off, such as the Fourier variance and the \
             overlapping-template probabilities. The result column and the verdict use corrected distributions and \
             allow for the number of rows, so they can differ from the marks."
        }
    };
    format!(
        "* is NIST's mark: {rule}. It is on {marks} of {} rows, and a sound source gets about {expected:.2} by chance. \
         {difference}",
        summaries.len()
    )
}
