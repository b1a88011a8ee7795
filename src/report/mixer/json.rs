//! The JSON form of a ranking of mixers. Fields may be added, but never renamed or removed.

use serde_json::{Value, json};

use super::{MixerReport, wording};
use crate::mixer::avalanche::Flips;
use crate::mixer::{MixerResult, PatternResult};
use crate::report::{SCHEMA, json};
use crate::results::Status;

impl MixerReport {
    /// The report as `rngbattery mixer --json` writes it.
    pub fn to_json(&self) -> String {
        let report = json!({
            "schema": SCHEMA,
            "verdict": self.verdict().to_string(),
            "summary": self.summary(),
            "command": self.command,
            "mixers": self.mixers.iter().map(mixer).collect::<Value>(),
        });
        format!("{report:#}\n")
    }
}

fn mixer(mixer: &MixerResult) -> Value {
    let (avalanche, worst) = (&mixer.avalanche, mixer.avalanche.worst());
    let shares = |row: &Vec<u64>| row.iter().map(|&count| count as f64 / avalanche.pairs as f64).collect::<Value>();
    let independence = avalanche.least_independent;
    json!({
        "name": mixer.name,
        "verdict": mixer.verdict().to_string(),
        "summary": wording::summary(mixer),
        "bits": mixer.bits,
        "maps_zero_to_zero": mixer.keeps_zero,
        "limit": mixer.limit,
        "survived": mixer.survived(),
        "worst_pattern": mixer.worst_pattern(),
        "avalanche": avalanche.bias(),
        "avalanche_noise": avalanche.noise(),
        "avalanche_exact": avalanche.is_exact,
        "worst_flip": flips(worst, &[worst.output_bits], mixer.avalanche_status),
        "independence": flips(independence, &independence.output_bits, mixer.independence_status),
        "matrix": avalanche.matrix.iter().map(shares).collect::<Value>(),
        "patterns": mixer.patterns.iter().map(|result| pattern(mixer, result)).collect::<Value>(),
    })
}

fn flips<Outputs>(flips: Flips<Outputs>, output_bits: &[usize], status: Status) -> Value {
    json!({
        "status": status.to_string(),
        "input_bit": flips.input_bit,
        "output_bits": output_bits,
        "count": flips.count,
        "pairs": flips.pairs,
        "log10_p": flips.significance().tail.log10(),
    })
}

fn pattern(mixer: &MixerResult, result: &PatternResult) -> Value {
    json!({
        "name": result.pattern.to_string(),
        "status": result.status().to_string(),
        "bytes": mixer.bytes(result.values),
        "survived": mixer.bytes(result.survived),
        "result": result.strongest.as_ref().map(json::result),
    })
}
