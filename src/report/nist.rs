//! NIST's summary of many sequences.

use super::table::Style;
use super::{Report, TestResult};

/// The text of NIST's own summary, and the results that are left for the ordinary table.
pub(super) fn split_off(report: &Report, _style: Style) -> (String, Vec<&TestResult>) {
    (String::new(), report.results.iter().collect())
}
