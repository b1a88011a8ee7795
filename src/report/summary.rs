//! The verdict in words.

use super::Report;
use crate::checks::{Clue, Flaw, values_to_rule_out};
use crate::notation::amount::{compact, grouped};
use crate::notation::text::{plural, sentence};
use crate::results::{Ending, Shortfall, Status, Verdict};
use crate::source::Units;

/// Fewer values than this show only gross flaws.
const LITTLE: u64 = 10_000;
/// About what makes one result among a battery's suspect.
const NOTICED_Z: f64 = 4.0;
const RAW_NOISE: &str = "If these are raw samples of a noise source, they are not expected to pass: 'rngbattery entropy' measures how much randomness they hold.";

/// The share of heads that so many tosses tell from a half about every second time: the end of Wilson's interval.
fn hidden_bias(values: u64) -> String {
    let excess = 50.0 * NOTICED_Z / (values as f64 + NOTICED_Z * NOTICED_Z).sqrt();
    let decimals = (-excess.log10().floor()).max(0.0) as usize;
    format!("{:.decimals$}%", 50.0 + excess)
}

/// "1%", "0.03%"; never 100% of what was not finished.
fn share(part: u64, whole: u64) -> String {
    let percent = (100.0 * part as f64 / whole as f64).min(99.0);
    format!("{percent:.*}%", (-percent.log10().floor()).clamp(0.0, 12.0) as usize)
}

impl Report {
    /// A few sentences to follow the verdict: what is wrong and whom it hurts, or what could still hide.
    pub fn summary(&self) -> String {
        let ran = self.found.results.len() - self.found.counted(Status::Skipped).count();
        let mut sentences = match (self.found.verdict, self.found.alpha) {
            (verdict, Some(alpha)) if verdict != Verdict::Inconclusive => self.textbook_summary(alpha, ran),
            (Verdict::Fail, None) => self.failure_summary(ran),
            (Verdict::Suspect, None) => self.suspicion_summary(),
            (Verdict::Pass, None) => self.pass_summary(ran),
            _ => vec![self.why_inconclusive()],
        };
        match self.found.results.iter().filter(|result| result.expected).count() {
            0 => {}
            expected => {
                sentences.push(format!("Not counted: {} that the battery expects.", plural(expected as u64, "failure")))
            }
        }
        sentences.extend(self.about_the_parts());
        sentences.extend(self.about_the_shape());
        sentences.join(" ")
    }

    fn about_the_parts(&self) -> Vec<String> {
        const MOST_NAMED: usize = 3;
        let parts = &self.found.parts;
        let failed: Vec<&str> =
            parts.iter().filter(|part| part.verdict == Verdict::Fail).map(|part| &*part.file).collect();
        let (count, named) = (grouped(parts.len() as u64), failed[..failed.len().min(MOST_NAMED)].join(", "));
        let mut sentences = vec![match failed.len() {
            _ if parts.len() < 2 => return Vec::new(),
            0 if self.found.verdict == Verdict::Fail && parts.len() == 2 => "Neither part fails by itself.".into(),
            0 if self.found.verdict == Verdict::Fail => format!("None of the {count} parts fails by itself."),
            0 => format!("The values come from {count} parts."),
            all if all == parts.len() => format!("Each of the {count} parts fails by itself."),
            1 => format!("Of the {count} parts, only {named} fails by itself."),
            some => format!(
                "Of the {count} parts, {some} fail by themselves: {named}{}.",
                if some > MOST_NAMED { " and others" } else { "" }
            ),
        }];
        if self.diagnosis.causes.iter().any(|cause| cause.start.is_some()) {
            sentences.push(format!(
                "Positions count from the start of {}, and then through the others.",
                parts[self.found.lead_part].file
            ));
        }
        sentences
    }

    fn about_the_shape(&self) -> impl Iterator<Item = String> {
        let shape = &self.found.source.shape;
        let has_own_rule = self.found.clues().any(|clue| matches!(clue, Clue::Drawn));
        let is_of_derived_values =
            !has_own_rule && self.diagnosis.causes.iter().any(|cause| cause.flaw != Flaw::Distribution);
        let derivation = shape.derivation.iter().filter(move |_| is_of_derived_values);
        let caveat = shape.caveat.iter().filter(|_| self.found.verdict != Verdict::Fail);
        derivation.chain(&shape.remarks).chain(caveat).cloned()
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
            let subject =
                if ran == 1 { "The result does not reject".into() } else { format!("None of {ran} results rejects") };
            return vec![format!("{subject} randomness at level {alpha}.")];
        }
        if ran == 1 {
            return vec![
                format!("At level {alpha}, {} rejected randomness.", rejected[0]),
                "That level is the chance that it rejects a sound source.".into(),
            ];
        }
        let named = if rejected.len() <= 4 { format!(": {}", rejected.join(", ")) } else { String::new() };
        let by_chance = 100.0 * (1.0 - (1.0 - alpha).powi(ran as i32));
        vec![
            format!("At level {alpha}, {} of {ran} results rejected randomness{named}.", rejected.len()),
            format!("Each is judged alone, so a sound source fails at least one in about {by_chance:.0}% of runs."),
        ]
    }

    fn pass_summary(&self, ran: usize) -> Vec<String> {
        let values = self.found.values;
        let tested = if values == 1 { "1 value".into() } else { format!("{} values", compact(values)) };
        // Two samples tell as much as this many values would of a known law.
        let effective = self.found.source.shape.compared_with.map_or(values, |old| values * old / (values + old));
        let cut_short =
            if self.found.ending == Ending::BadInput { ", but the input has an error after them" } else { "" };
        let extent =
            match self.found.planned.filter(|&planned| values < planned && self.found.ending != Ending::Satisfied) {
                Some(planned) => {
                    format!("That is only {} of the {} planned, and a", share(values, planned), compact(planned))
                }
                None if effective < LITTLE => "That is very little: a".into(),
                None => "A".into(),
            };
        let mut sentences = vec![
            format!("No flaw found by {} on {tested}{cut_short}.", plural(ran as u64, "result")),
            format!("{extent} bias that turns an even chance into {} could still hide.", hidden_bias(effective)),
        ];
        sentences.extend(self.found.source.may_be_secrets().then(|| self.about_secrets()));
        sentences
    }

    fn about_secrets(&self) -> String {
        let source = &self.found.source;
        let amount = |values: u64| match source.spells_bytes {
            true => plural(values * u64::from(source.range.width()) / 8, "byte"),
            false => plural(values, "value"),
        };
        let shortfall = values_to_rule_out(source.range)
            .filter(|&needed| self.found.values < needed)
            .map(|needed| format!(": finding the usual linear generators takes at least {} in a row", amount(needed)));
        format!("If these are secrets, a pass does not make them secure{}.", shortfall.unwrap_or_default())
    }

    fn failure_summary(&self, ran: usize) -> Vec<String> {
        let mut sentences = Vec::new();
        for (index, cause) in self.diagnosis.causes.iter().enumerate() {
            sentences.push(sentence(&format!("{}{}", if index > 0 { "also, " } else { "" }, cause.evidence)));
            if !cause.explained {
                sentences.push("The cause is not known.".into());
            }
            sentences.push(format!("The harm is {}: {}.", cause.severity, cause.harm));
        }
        let failed = self.found.counted(Status::Fail).count();
        if failed > 1 {
            sentences.push(format!("{failed} of {ran} results fail."));
        }
        if self
            .diagnosis
            .causes
            .first()
            .is_some_and(|cause| matches!(cause.flaw, Flaw::NotUniform | Flaw::BitBias | Flaw::StuckBit))
        {
            sentences.extend(self.found.source.advice.as_deref().map(sentence));
        }
        if self.looks_like_raw_noise() {
            sentences.push(RAW_NOISE.into());
        }
        sentences
    }

    /// Integers from outside that are wide enough for a converter's, with only such flaws as physical noise has.
    fn looks_like_raw_noise(&self) -> bool {
        let source = &self.found.source;
        let is_die = source.range.low() == 1 || source.range.span() < 64;
        source.format.is_some()
            && source.seed.is_none()
            && self.found.parts.iter().all(|part| part.source.seed.is_none())
            && source.units == Units::Integers
            && !is_die
            && self.diagnosis.causes.iter().all(|cause| cause.is_like_noise)
    }

    fn suspicion_summary(&self) -> Vec<String> {
        let evidence = self.diagnosis.suspicion.as_deref().unwrap_or_default();
        vec![
            format!("Unusual, but not proof: {evidence}."),
            "A sound source looks like this in up to one run in a hundred. A real flaw grows with the data, so test more of it.".into(),
        ]
    }
}
