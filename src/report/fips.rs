//! The FIPS tests' part of the terminal report: the counts as `rngtest` gives them, and what chance makes of them.

use super::Report;
use super::table::field;
use crate::checks::fips::{Counts, TESTS};
use crate::notation::amount::grouped;
use crate::notation::text::plural;
use crate::results::{Status, TestResult};

/// Empty unless the test of all five rules has a result.
pub(super) fn summary(report: &Report) -> String {
    let counted = |name: &str| -> Option<(&TestResult, Counts)> {
        let result = report.found.results.iter().find(|result| result.test == name)?;
        Some((result, serde_json::from_value(result.details.clone()?).ok()?))
    };
    let [of_any, of_each @ ..] = TESTS else { return String::new() };
    let Some((result, counts)) = counted(of_any.name) else { return String::new() };
    let each = of_each.iter().filter_map(|test| {
        let name = test.name.trim_start_matches("fips-").replace('-', " ");
        Some(format!("; {name} {}", grouped(counted(test.name)?.1.failures)))
    });
    let judgement = match result.status {
        Status::Fail => "is far more than chance",
        Status::Suspect => "is more than chance usually gives",
        _ => "is within chance",
    };
    let text = format!(
        "{} of 20,000 bits: successes {}, failures {}{}. A sound source averages {:.3} failures, so that total {judgement}.",
        plural(counts.blocks, "block"),
        grouped(counts.successes),
        grouped(counts.failures),
        each.collect::<String>(),
        counts.expected_failures
    );
    field("fips", &text)
}
