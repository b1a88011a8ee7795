//! The page and the plots of `run`.

use super::stream::Sample;
use super::{Axis, Chance, Chart, Figure, Layer, Page, Row, Tone};
use crate::notation::amount::{compact, grouped};
use crate::notation::text::number;
use crate::report::{Report, table};
use crate::results::{Status, TestResult, Verdict};

/// Keeps the page small whatever the battery. Results that do not pass are listed first.
const MOST_ROWS: usize = 2500;

pub(crate) fn run_page(report: &Report) -> String {
    let mut page = Page::new(&format!("Randomness of {}", report.found.source.name));
    let tone = match report.found.verdict {
        Verdict::Pass => Tone::Good,
        Verdict::Suspect | Verdict::Inconclusive => Tone::Doubtful,
        Verdict::Fail => Tone::Bad,
    };
    page.banner(tone, &report.found.verdict.to_string().to_uppercase(), &report.summary());
    let facts = [
        ("source", report.found.source.description()),
        ("battery", report.found.battery.clone()),
        ("tested", report.extent()),
    ];
    page.facts(
        (facts.into_iter())
            .chain(report.command.clone().map(|command| ("repeat", command)))
            .chain(report.found.warnings.iter().map(|warning| ("warning", warning.clone())))
            .chain(report.found.error.iter().map(|error| ("error", error.to_string()))),
    );

    if let Some(sample) = Sample::of(&report.found.sample) {
        page.heading("Plots");
        page.paragraph(&format!(
            "From the first {} values; u(i) is the i-th, scaled to 0–1. The tests see finer flaws than any plot shows.",
            grouped(sample.len() as u64)
        ));
        page.figures(figures(report, &sample));
        page.script(include_str!("cube.js"));
    }
    results(&mut page, report);
    page.finish()
}

/// Each plot of a run as a file name and its SVG.
pub(crate) fn run_plots(report: &Report) -> Vec<(String, String)> {
    Sample::of(&report.found.sample).iter().flat_map(|sample| figures(report, sample)).map(Figure::into_file).collect()
}

fn figures(report: &Report, sample: &Sample) -> impl Iterator<Item = Figure> {
    super::variates::figures(&report.found).into_iter().chain(sample.figures()).chain(p_values(&report.found.results))
}

fn results(page: &mut Page, report: &Report) {
    let mut results: Vec<&TestResult> = report.found.results.iter().collect();
    let order = [Status::Fail, Status::Suspect, Status::Pass, Status::Skipped];
    results.sort_by_key(|result| order.iter().position(|&status| status == result.status));
    let counts = results.chunk_by(|a, b| a.status == b.status).map(|same| format!("{} {}", same.len(), same[0].status));
    page.heading("Results");
    page.paragraph(&format!(
        "{}. A p-value is the chance that a sound source gives so extreme a statistic. {}",
        counts.collect::<Vec<_>>().join(", "),
        match report.found.alpha {
            Some(alpha) => format!("Each result is judged alone, at level {alpha}."),
            None => "Among many results some are small by chance, and the judgement allows for that.".into(),
        }
    ));
    let with_critical = report.found.alpha.is_some();
    let header = ["test", "values", "statistic", "critical", "p-value", "result"];
    let header: Vec<&str> = header.into_iter().filter(|&title| with_critical || title != "critical").collect();
    page.table(&header, results.iter().take(MOST_ROWS).map(|result| row(result, with_critical)));
    if results.len() > MOST_ROWS {
        page.paragraph(&format!("{} more results are left out; --json has them all.", results.len() - MOST_ROWS));
    }
}

fn row(result: &TestResult, with_critical: bool) -> Row {
    let (status, tone) = match result.status {
        _ if result.expected => ("expected", Tone::Doubtful),
        Status::Pass => ("pass", Tone::Good),
        Status::Suspect => ("suspect", Tone::Doubtful),
        Status::Fail => ("FAIL", Tone::Bad),
        Status::Skipped => ("skipped", Tone::Muted),
    };
    let values = if result.status == Status::Skipped { String::new() } else { compact(result.values) };
    let mut cells = vec![result.label.clone(), values, result.statistic.map(number).unwrap_or_default()];
    cells.extend(with_critical.then(|| result.critical_value.map(number).unwrap_or_default()));
    cells.extend([table::p_value(result), status.into()]);
    Row { cells, note: result.note.clone(), tone }
}

fn p_values(results: &[TestResult]) -> Option<Figure> {
    let mut ranked: Vec<(f64, Status)> =
        results.iter().filter_map(|result| Some((result.p_value()?, result.status))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = Some(ranked.len()).filter(|&count| count > 0)?;
    let dots = |failing: bool| {
        let chosen = ranked.iter().enumerate().filter(move |(_, (_, status))| (*status == Status::Fail) == failing);
        chosen.step_by(count.div_ceil(MOST_ROWS)).map(|(rank, &(p, _))| [(rank as f64 + 0.5) / count as f64, p])
    };
    let reach = Chance::distribution_function(count).min(1.0);
    let mut bends = [0.0, reach, 1.0 - reach, 1.0];
    bends.sort_by(f64::total_cmp);
    let chart =
        Chart::new(Axis::linear("uniform quantile").spanning(0.0, 1.0), Axis::linear("p-value").spanning(0.0, 1.0))
            .with([
                Layer::band(Chance::NAME, bends.map(|x| [x, x - reach, x + reach])),
                Layer::exact("uniform", [[0.0, 0.0], [1.0, 1.0]]),
                Layer::dots("", dots(false)),
            ])
            .with(dots(true).next().map(|_| Layer::dots("fails", dots(true)).series(1)));
    let caption = "The results in order. Flaws pull them under the diagonal. Tests on counts and bounds lift them above it, \
        which is harmless. The band is a guide, since the results share their data.";
    Some(chart.figure("p-values", "P-values against uniform", caption))
}
