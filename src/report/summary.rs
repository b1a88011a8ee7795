//! The verdict in words.

use super::Report;
use crate::amount::{compact, grouped};
use crate::results::{Shortfall, Status, Verdict};
use crate::text::{plural, sentence};

impl Report {
    /// A few sentences to follow the verdict.
    pub(crate) fn summary(&self) -> String {
        let ran = self.found.results.len() - self.found.counted(Status::Skipped).count();
        let mut sentences = match (self.found.verdict, self.found.alpha) {
            (Verdict::Inconclusive, _) => vec![self.why_inconclusive()],
            (_, Some(alpha)) => self.textbook_summary(alpha, ran),
            (Verdict::Fail, None) => self.failure_summary(ran),
            (Verdict::Suspect, None) => self.suspicion_summary(),
            (Verdict::Pass, None) => {
                vec![format!(
                    "No flaw found by {} on {} values.",
                    plural(ran as u64, "result"),
                    compact(self.found.values)
                )]
            }
        };
        match self.found.results.iter().filter(|result| result.expected).count() {
            0 => {}
            expected => {
                sentences.push(format!("Not counted: {} that the battery expects.", plural(expected as u64, "failure")))
            }
        }
        sentences.join(" ")
    }

    fn why_inconclusive(&self) -> String {
        let values = plural(self.found.values, "value");
        match self.found.shortfall {
            Some(Shortfall::FewerThan(least)) => {
                format!("The run has only {values}, and must have at least {}.", grouped(least))
            }
            Some(Shortfall::Crash) => format!("The program crashed, so its {values} cannot pass."),
            None => self.why_no_test_ran(),
        }
    }

    fn why_no_test_ran(&self) -> String {
        let opening = format!("No test could run on {}", plural(self.found.values, "value"));
        match self.found.results.iter().filter_map(|result| result.needs).min() {
            Some(needs) => format!("{opening}; the least demanding needs {}.", compact(needs)),
            None => format!("{opening}."),
        }
    }

    fn textbook_summary(&self, alpha: f64, ran: usize) -> Vec<String> {
        let rejected: Vec<&str> = self.found.counted(Status::Fail).map(|result| result.label.as_str()).collect();
        if rejected.is_empty() {
            return vec![format!("None of {} rejects randomness at level {alpha}.", plural(ran as u64, "result"))];
        }
        let named = if rejected.len() <= 4 { format!(": {}", rejected.join(", ")) } else { String::new() };
        let by_chance = 100.0 * (1.0 - (1.0 - alpha).powi(ran as i32));
        vec![
            format!("At level {alpha}, {} of {ran} results rejected randomness{named}.", rejected.len()),
            format!("Each is judged alone, so a sound source fails at least one in about {by_chance:.0}% of runs."),
        ]
    }

    fn failure_summary(&self, ran: usize) -> Vec<String> {
        let causes = &self.diagnosis.causes;
        let mut sentences: Vec<String> =
            causes.iter().map(|cause| sentence(&format!("{}: {}", cause.evidence, cause.harm))).collect();
        let failed = self.found.counted(Status::Fail).count();
        if failed > causes.len() {
            let blame = if causes.len() == 1 { "this one cause" } else { "these causes" };
            sentences.push(format!("{failed} of {ran} results fail, most likely from {blame}."));
        }
        sentences
    }

    fn suspicion_summary(&self) -> Vec<String> {
        let evidence = self.diagnosis.suspicion.as_deref().unwrap_or_default();
        vec![
            format!("Unusual, but not proof: {evidence}."),
            "A sound source looks like this in up to one run in a hundred. A real flaw grows with the data, so test more of it.".into(),
        ]
    }
}
