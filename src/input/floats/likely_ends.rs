//! The interval to advise for floats that are spread evenly, but not from 0 to 1.

use std::f64::consts::{FRAC_PI_2, LN_10};

use super::precision::Precision;
use crate::input::candidates::{Candidate, likeliest};

/// The flag for the simplest ends that the values come close to.
pub(super) fn flag(values: &[f64], least: f64, most: f64) -> String {
    let precision = Precision::of(values, least.abs().max(most.abs()), false);
    // A few values may be all the same, or further apart than a double can say.
    let width = if least < most { (most - least).min(f64::MAX) } else { most.abs().max(1.0) };
    let search = Search {
        width,
        density: values.len() as f64 / width,
        rounding: precision.decimals.map_or(precision.storage.spacing(width), |decimals| 0.5 / decimals.scale),
    };
    format!("--range {}..{}", 0.0 - search.end_above(-least), search.end_above(most) + 0.0)
}

struct Search {
    width: f64,
    /// Values to a unit.
    density: f64,
    /// How far past an end a value may have been rounded.
    rounding: f64,
}

impl Search {
    fn end_above(&self, extreme: f64) -> f64 {
        /// As rare, in nats, as an end with two digits.
        const ANGLE: f64 = 2.0 * LN_10;
        const MOST_DIGITS: i32 = 12;
        let fit = |end: f64| -self.density * (end - extreme - self.rounding).max(0.0);
        let coarsest = -self.width.log10().ceil() as i32;
        let round = (0..MOST_DIGITS).map(|digits| {
            let (places, scale) = (coarsest + digits, 10f64.powi((coarsest + digits).abs()));
            let end = if places < 0 { (extreme / scale).ceil() * scale } else { (extreme * scale).ceil() / scale };
            Candidate::new(end, fit(end) - f64::from(digits) * LN_10)
        });
        let angle = ((extreme - self.rounding) / FRAC_PI_2).ceil() * FRAC_PI_2;
        let angle = (angle.abs() < 7.0).then(|| Candidate::new(angle, fit(angle) - ANGLE));
        likeliest(round.chain(angle)).map_or(extreme, |best| best.reading)
    }
}
