//! Plots of a run's p-values.

use super::{Axis, Chance, Chart, Figure, Layer};
use crate::results::{Results, Status, TestResult};

const MOST_DOTS: usize = 2500;
const MOST_FAILURES: usize = 12;

pub(super) fn against_uniform(results: &[TestResult]) -> Option<Figure> {
    let mut ranked: Vec<(f64, Status)> =
        results.iter().filter_map(|result| Some((result.p_value()?, result.status))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let count = Some(ranked.len()).filter(|&count| count > 0)?;
    let dots = |failing: bool| {
        let chosen = ranked.iter().enumerate().filter(move |(_, (_, status))| (*status == Status::Fail) == failing);
        chosen.step_by(count.div_ceil(MOST_DOTS)).map(|(rank, &(p, _))| [(rank as f64 + 0.5) / count as f64, p])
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

/// The failing results, each by how far beyond chance it is.
pub(super) fn failures(found: &Results) -> Option<Figure> {
    /// A p-value of 0 has no place on an axis.
    const MOST_ZEROS: f64 = 1e5;
    let zeros = |result: &TestResult| result.significance.map_or(0.0, |found| -found.tail.log10().max(-MOST_ZEROS));
    let mut failing: Vec<&TestResult> = found.counted(Status::Fail).collect();
    failing.sort_by(|a, b| zeros(b).total_cmp(&zeros(a)));
    failing.truncate(MOST_FAILURES);
    failing.reverse();
    if failing.is_empty() {
        return None;
    }
    let ends = || (0u8..).zip(&failing).map(|(row, result)| [zeros(result).max(1.0), f64::from(row)]);
    let labels = Axis::categories("", failing.iter().map(|result| result.label.clone()));
    let chart = Chart::new(Axis::log("x, for a chance of 1 in 10ˣ").including(1.0).including(100.0), labels)
        .aspect((0.09 * failing.len() as f64).max(0.3))
        .with(
            [Layer::segments("", ends().map(|[x, y]| [[1.0, y], [x, y]])), Layer::dots("", ends())]
                .map(|layer| layer.series(1)),
        );
    let caption = "The strongest failures, by the chance of such a result from a sound source.";
    Some(chart.figure("failures", "Tests that fail", caption))
}
