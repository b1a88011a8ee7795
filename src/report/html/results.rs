//! The tables of a run's page.

use super::{Page, Row, Tone};
use crate::battery::registry;
use crate::notation::amount::compact;
use crate::notation::text::number;
use crate::report::nist::{self, Sheet};
use crate::report::text::{outcome, p_value};
use crate::results::{Results, Status, TestResult};

/// Keeps the page small whatever the battery. Results that do not pass are listed first.
const MOST_ROWS: usize = 2500;

pub(super) fn are_all_nist(found: &Results) -> bool {
    found.results.iter().all(nist::is_nist)
}

pub(super) fn add_to(page: &mut Page, found: &Results) {
    let sheet = Sheet::of(found);
    let rest: Vec<&TestResult> =
        found.results.iter().filter(|result| sheet.is_none() || !nist::has_row(result)).collect();
    if !rest.is_empty() {
        add_results(page, rest, found.alpha);
    }
    if let Some(sheet) = sheet {
        add_nist(page, &sheet);
    }
}

fn add_results(page: &mut Page, mut results: Vec<&TestResult>, alpha: Option<f64>) {
    let order = [Status::Fail, Status::Suspect, Status::Pass, Status::Skipped];
    // The tests of variates or shuffles speak of the user's own things, so they come before those of their uniforms.
    results.sort_by_key(|result| (order.iter().position(|&status| status == result.status), !is_own_test(result)));
    let counts: Vec<String> = results
        .chunk_by(|a, b| a.status == b.status)
        .map(|same| format!("{} {}", same.len(), same[0].status))
        .collect();
    let judgement = match alpha {
        Some(alpha) => format!("Each result is judged alone, at level {alpha}."),
        None => "Among many results some are small by chance, and the judgement allows for that.".into(),
    };
    page.heading("Results");
    page.paragraph(&format!(
        "{}. A p-value is the chance that a sound source gives so extreme a statistic. {judgement}",
        counts.join(", ")
    ));

    let left_out = results.len().saturating_sub(MOST_ROWS);
    results.truncate(MOST_ROWS);
    let (ran, skipped) = results.split_at(results.partition_point(|result| result.status != Status::Skipped));
    if !ran.is_empty() {
        let mut header = vec!["test", "values", "statistic"];
        header.extend(alpha.map(|_| "critical"));
        header.extend(["p-value", "result"]);
        page.table(&header, ran.iter().map(|result| row(result, alpha.is_some())));
    }
    if !skipped.is_empty() {
        page.folded(&format!("{} skipped, and why", skipped.len()), |page| {
            page.table(&["test", "result"], skipped.iter().map(|result| judged(vec![result.label.clone()], result)));
        });
    }
    if left_out > 0 {
        page.paragraph(&format!("{left_out} more results are left out; --json has them all."));
    }
}

fn is_own_test(result: &TestResult) -> bool {
    registry::OWN_TESTS.iter().flat_map(|(_, tests)| *tests).any(|test| test.name == result.test)
}

fn row(result: &TestResult, with_critical: bool) -> Row {
    let mut cells =
        vec![result.label.clone(), compact(result.values), result.statistic.map(number).unwrap_or_default()];
    if with_critical {
        cells.push(result.critical_value.map(number).unwrap_or_default());
    }
    cells.push(p_value(result));
    judged(cells, result)
}

/// The cells, followed by the result's outcome and its note.
fn judged(mut cells: Vec<String>, result: &TestResult) -> Row {
    cells.push(outcome(result).into());
    Row { cells, note: result.note.clone(), tone: Tone::of_status(result.status, result.expected) }
}

fn add_nist(page: &mut Page, sheet: &Sheet) {
    const BINS: [&str; 10] = ["C1", "C2", "C3", "C4", "C5", "C6", "C7", "C8", "C9", "C10"];
    let (figures, reading) = match sheet.has_many_sequences() {
        true => (
            [&BINS[..], &["p-value", "proportion"]].concat(),
            " C1 to C10 count their p-values by tenths, and the p-value says how even those counts are. The proportion \
             is of the sequences that pass.",
        ),
        false => (vec!["statistic", "p-value"], ""),
    };
    let header = [&["test"], &figures[..], &["result"]].concat();
    let row = |name: String, row: &nist::Row| {
        let mut cells = vec![name];
        if let Some(summary) = row.summary.as_ref().filter(|_| sheet.has_many_sequences()) {
            cells.extend(summary.bins.map(|count| count.to_string()));
        }
        cells.extend(row.figures(sheet.has_many_sequences()).into_iter().flatten());
        cells.resize(1 + figures.len(), String::new());
        judged(cells, row.result)
    };

    let mut rows = Vec::new();
    for group in &sheet.groups {
        match group.stand_in(false) {
            Some(stand_in) => {
                let mut only = row(group.title.clone(), stand_in);
                only.note = group.remark(false).unwrap_or(only.note);
                rows.push(only);
            }
            None => rows.extend(group.rows.iter().map(|one| row(format!("{} {}", group.title, one.name()), one))),
        }
    }
    page.heading("NIST's table");
    page.paragraph(&format!("NIST's own figures for {}.{reading}", sheet.extent()));
    page.table(&header, rows);
    page.paragraph(&sheet.explanation());
    for group in sheet.groups.iter().filter(|group| group.is_folded(false)) {
        page.folded(&format!("Each of the {} templates", group.rows.len()), |page| {
            page.table(&header, group.rows.iter().take(MOST_ROWS).map(|one| row(one.name().into(), one)));
        });
    }
}
