//! JUnit XML for a CI server: a test case for each result.

use super::Report;
use crate::error::printable;
use crate::results::{Ending, Status, TestResult, Verdict};
use crate::text::number;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mark {
    Remark,
    Failure,
    Error,
    Skipped,
}

struct Case {
    class: String,
    name: String,
    mark: Mark,
    message: String,
}

pub(crate) fn render(report: &Report) -> String {
    let cases: Vec<Case> = report.found.results.iter().map(result_case).chain(unfinished_case(report)).collect();
    let count = |mark| cases.iter().filter(|case| case.mark == mark).count();
    let totals = format!(
        r#"tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3}""#,
        cases.len(),
        count(Mark::Failure),
        count(Mark::Error),
        count(Mark::Skipped),
        report.found.elapsed.as_secs_f64()
    );
    let properties = [
        ("verdict", Some(report.found.verdict.to_string())),
        ("source", Some(report.found.source.description())),
        ("seed", report.found.source.seed.map(|seed| seed.to_string())),
        ("values", Some(report.found.values.to_string())),
        ("command", report.command.clone()),
    ];
    let property = |(name, value): (&str, Option<String>)| {
        Some(format!("      <property name=\"{name}\" value=\"{}\"/>\n", escaped(&value?)))
    };
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="rngbattery" {totals}>
  <testsuite name="{name}" {totals}>
    <properties>
{properties}    </properties>
{cases}    <system-out>{summary}</system-out>
  </testsuite>
</testsuites>
"#,
        name = escaped(&format!("{} on {}", report.found.battery, report.found.source.name)),
        properties = properties.into_iter().filter_map(property).collect::<String>(),
        cases = cases.iter().map(element).collect::<String>(),
        summary = escaped(&format!("{}: {}", report.found.verdict, report.summary())),
    )
}

fn result_case(result: &TestResult) -> Case {
    let (mark, opening) = match result.status {
        _ if result.expected => (Mark::Skipped, Some("expected failure".into())),
        Status::Skipped => (Mark::Skipped, None),
        Status::Fail => (Mark::Failure, None),
        Status::Suspect => (Mark::Remark, Some("suspect".into())),
        Status::Pass => (Mark::Remark, None),
    };
    let parts = [
        opening,
        result.significance.map(|significance| format!("p = {}", significance.p)),
        result.statistic.map(|statistic| format!("statistic {}", number(statistic))),
        Some(result.note.clone()).filter(|note| !note.is_empty()),
    ];
    let message = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
    Case { class: format!("rngbattery.{}", result.test), name: result.label.clone(), mark, message }
}

/// A run that proved nothing must not show green.
fn unfinished_case(report: &Report) -> Option<Case> {
    let message = match (&report.found.error, report.found.ending, report.found.verdict) {
        (Some(error), ..) => error.to_string(),
        (_, Ending::Interrupted, _) => report.extent(),
        (.., Verdict::Inconclusive) => report.summary(),
        _ => return None,
    };
    Some(Case { class: "rngbattery".into(), name: "run".into(), mark: Mark::Error, message })
}

fn element(case: &Case) -> String {
    let message = escaped(&case.message);
    let body = match case.mark {
        Mark::Remark => format!("<system-out>{message}</system-out>"),
        Mark::Failure => format!(r#"<failure type="fail" message="{message}">{message}</failure>"#),
        Mark::Error => format!(r#"<error type="error" message="{message}">{message}</error>"#),
        Mark::Skipped => format!(r#"<skipped message="{message}"/>"#),
    };
    format!("    <testcase classname=\"{}\" name=\"{}\">{body}</testcase>\n", escaped(&case.class), escaped(&case.name))
}

/// XML cannot hold most control characters, or U+FFFE and U+FFFF, even as references.
fn escaped(text: &str) -> String {
    let text = printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn users_text_stays_text() {
        assert_eq!(escaped("<a b=\"&\">\u{1}\u{ffff}"), "&lt;a b=&quot;&amp;&quot;&gt;\\u{1}\u{fffd}");
    }
}
