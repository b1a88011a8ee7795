//! Observed and expected counts, as a course sets them out.

use serde::Deserialize;

use super::{Style, new_table};
use crate::notation::amount::grouped;
use crate::results::TestResult;

#[derive(Deserialize)]
struct Count {
    cell: String,
    observed: u64,
    expected: f64,
}

/// The table of a result that counts cells, if it has one.
pub(super) fn table(result: &TestResult, style: Style) -> Option<String> {
    let counts = Vec::<Count>::deserialize(result.details.as_ref()?.get("cells")?).ok()?;
    let mut table = new_table(&[&result.label, "observed", "expected", "(O-E)²/E"], 1, style.colour);
    for Count { cell, observed, expected } in counts {
        let term = (observed as f64 - expected).powi(2) / expected;
        table.add_row([cell, grouped(observed), format!("{expected:.2}"), format!("{term:.4}")]);
    }
    Some(format!("{table}\n"))
}
