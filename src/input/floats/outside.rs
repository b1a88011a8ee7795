//! Floats that are plainly not on their interval: the one place where such input ends, with advice.

use super::interval::Interval;
use super::likely_ends;
use crate::error::{Result, bail};
use crate::input::candidates::{Advice, advising};
use crate::input::sample::Sample;
use crate::input::variates;
use crate::variates::is_plainly_not_uniform;

/// A stray value is refused when its turn comes. Many mean that these are not uniforms at all.
pub(super) fn refuse_other_distributions(sample: &Sample, values: &[f64], interval: Interval) -> Result<()> {
    let mut outside = sample.numbers.iter().filter(|(number, _)| !interval.contains(number.float()));
    let (Some((first, place)), others) = (outside.next(), outside.count()) else { return Ok(()) };
    if others <= values.len() / 200 {
        return Ok(());
    }
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let share_within = |from: f64, to: f64| {
        let part = least + from * (most - least)..=least + to * (most - least);
        values.iter().filter(|value| part.contains(value)).count() as f64 / values.len() as f64
    };
    let margin = 0.02 + 1.5 / (values.len() as f64).sqrt();
    let bunch = |how: &str| {
        let advice = Advice::new("they are variates", "--dist with their distribution");
        variates::likeness(values).unwrap_or_else(|| advising(format!("They bunch {how}"), [advice]))
    };
    let advice = if share_within(0.25, 0.75) > 0.5 + margin {
        bunch("in the middle, as normal variates do")
    } else if (share_within(0.0, 0.5) - 0.5).abs() > margin {
        bunch("at one end, as exponential variates do")
    } else if is_plainly_not_uniform(values) {
        bunch("in places")
    } else {
        format!("If they are uniform on another interval, add {}", likely_ends::flag(values, least, most))
    };
    let Interval { low, high } = interval;
    bail!(
        "{place}: {first} is outside the range [{low}, {high}]. The values run from {least:.4} to {most:.4}, so they \
         are not uniform on it. {advice}"
    )
}
