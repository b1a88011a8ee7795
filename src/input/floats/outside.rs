//! Floats that are plainly not on their interval: the one place where such input ends, with advice.

use std::collections::HashSet;

use super::interval::Interval;
use super::likely_ends;
use crate::error::{Result, bail};
use crate::input::candidates::{Advice, advising, ask};
use crate::input::sample::Sample;
use crate::input::{InputOptions, variates};
use crate::variates::is_plainly_not_uniform;

/// A stray value is refused when its turn comes. Many mean that these are not uniforms at all.
pub(super) fn refuse_other_distributions(
    sample: &Sample,
    values: &[f64],
    interval: Interval,
    options: &InputOptions,
) -> Result<()> {
    let mut outside = sample.numbers.iter().filter(|(number, _)| !interval.contains(number.float()));
    let (Some((first, place)), others) = (outside.next(), outside.count()) else { return Ok(()) };
    if others <= values.len() / 200 {
        return Ok(());
    }
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    let most = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let Interval { low, high } = interval;
    let fact =
        format!("{place}: {first} is outside the range [{low}, {high}]. The values run from {least:.4} to {most:.4}");
    // Values that are taken as written need not be uniform, and their commands have no --dist.
    if options.verbatim {
        let readings = Advice::new("they are readings", "--range with the ends of their scale");
        let words = Advice::new("the bytes are integers and not floats", "--format with their type, such as u16");
        let is_guess = place.line.is_none() && options.format.is_none();
        return Err(ask(fact, [readings].into_iter().chain(is_guess.then_some(words))));
    }
    let share_within = |from: f64, to: f64| {
        let part = least + from * (most - least)..=least + to * (most - least);
        values.iter().filter(|value| part.contains(value)).count() as f64 / values.len() as f64
    };
    // On a few steps, such as 1, 1.5 and 2, a part of the interval may hold one more than its share.
    let steps = values.iter().take(1000).map(|value| value.to_bits()).collect::<HashSet<_>>().len();
    let margin = 0.02 + 1.5 / (values.len() as f64).sqrt() + 1.0 / steps as f64;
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
    bail!("{fact}, so they are not uniform on it. {advice}")
}
