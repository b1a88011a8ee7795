//! The comparison as a page, with the generators side by side in its plots.

use super::wording::{GENERATOR_HEADER, LEGEND, NO_CELL, TestRow};
use crate::campaign::comparison::{Cell, Column, Comparison, HISTOGRAM_BARS, MetricSummary};
use crate::report::html::{Axis, Chart, Figure, Layer, Page, Row, Tone};
use crate::results::Verdict;

/// How much of a category's room its bars or dots take up.
const GROUP_WIDTH: f64 = 0.8;

pub(crate) fn render(comparison: &Comparison) -> String {
    let columns = &comparison.columns;
    let mut page = Page::new("Generators compared");
    let verdict = comparison.verdict();
    page.banner(tone(verdict), &verdict.to_string().to_uppercase(), &comparison.summary());
    page.facts(comparison.facts());
    page.table(
        &GENERATOR_HEADER,
        columns.iter().map(|column| Row { tone: tone(column.verdict), ..column.row().into() }),
    );
    let causes = comparison.causes();
    if !causes.is_empty() {
        page.heading("Causes");
        causes.iter().for_each(|line| page.paragraph(line));
    }
    let standouts = comparison.standouts();
    if !standouts.is_empty() {
        page.heading("Seeds that stand out");
        standouts.iter().for_each(|line| page.paragraph(line));
    }

    let header =
        |leading: &[&'static str]| [leading, &Vec::from_iter(columns.iter().map(|column| &*column.name))].concat();
    let tests = comparison.rows_of(|column| &column.tests);
    if !tests.is_empty() {
        page.heading("Tests");
        page.paragraph(LEGEND);
        page.table(&header(&["test"]), tests.iter().map(test_row));
        page.figures([failures(columns, &tests), p_values(columns), speeds(columns)]);
        page.heading("Pairs of values");
        page.figures(columns.iter().enumerate().filter_map(pairs));
    }
    let metrics = comparison.metrics();
    if !metrics.is_empty() {
        page.heading("Applications");
        page.paragraph("The mean and the standard deviation over the seeds.");
        page.table(&header(&["metric", "exact"]), comparison.metric_rows(columns, " "));
        page.figures(
            metrics.into_iter().enumerate().map(|(index, (title, metric))| means(columns, index, title, metric)),
        );
    }
    let results = comparison.test_rows(true);
    if results.len() > tests.len() {
        page.heading("Every result");
        page.table(&header(&["result"]), results.iter().map(test_row));
    }
    page.finish()
}

fn tone(verdict: Verdict) -> Tone {
    match verdict {
        Verdict::Pass => Tone::Good,
        Verdict::Suspect | Verdict::Inconclusive => Tone::Doubtful,
        Verdict::Fail => Tone::Bad,
    }
}

fn test_row((label, cells): &TestRow) -> Vec<String> {
    let text = |cell: &Option<&Cell>| cell.map_or(NO_CELL.into(), |cell| cell.text().trim().replacen(' ', " · ", 1));
    [label.to_string()].into_iter().chain(cells.iter().map(text)).collect()
}

/// Where a generator's mark goes within a category, from the category's middle.
fn shift(index: usize, generators: usize) -> f64 {
    GROUP_WIDTH * ((index as f64 + 0.5) / generators as f64 - 0.5)
}

/// The first generator is at the top.
fn generator_axis(columns: &[Column]) -> (Axis, impl Fn(usize) -> f64) {
    let axis = Axis::categories("", columns.iter().rev().map(|column| column.name.clone()));
    (axis, |index| (columns.len() - 1 - index) as f64)
}

fn failures(columns: &[Column], tests: &[TestRow]) -> Figure {
    let layer = |(index, column): (usize, &Column)| {
        let dots = tests.iter().rev().enumerate().filter_map(|(row, (_, cells))| {
            Some([100.0 * cells[index]?.failed_share(), row as f64 - shift(index, columns.len())])
        });
        Layer::dots(&column.name, dots).series(index)
    };
    let names = Axis::categories("", tests.iter().rev().map(|(test, _)| test.to_string()));
    Chart::new(Axis::linear("seeds that fail (%)").spanning(-4.0, 104.0), names)
        .aspect((tests.len() as f64 * 0.07).max(0.6))
        .with(columns.iter().enumerate().map(layer))
        .figure("failures", "Seeds that fail", "A sound generator keeps to the left.")
}

fn p_values(columns: &[Column]) -> Figure {
    let bars = HISTOGRAM_BARS as f64;
    let layer = |(index, column): (usize, &Column)| {
        let total = column.histogram.iter().sum::<u64>().max(1) as f64;
        let top = |(bar, &count): (usize, &u64)| {
            [(bar as f64 + 0.5 + shift(index, columns.len())) / bars, 100.0 * count as f64 / total]
        };
        let width = GROUP_WIDTH / bars / columns.len() as f64;
        Layer::bars(&column.name, width, column.histogram.iter().enumerate().map(top)).series(index)
    };
    let caption = "Over all seeds, for the results whose p-values should be uniform. Flaws pile them up at the ends.";
    Chart::new(Axis::linear("p-value").spanning(0.0, 1.0), Axis::linear("share of p-values (%)").including(0.0))
        .with(columns.iter().enumerate().map(layer))
        .with([Layer::exact("uniform", [0.0, 1.0].map(|p| [p, 100.0 / bars]))])
        .figure("p-values", "P-values", caption)
}

fn speeds(columns: &[Column]) -> Figure {
    let (names, height) = generator_axis(columns);
    let layers = columns.iter().enumerate().filter(|(_, column)| column.runs > 0).flat_map(|(index, column)| {
        let end = [column.values_per_second / 1e6, height(index)];
        [Layer::segments("", [[[0.0, end[1]], end]]).series(index), Layer::dots("", [end]).series(index)]
    });
    let caption = "In the fastest run, counting only the time spent waiting for values.";
    Chart::new(Axis::linear("million values a second"), names).with(layers).figure("speed", "Speed", caption)
}

fn pairs((index, column): (usize, &Column)) -> Option<Figure> {
    let unit = |label| Axis::linear(label).spanning(0.0, 1.0);
    let dots = Layer::dots("", column.sample.windows(2).map(|pair| [pair[0], pair[1]])).series(index);
    let caption =
        "Each of the first seed's first values against the next. They should fill the square without pattern.";
    let chart = Chart::new(unit("u(i)"), unit("u(i+1)")).aspect(1.0).with([dots]);
    (column.sample.len() > 1).then(|| chart.figure(format!("pairs-{index}"), &column.name, caption))
}

fn means(columns: &[Column], number: usize, title: String, metric: &MetricSummary) -> Figure {
    let (names, height) = generator_axis(columns);
    let marks = |(index, column): (usize, &Column)| {
        let own = column.metric(&metric.quantity())?;
        let (mean, spread, y) = (own.moments.mean(), own.spread().unwrap_or(0.0), height(index));
        let bar = Layer::segments("", [[[mean - spread, y], [mean + spread, y]]]);
        Some([bar.series(index), Layer::dots("", [[mean, y]]).series(index)])
    };
    let exact = metric.exact.map(|exact| Layer::exact("exact", [[exact, -0.5], [exact, columns.len() as f64 - 0.5]]));
    Chart::new(Axis::linear(metric.name.replace('_', " ")), names)
        .aspect((columns.len() as f64 * 0.08).max(0.3))
        .with(exact)
        .with(columns.iter().enumerate().filter_map(marks).flatten())
        .figure(format!("metric-{number}"), title, "The mean over the seeds, and one standard deviation to each side.")
}
