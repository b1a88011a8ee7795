//! The evidence that a stream is a weak function of a counter.

use serde_json::{Value, json};

use super::Evidence;
use super::rules::bits_of;
use crate::checks::structure::differential::pairing::Pairing;
use crate::checks::structure::differential::parities::{DifferenceParity, Trial};
use crate::checks::structure::differential::runs::VanishingSums;
use crate::checks::structure::differential::weights::NearMatches;
use crate::notation::amount::{grouped, mean_count};
use crate::notation::text::{listed, percents, plural};
use crate::prelude::*;

/// "bit 3", "the XOR of bits 3 and 9", "the XOR of bit 3 of value 0 and bit 9 of value 1".
fn parity(bits: &[usize], width: u32, block: usize) -> String {
    let place = |&index: &usize| (index / width as usize, index % width as usize);
    let named = bits.iter().map(place).map(|(value, bit)| match block {
        1 => bit.to_string(),
        _ => format!("bit {bit} of value {value}"),
    });
    let named = listed(named, usize::MAX / 2);
    match (block, bits.len()) {
        (1, 1) => format!("bit {named}"),
        (1, _) => format!("the XOR of bits {named}"),
        (_, 1) => named,
        _ => format!("the XOR of {named}"),
    }
}

fn places(bits: &[usize], width: u32) -> Value {
    bits.iter().map(|index| json!({"value": index / width as usize, "bit": index % width as usize})).collect()
}

/// "values 64 apart, whose positions differ only in bit 6".
fn pairs(Pairing { block, flipped, .. }: Pairing) -> String {
    let (top, low) = (flipped.ilog2(), flipped.trailing_zeros());
    let (blocks, unit, numbers) = match block {
        1 => ("values".into(), "", "positions"),
        _ => (format!("blocks of {block} values"), " blocks", "numbers"),
    };
    match top == low {
        true if flipped == 1 => format!("neighbouring {blocks}, whose {numbers} differ only in bit 0"),
        true => format!("{blocks} that are {}{unit} apart, whose {numbers} differ only in bit {top}", grouped(flipped)),
        false => format!("{blocks} whose {numbers} differ only in bits {low} and {top}"),
    }
}

impl Evidence for DifferenceParity {
    fn clause(&self) -> String {
        let Trial { pairs: count, ones, .. } = self.clearest;
        let (share, _) = percents(ones as f64 / count as f64, 0.5);
        format!(
            "in the {} of {}, {} is 1 in {share} of {}, not half",
            if self.pairing.is_arithmetic { "arithmetic difference" } else { "XOR" },
            pairs(self.pairing),
            parity(&self.bits, self.width, self.pairing.block),
            plural(count, "pair"),
        )
    }

    fn details(&self) -> Option<Value> {
        let (Pairing { block, flipped, is_arithmetic }, trial) = (self.pairing, self.clearest);
        Some(json!({
            "block": block,
            "counter_bits": Vec::from_iter(bits_of(flipped)),
            "difference": if is_arithmetic { "arithmetic" } else { "xor" },
            "bits": places(&self.bits, self.width),
            "first_block": trial.first_block,
            "pairs": trial.pairs,
            "ones": trial.ones,
        }))
    }
}

impl Evidence for NearMatches {
    fn clause(&self) -> String {
        let Self { values, bits, weight, distance, is_of_all_distances, count, expected } = *self;
        let (subject, other) = if values == 1 { ("a value", "the one") } else { ("a pair of values", "the pair") };
        let relation = match weight {
            0 => "equals".into(),
            _ => format!("differs in at most {weight} of its {bits} bits from"),
        };
        let distance = plural(distance, "value");
        let place = match is_of_all_distances {
            true => format!("one of the earlier ones that it was compared with (most often {other} {distance} back)"),
            false => format!("{other} {distance} back"),
        };
        let expected = mean_count(expected);
        format!("in {}, {subject} {relation} {place}, where {expected} are expected", plural(count, "case"))
    }
}

impl Evidence for VanishingSums {
    fn clause(&self) -> String {
        let Self { block, run, width, ref parities, zeros, .. } = *self;
        let blocks = if block == 1 { "values".into() } else { format!("blocks of {block} values") };
        let first = parity(&parities[0], width, block);
        let subject = match parities.len() as u64 - 1 {
            0 => format!("{first} is"),
            others => format!("{first} and {} of bits are", plural(others, "other choice")),
        };
        format!(
            "in the XOR of an aligned run of {} {blocks}, {subject} 0 in {} of {}, not half",
            grouped((run / block) as u64),
            grouped(zeros),
            plural(self.trials(), "case")
        )
    }

    fn details(&self) -> Option<Value> {
        let parities: Value = self.parities.iter().map(|bits| places(bits, self.width)).collect();
        let Self { block, run, start, runs, zeros, .. } = *self;
        Some(
            json!({"block": block, "run": run / block, "parities": parities, "start": start, "runs": runs, "zeros": zeros}),
        )
    }
}
