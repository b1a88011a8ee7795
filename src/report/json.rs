//! The JSON form of a report. Fields may be added, but never renamed or removed.

use serde_json::{Value, json};

use super::{Report, Status, TestResult};
use crate::source::SourceInfo;

pub(crate) fn render(report: &Report) -> String {
    format!("{:#}\n", value(report))
}

pub(crate) fn value(report: &Report) -> Value {
    let cause = |(flaw, evidence)| json!({"flaw": flaw, "evidence": evidence, "harm": report.harm(flaw)});
    json!({
        "schema": report.schema,
        "verdict": report.verdict.to_string(),
        "summary": report.summary(),
        "causes": report.causes(Status::Fail).into_iter().map(cause).collect::<Value>(),
        "battery": report.battery,
        "alpha": report.alpha,
        "source": source(&report.source),
        "command": report.command,
        "values": report.values,
        "bytes": report.bytes,
        "seconds": report.elapsed.as_secs_f64(),
        "ending": report.ending,
        "error": report.error.as_ref().map(ToString::to_string),
        "warnings": report.warnings,
        "checkpoints": report.checkpoints,
        "results": report.results.iter().map(result).collect::<Value>(),
    })
}

/// The seed and the range's ends are strings, because many readers lose the low digits of large numbers.
pub(crate) fn source(source: &SourceInfo) -> Value {
    json!({
        "name": source.name,
        "seed": source.seed.map(|seed| seed.to_string()),
        "format": source.format,
        "low": source.range.low().to_string(),
        "high": source.range.high().to_string(),
    })
}

pub(crate) fn result(result: &TestResult) -> Value {
    let mut fields = json!({
        "test": result.test,
        "label": result.label,
        "status": result.status.to_string(),
        "statistic": result.statistic,
        "p_value": result.p_value(),
        "log10_p": result.log10_p(),
        "log10_tail": result.significance.map(|significance| significance.tail.log10()),
        "values": result.values,
        "note": result.note,
    });
    let optional = [
        ("needs", json!(result.needs)),
        ("critical_value", json!(result.critical_value)),
        ("flaw", json!(result.flaw.as_ref().map(|(flaw, _)| flaw))),
        ("expected", json!(result.expected.then_some(true))),
        ("details", json!(result.details)),
    ];
    for (key, value) in optional.into_iter().filter(|(_, value)| !value.is_null()) {
        fields[key] = value;
    }
    fields
}
