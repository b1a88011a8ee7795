//! What a state file says about its run. Keys may be added with a default, but never renamed or removed.

use rngbattery_core::pass::{Conditions, Judge, Pacing, ScheduledTest, Sizing};
use serde::{Deserialize, Serialize};

use super::file::SectionBounds;
use crate::battery::{Entry, registry};
use crate::checks::{Context, Flaw};
use crate::error::Result;
use crate::notation::amount::byte_size;
use crate::notation::spec::Spec;
use crate::results::{Checkpoint, Status, Symptom, TestResult};
use crate::source::{Extent, Fingerprint, Range, Source, SourceInfo, Units, View};
use crate::stats::{PValue, Significance, TailKind};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct StateHeader {
    pub settings: RunSettings,
    pub source: SavedSource,
    /// Each stream whose values were tested. A device or a pipe that does not start again has one for each run.
    pub streams: Vec<Fingerprint>,
    pub values: u64,
    pub bytes: u64,
    pub seconds: f64,
    pub checkpoints: Vec<Checkpoint>,
    /// The results that failed at the last checkpoint. More data does not undo them.
    pub failures: Vec<SavedFailure>,
    pub sections: Vec<SectionBounds>,
}

/// All that decides a run's results, apart from its values.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct RunSettings {
    pub battery: String,
    pub tests: Vec<SavedTest>,
    pub judge: Judge,
    pub pacing: Pacing,
    pub finite: bool,
    pub memory: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SavedTest {
    pub test: String,
    /// As a battery file would give them.
    keys: Vec<(String, String)>,
    /// Or why it did not run.
    sizing: Result<Sizing, String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SavedSource {
    pub name: String,
    pub seed: Option<u64>,
    pub streams: u64,
    pub skipped: u64,
    format: Option<String>,
    pub range: Range,
    units: Units,
    extent: Extent,
    pub is_stored: bool,
    advice: Option<String>,
    /// Of a source that could be read from any position.
    pub stamp: Option<u64>,
    /// Its values were made from variates, shuffles or the like, whose own tests are not saved.
    pub has_adapter: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct SavedFailure {
    test: String,
    label: String,
    statistic: Option<f64>,
    ln_p: f64,
    ln_tail: f64,
    #[serde(default)]
    tail_kind: TailKind,
    critical_value: Option<f64>,
    values: u64,
    note: String,
    expected: bool,
    details: Option<serde_json::Value>,
    flaw: Flaw,
    evidence: String,
    of_bits: bool,
    view: String,
    start: u64,
}

impl SavedTest {
    pub(crate) fn of(test: &ScheduledTest) -> Self {
        let Spec { name, args } = test.entry.spec();
        Self { test: name, keys: args, sizing: test.sizing() }
    }

    fn is_entry_of(&self, other: &Self) -> bool {
        (&self.test, &self.keys) == (&other.test, &other.keys)
    }

    pub(crate) fn label(&self) -> &str {
        self.keys.iter().find(|(key, _)| key == "label").map_or(&self.test, |(_, label)| label)
    }

    /// The test as it was before any data.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn rebuilt(&self, conditions: Conditions) -> Result<ScheduledTest> {
        let entry = Entry::from_spec(Spec { name: self.test.clone(), args: self.keys.clone() })?;
        let mut test = ScheduledTest::new(&entry, conditions)?;
        match &self.sizing {
            Ok(sizing) => test.resize(*sizing),
            Err(reason) => test.disable(reason.clone()),
        }
        Ok(test)
    }
}

impl StateHeader {
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub(crate) fn conditions(&self) -> Conditions {
        let (SavedSource { range, units, .. }, settings) = (&self.source, &self.settings);
        let source = Context { range: *range, units: *units, alpha: settings.judge.alpha, finite: settings.finite };
        Conditions { source, pacing: settings.pacing }
    }
}

impl RunSettings {
    /// How these differ from `other`, as in "the battery 'deep', not 'full'".
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        let (own, theirs) = (&self.judge, &other.judge);
        let mut pairs = self.tests.iter().zip(&other.tests);
        let level = |judge: &Judge| judge.alpha.map_or("none".into(), |alpha| alpha.to_string());
        Some(if self.battery != other.battery {
            format!("the battery '{}', not '{}'", self.battery, other.battery)
        } else if let Some((one, two)) = pairs.clone().find(|(one, two)| !one.is_entry_of(two)) {
            match one.label() == two.label() {
                true => format!("another battery, whose test '{}' has other settings", one.label()),
                false => format!("another battery, with the test '{}' in place of '{}'", one.label(), two.label()),
            }
        } else if self.tests.len() != other.tests.len() {
            format!("another battery, of {} tests and not {}", self.tests.len(), other.tests.len())
        } else if own.alpha != theirs.alpha {
            format!("--alpha {}, not {}", level(own), level(theirs))
        } else if own.has_checkpoints != theirs.has_checkpoints {
            if own.has_checkpoints { "--fail-fast or --keep-going" } else { "neither --fail-fast nor --keep-going" }
                .into()
        } else if own != theirs || self.pacing.pace != other.pacing.pace {
            "another battery, with another pace, other levels or other expected failures".into()
        } else if self.pacing.effort != other.pacing.effort {
            format!("--effort {}, not {}", self.pacing.effort, other.pacing.effort)
        } else if self.memory != other.memory {
            format!("--memory {}, not {}", byte_size(self.memory), byte_size(other.memory))
        } else {
            let (one, _) = pairs.find(|(one, two)| one.sizing != two.sizing)?;
            format!("another size of the test '{}', to fit the memory", one.label())
        })
    }
}

impl SavedSource {
    pub(crate) fn of(source: &mut Source) -> Self {
        let SourceInfo { name, seed, streams, skipped, is_stored, format, range, units, extent, advice, .. } =
            source.info.clone();
        let (stamp, has_adapter) = (source.stamp(), source.reader.adapter().is_some());
        Self { name, seed, streams, skipped, is_stored, format, range, units, extent, advice, stamp, has_adapter }
    }

    pub(crate) fn info(&self) -> SourceInfo {
        let Self { name, seed, streams, skipped, is_stored, format, range, units, extent, advice, .. } = self.clone();
        SourceInfo { seed, streams, skipped, is_stored, format, units, extent, advice, ..SourceInfo::new(name, range) }
    }

    /// Whether both could be streams of one source. A generator is known by its name, but a file's says nothing.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let is_generator = |source: &Self| source.seed.is_some() || source.extent == Extent::Endless;
        // A plug-in may be reached by several paths.
        let generator = |source: &Self| match source.extent {
            Extent::Endless => (source.name.rsplit(['/', '\\']).next().map(String::from), source.format.clone()),
            _ => (Some(source.name.clone()), None),
        };
        (self.range, self.units, self.has_adapter) == (other.range, other.units, other.has_adapter)
            && (!(is_generator(self) || is_generator(other)) || generator(self) == generator(other))
    }
}

impl SavedFailure {
    pub(crate) fn of(result: &TestResult) -> Option<Self> {
        let TestResult { test, label, statistic, critical_value, values, note, expected, details, .. } = result.clone();
        let (significance, symptom) = (result.significance?, result.symptom.clone()?);
        let Symptom { flaw, evidence, of_bits, view, start, .. } = symptom;
        // JSON has no infinity.
        let [ln_p, ln_tail] = [significance.p, significance.tail].map(|p| p.ln().max(f64::MIN));
        let (test, view) = (test.into(), view.to_string());
        Some(Self {
            test,
            label,
            statistic,
            ln_p,
            ln_tail,
            tail_kind: significance.kind,
            critical_value,
            values,
            note,
            expected,
            details,
            flaw,
            evidence,
            of_bits,
            view,
            start,
        })
    }

    /// It has lost the clue that the test gave the diagnosis.
    pub(crate) fn result(&self) -> Result<TestResult> {
        let Self { statistic, critical_value, values, note, expected, details, flaw, evidence, of_bits, start, .. } =
            self.clone();
        let view = if self.view.is_empty() { View::default() } else { self.view.parse()? };
        let significance = Significance::of(PValue::from_ln(self.ln_p)).with_kind(self.tail_kind);
        Ok(TestResult {
            status: Status::Fail,
            significance: Some(Significance { tail: PValue::from_ln(self.ln_tail), ..significance }),
            symptom: Some(Symptom { flaw, evidence, of_bits, clue: None, view, start }),
            statistic,
            critical_value,
            values,
            note,
            expected,
            details,
            ..TestResult::skipped(registry::find(&self.test)?.name, self.label.clone())
        })
    }
}
