//! A cause of failure, as callers see it.

use std::ops::Range;

use crate::diagnosis::{self, Severity};

/// One explanation of a failure, and how much it matters.
///
/// ```
/// use rngbattery::{Battery, Run, Severity, Source};
///
/// let mut tosses = (0..).map(|toss| toss % 7 < 4);
/// let report = Run::new(&Battery::load("quick")?).count(10_000).test(Source::from_fn(|| tosses.next().unwrap()))?;
///
/// let cause = &report.causes()[0];
/// assert_eq!((cause.flaw(), cause.severity()), ("cycle", Severity::Serious));
/// # Ok::<(), rngbattery::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Cause {
    flaw: String,
    found: diagnosis::Cause,
}

impl Cause {
    pub(super) fn new(found: &diagnosis::Cause) -> Self {
        let flaw = serde_json::json!(found.flaw).as_str().unwrap_or_default().into();
        Self { flaw, found: found.clone() }
    }

    /// Its kind, as the JSON names it: `cycle`, `stuck-bit`, `linear` and so on. Later releases may add kinds.
    pub fn flaw(&self) -> &str {
        &self.flaw
    }

    /// What the data show, as a clause.
    pub fn evidence(&self) -> &str {
        &self.found.evidence
    }

    /// Whom it hurts, as a clause.
    pub fn harm(&self) -> &str {
        &self.found.harm
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.found.severity
    }

    /// False if the evidence is only a symptom, of a cause that is not known.
    pub fn is_explained(&self) -> bool {
        self.found.explained
    }

    /// The positions, from 0, of a fault that lies in one stretch of the stream.
    pub fn stretch(&self) -> Option<Range<u64>> {
        self.found.start.zip(self.found.length).map(|(start, length)| start..start + length)
    }
}
