//! The verdict in words: what was found, whom it hurts, and each cause only once.

use super::{Report, Status, TestResult, Verdict};
use crate::amount::compact;
use crate::checks::Flaw;

const MOST_CAUSES: usize = 3;

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

impl Report {
    /// The results with this status that count towards the verdict.
    fn counted(&self, status: Status) -> impl Iterator<Item = &TestResult> {
        self.results.iter().filter(move |result| result.status == status && !result.expected)
    }

    /// The distinct causes behind the results with this status, each with its strongest evidence.
    pub(crate) fn causes(&self, status: Status) -> Vec<(Flaw, &str)> {
        let mut flagged: Vec<_> =
            self.counted(status).filter_map(|result| result.flaw.as_ref().zip(result.significance)).collect();
        // Evidence about the stream itself is easier to read than evidence about a view of it.
        let order = |(flaw, evidence): &(Flaw, String)| (*flaw, evidence.starts_with("in the view"));
        flagged.sort_by(|(a, a_sig), (b, b_sig)| {
            order(a).cmp(&order(b)).then(a_sig.tail.ln().total_cmp(&b_sig.tail.ln()))
        });
        let mut causes: Vec<(Flaw, &str)> = Vec::new();
        for ((flaw, evidence), _) in flagged {
            if causes.len() < MOST_CAUSES && !causes.iter().any(|(cause, _)| cause.explains(*flaw)) {
                causes.push((*flaw, evidence));
            }
        }
        causes
    }

    /// Whom a cause of failure hurts. Linearity is harmless only while tests of linearity alone can see it.
    pub(crate) fn harm(&self, cause: Flaw) -> &'static str {
        let mut flaws = self.counted(Status::Fail).filter_map(|result| result.flaw.as_ref());
        match cause.is_linearity() && flaws.any(|(flaw, _)| !flaw.is_linearity()) {
            true if self.causes(Status::Fail).len() > 1 => "predictable",
            true => "predictable, and with other patterns too, which a large simulation can feel",
            false => cause.harm(),
        }
    }

    /// A few sentences to follow the verdict.
    pub(crate) fn summary(&self) -> String {
        let ran = self.results.len() - self.counted(Status::Skipped).count();
        let mut sentences = match (self.verdict, self.alpha) {
            (Verdict::Inconclusive, _) => vec![self.why_inconclusive()],
            (_, Some(alpha)) => self.textbook_summary(alpha, ran),
            (Verdict::Fail, None) => self.failure_summary(ran),
            (Verdict::Suspect, None) => self.suspicion_summary(),
            (Verdict::Pass, None) => {
                vec![format!("No flaw found by {} on {} values.", plural(ran, "result"), compact(self.values))]
            }
        };
        match self.results.iter().filter(|result| result.expected).count() {
            0 => {}
            expected => {
                sentences.push(format!("Not counted: {} that the battery expects.", plural(expected, "failure")))
            }
        }
        sentences.join(" ")
    }

    fn why_inconclusive(&self) -> String {
        let opening = format!("No test could run on {}", plural(self.values as usize, "value"));
        match self.results.iter().filter_map(|result| result.needs).min() {
            Some(needs) => format!("{opening}; the least demanding needs {}.", compact(needs)),
            None => format!("{opening}."),
        }
    }

    fn textbook_summary(&self, alpha: f64, ran: usize) -> Vec<String> {
        let rejected: Vec<&str> = self.counted(Status::Fail).map(|result| result.label.as_str()).collect();
        if rejected.is_empty() {
            return vec![format!("None of {} rejects randomness at level {alpha}.", plural(ran, "result"))];
        }
        let named = if rejected.len() <= 4 { format!(": {}", rejected.join(", ")) } else { String::new() };
        let by_chance = 100.0 * (1.0 - (1.0 - alpha).powi(ran as i32));
        vec![
            format!("At level {alpha}, {} of {ran} results rejected randomness{named}.", rejected.len()),
            format!("Each is judged alone, so a sound source fails at least one in about {by_chance:.0}% of runs."),
        ]
    }

    fn failure_summary(&self, ran: usize) -> Vec<String> {
        let causes = self.causes(Status::Fail);
        let mut sentences: Vec<String> =
            causes.iter().map(|&(flaw, evidence)| sentence(&format!("{evidence}: {}", self.harm(flaw)))).collect();
        let failed = self.counted(Status::Fail).count();
        if failed > causes.len() {
            let blame = if causes.len() == 1 { "this one cause" } else { "these causes" };
            sentences.push(format!("{failed} of {ran} results fail, most likely from {blame}."));
        }
        sentences
    }

    fn suspicion_summary(&self) -> Vec<String> {
        let evidence = self.causes(Status::Suspect).first().map_or("", |(_, evidence)| evidence);
        vec![
            format!("Unusual, but not proof: {evidence}."),
            "A sound source looks like this in up to one run in a hundred. A real flaw grows with the data, so test more of it.".into(),
        ]
    }
}
