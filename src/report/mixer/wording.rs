//! The sentences and the tables about mixers, for every format.

use super::MixerReport;
use crate::mixer::avalanche::Flips;
use crate::mixer::{MixerResult, PatternResult};
use crate::notation::amount::{byte_size, compact};
use crate::notation::text::{percents, plural, sentence};
use crate::results::{Status, Verdict};

fn share<Outputs>(flips: Flips<Outputs>) -> String {
    format!("{} of {} pairs, not half", percents(flips.share(), 0.5).0, compact(flips.pairs))
}

fn worst_flip(mixer: &MixerResult) -> String {
    let flips = mixer.avalanche.worst();
    format!("flipping input bit {} flips output bit {} in {}", flips.input_bit, flips.output_bits, share(flips))
}

fn least_independent(mixer: &MixerResult) -> String {
    let flips @ Flips { input_bit, output_bits: [low, high], .. } = mixer.avalanche.least_independent;
    format!("flipping input bit {input_bit} flips just one of output bits {low} and {high} in {}", share(flips))
}

fn about_patterns(mixer: &MixerResult) -> String {
    let (count, worst) = (mixer.patterns.len(), &mixer.patterns[0]);
    let PatternResult { pattern, values, strongest, .. } = worst;
    let (size, evidence) = (byte_size(mixer.bytes(*values)), strongest.as_ref().map_or("", |result| &result.note));
    match (worst.status(), mixer.first_failures()) {
        (Status::Fail, 1) => format!("The first of {count} patterns to fail is '{pattern}', at {size}: {evidence}."),
        (Status::Fail, failed) => {
            format!("At {size}, {failed} of {count} patterns fail. The worst is '{pattern}': {evidence}.")
        }
        _ if mixer.survived() == 0 => "The run ended before every pattern was tested.".into(),
        (status, _) => {
            let mut text = format!("None of {count} patterns fails in {}", byte_size(mixer.survived()));
            if mixer.survived() < mixer.limit {
                text += &format!(", of the {} planned", byte_size(mixer.limit));
            }
            if status == Status::Suspect {
                text += &format!(". The pattern '{pattern}' is unusual, but that is not proof: {evidence}");
            }
            text + "."
        }
    }
}

/// What is wrong with one mixer, or how far it was tested.
pub(super) fn summary(mixer: &MixerResult) -> String {
    // An output bit that leans upsets its pairs too, so the plainer fault is told alone.
    let faults = [(mixer.avalanche_status, worst_flip(mixer)), (mixer.independence_status, least_independent(mixer))];
    let with = |wanted| faults.iter().find(|(status, _)| *status == wanted).map(|(_, clause)| clause);
    let avalanche = match (with(Status::Fail), with(Status::Suspect)) {
        (Some(clause), _) => sentence(&format!("on arbitrary inputs, {clause}")),
        (None, Some(clause)) => format!("Unusual, but not proof: {clause}."),
        (None, None) => {
            format!("Its avalanche shows no flaw in {} pairs for each input bit.", compact(mixer.avalanche.pairs))
        }
    };
    format!("{} {avalanche}", about_patterns(mixer))
}

impl MixerReport {
    /// A sentence or two to follow the verdict.
    pub(crate) fn summary(&self) -> String {
        let failed = self.mixers.iter().filter(|mixer| mixer.verdict() == Verdict::Fail).count();
        let (best, count) = (&self.mixers[0], self.mixers.len());
        let outcome = match (failed, count) {
            (0, _) if self.verdict() == Verdict::Inconclusive => {
                return "The run ended before every pattern was tested.".into();
            }
            (0, _) => return "No flaw found. More data may yet show one: raise the limit.".into(),
            (1, 1) => return "It can be told from a random function.".into(),
            _ => format!("{failed} of {} can be told from a random function.", plural(count as u64, "mixer")),
        };
        match self.mixers.iter().filter(|mixer| mixer.survived() == best.survived()).count() {
            _ if best.survived() == 0 => outcome,
            1 => format!("{outcome} {} survives the most: {} of every pattern.", best.name, byte_size(best.survived())),
            tied => format!("{outcome} The first {tied} each survive {} of every pattern.", byte_size(best.survived())),
        }
    }
}

#[cfg(feature = "cli")]
pub(super) const RANKING_HEADER: [&str; 5] = ["mixer", "worst pattern", "survives", "avalanche", "verdict"];

#[cfg(feature = "cli")]
pub(super) fn ranking_row(mixer: &MixerResult) -> Vec<String> {
    let survived = match (mixer.first_failure(), mixer.survived()) {
        (None, 0) => "-".into(),
        (Some(_), 0) => "nothing".into(),
        (Some(_), bytes) => byte_size(bytes),
        (None, bytes) => format!("≥ {}", byte_size(bytes)),
    };
    let (pattern, bias) = (mixer.worst_pattern().unwrap_or("-".into()), mixer.avalanche());
    let bias = if mixer.avalanche.is_exact { format!("{bias:.6}") } else { format!("{bias:.2}") };
    vec![mixer.name.clone(), pattern, survived, bias, mixer.verdict().to_string()]
}

#[cfg(feature = "cli")]
pub(super) fn ranking_legend(best: &MixerResult) -> String {
    let inputs = if best.avalanche.is_exact { "all inputs" } else { "the inputs that were sampled" };
    format!(
        "'survives' is the most data of each pattern at which none had failed. 'avalanche' is 1,000 times the root mean \
         square of 2p-1, where p is how often an input bit flips an output bit. On {inputs}, a random function has \
         about {:.2}.",
        best.avalanche.noise()
    )
}
