//! What `simulate` found: as text, JSON and a page. One file for each application adds its own tables and plots.

mod aco;
mod integral;
mod ising;
mod queue;
mod walk;

use std::time::Duration;

use serde_json::{Map, Value, json};

use super::SCHEMA;
use super::html::{Figure, Page};
use super::table::{field, new_table};
use crate::apps::{Metric, Study};
use crate::notation::amount::grouped;
use crate::notation::text::{number, wrap};
use crate::results::Ending;
use crate::source::SourceInfo;

/// How an application shows itself, once it has at least one replication.
pub(crate) trait Shown: Study {
    const TITLE: &str;

    /// What the parameters alone do not tell.
    fn model(&self) -> String;

    fn tables(&self) -> Vec<Grid> {
        Vec::new()
    }

    /// How to read the metrics.
    fn remark(&self) -> &'static str;

    fn figures(&self) -> Vec<Figure>;

    /// The numbers behind the plots.
    fn details(&self) -> Value;
}

/// A table with names or sizes in its first column, and numbers in the rest.
pub(crate) struct Grid {
    title: String,
    header: Vec<&'static str>,
    rows: Vec<Vec<String>>,
}

pub(crate) struct Simulation<S> {
    pub study: S,
    pub source: SourceInfo,
    /// Every parameter, as given or by default.
    pub parameters: Vec<(&'static str, String)>,
    /// Those that finished.
    pub replications: u64,
    pub values: u64,
    pub elapsed: Duration,
    pub ending: Ending,
    pub warnings: Vec<String>,
    pub error: Option<String>,
    pub command: String,
}

/// Whether the exact value lies outside the confidence interval.
fn misses(metric: &Metric) -> bool {
    let interval = metric.exact.zip(metric.half_width);
    interval.is_some_and(|(exact, half_width)| (metric.value - exact).abs() > half_width + 1e-9 * exact.abs())
}

impl<S: Shown> Simulation<S> {
    fn measured(&self) -> Option<&S> {
        (self.replications > 0).then_some(&self.study)
    }

    fn facts(&self) -> [(&'static str, String); 4] {
        let settings: Vec<String> = self.parameters.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let ran = format!(
            "{} replication{} on {} values in {:.2} s",
            grouped(self.replications),
            if self.replications == 1 { "" } else { "s" },
            grouped(self.values),
            self.elapsed.as_secs_f64()
        );
        [
            ("source", self.source.description()),
            ("model", self.study.model()),
            ("settings", settings.join(" ")),
            ("ran", ran),
        ]
    }

    fn grids(&self, study: &S) -> Vec<Grid> {
        let row = |metric: &Metric| {
            let interval = |half: f64| format!("{} to {}", number(metric.value - half), number(metric.value + half));
            let label = format!("{}{}", metric.label, if misses(metric) { " *" } else { "" });
            let (interval, exact) = (metric.half_width.map(interval), metric.exact.map(number));
            vec![label, number(metric.value), interval.unwrap_or_default(), exact.unwrap_or_default()]
        };
        let (header, rows) =
            (vec!["metric", "value", "95% interval", "exact"], study.metrics().iter().map(row).collect());
        study.tables().into_iter().chain([Grid { title: "Results".into(), header, rows }]).collect()
    }

    fn remarks(&self, study: &S) -> impl Iterator<Item = &'static str> {
        let marked = "* The exact value is outside the interval. Chance does that to one interval in 20; a flaw does it \
            again with other seeds. For a verdict, use 'rngbattery run --battery apps'.";
        [study.remark()].into_iter().chain(study.metrics().iter().any(misses).then_some(marked))
    }

    pub(crate) fn text(&self, colour: bool) -> String {
        let mut text: String = self.facts().iter().map(|(name, fact)| field(name, fact)).collect();
        if let Some(study) = self.measured() {
            for Grid { title, header, rows } in self.grids(study) {
                text += &format!("\n{title}\n{}\n", new_table(&header, 1, colour).add_rows(rows));
            }
            text.extend(self.remarks(study).map(|remark| wrap(remark, 0) + "\n"));
        }
        format!("{text}\nrepeat   {}\n", self.command)
    }

    pub(crate) fn page(&self) -> String {
        let mut page = Page::new(&format!("{} with {}", S::TITLE, self.source.name));
        let warnings = self.warnings.iter().map(|warning| ("warning", warning.clone()));
        let error = self.error.clone().map(|error| ("error", error));
        page.facts(self.facts().into_iter().chain([("repeat", self.command.clone())]).chain(warnings).chain(error));
        if let Some(study) = self.measured() {
            for Grid { title, header, rows } in self.grids(study) {
                page.heading(&title);
                page.table(&header, rows);
            }
            self.remarks(study).for_each(|remark| page.paragraph(remark));
            page.heading("Plots");
            page.figures(study.figures());
        }
        page.finish()
    }

    /// Each plot as a file name and its SVG.
    pub(crate) fn plots(&self) -> Vec<(String, String)> {
        self.measured().into_iter().flat_map(S::figures).map(Figure::into_file).collect()
    }

    /// Fields may be added, but never renamed or removed.
    pub(crate) fn json(&self) -> String {
        let metrics = self.measured().map(S::metrics).unwrap_or_default();
        let by_name = |of: fn(&Metric) -> Option<Value>| -> Map<_, _> {
            metrics.iter().filter_map(|metric| Some((metric.name.to_string(), of(metric)?))).collect()
        };
        let fields = json!({
            "schema": SCHEMA,
            "application": S::NAME,
            "source": super::json::source(&self.source),
            "parameters": self.parameters.iter().map(|(name, value)| (name.to_string(), json!(value))).collect::<Map<_, _>>(),
            "command": self.command,
            "replications": self.replications,
            "values": self.values,
            "seconds": self.elapsed.as_secs_f64(),
            "ending": self.ending,
            "error": self.error,
            "warnings": self.warnings,
            "metrics": by_name(|metric| Some(json!(metric.value))),
            "intervals": by_name(|metric| metric.half_width.map(|half| json!([metric.value - half, metric.value + half]))),
            "exact": by_name(|metric| metric.exact.map(Value::from)),
            "details": self.measured().map(S::details),
        });
        format!("{fields:#}\n")
    }
}
