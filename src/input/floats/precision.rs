//! How finely floats were stored and printed, judged from the values alone.

use std::collections::HashSet;

use super::rounding::{Cell, Rounding, whole};
use super::storage::Storage;

/// With more significant digits than this, a double is as good as exact.
const MOST_DIGITS: i32 = 15;
/// Enough values to count digits on.
const EXAMINED: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Precision {
    /// The narrowest type that plainly held the values.
    pub storage: Storage,
    /// `None` if printing lost nothing.
    pub decimals: Option<Decimals>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Decimals {
    pub places: i32,
    /// Ten to that power.
    pub scale: f64,
    /// With a fixed number of significant digits, values below this size have more places. Otherwise 0.
    pub finer_below: f64,
}

/// The decimal places in the shortest form that reads back as the value.
fn places(value: f64) -> i32 {
    let text = format!("{:e}", value.abs());
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.len().saturating_sub(2) as i32 - exponent.parse::<i32>().unwrap_or(0)).max(0)
}

impl Precision {
    /// Of values whose size is at most `largest`. With `as_written`, not even a rare extra digit is rounded away.
    pub(super) fn of(values: &[f64], largest: f64, as_written: bool) -> Self {
        // Spread out, so that a stuck start does not decide.
        let values: Vec<f64> = values.iter().copied().step_by(values.len().div_ceil(EXAMINED).max(1)).collect();
        // Significant digits and fixed places look alike in the top decade.
        let decade = largest.log10().ceil() as i32 - 1;
        let decimals = Decimals::of(&values, 10f64.powi(decade), as_written);
        let digits = decimals.places + decade + 1;
        let printed = Some(decimals).filter(|_| digits <= MOST_DIGITS);

        // Each type shows only in more digits than it can always keep.
        let shown = [(Storage::Brain, 4), (Storage::Half, 4), (Storage::Single, 8)].into_iter();
        let is_asked = |storage: Storage| storage == Storage::Single || !as_written && values.len() >= 16;
        for (storage, needed) in shown.filter(|&(storage, needed)| digits >= needed && is_asked(storage)) {
            let all = |fits: fn(f64, Storage) -> bool| values.iter().all(|&value| fits(value, storage));
            if all(|value, storage| storage.nearest(value) == value) || all(is_shortest_form) && are_varied(&values) {
                return Self { storage, decimals: None };
            }
            let has_spare_digit = storage == Storage::Single || digits > needed;
            if has_spare_digit && all(has_digits_of) && (digits > needed + 1 || are_varied(&values)) {
                return Self { storage, decimals: printed };
            }
        }
        Self { storage: Storage::Double, decimals: printed }
    }

    pub(super) fn is_plain_double(self) -> bool {
        self == Self { storage: Storage::Double, decimals: None }
    }
}

/// A few different decimals may all be close to stored numbers by chance.
fn are_varied(values: &[f64]) -> bool {
    let distinct: HashSet<u64> = values.iter().map(|value| value.to_bits()).collect();
    distinct.len() > 64.min(values.len() * 9 / 10)
}

/// Whether the value is a stored number, as far as its own digits go.
fn has_digits_of(value: f64, storage: Storage) -> bool {
    (storage.nearest(value) - value).abs() <= 10f64.powi(-places(value)) + value.abs() * 1e-15
}

/// Whether the value has just the digits that tell a stored number from its neighbours.
fn is_shortest_form(value: f64, storage: Storage) -> bool {
    if storage == Storage::Single {
        return (value as f32).to_string().parse() == Ok(value);
    }
    let (stored, scale) = (storage.nearest(value), 10f64.powi(places(value)));
    let shorter = (stored * scale / 10.0).round() / (scale / 10.0);
    (stored - value).abs() * scale < 0.501 && (scale == 1.0 || storage.nearest(shorter) != stored)
}

impl Decimals {
    fn of(values: &[f64], top_decade: f64, as_written: bool) -> Self {
        let places_of = |in_top: bool| {
            let chosen = values.iter().filter(|&&value| value != 0.0 && (value.abs() >= top_decade) == in_top);
            let mut counts: Vec<i32> = chosen.map(|&value| places(value)).collect();
            counts.sort_unstable();
            counts
        };
        let (top, lower) = (places_of(true), places_of(false));
        let typical = |counts: &[i32]| counts.get(counts.len() * 9 / 10).copied();
        let most = |counts: &[i32]| counts.last().copied().unwrap_or(0);
        let places = match typical(&top).or(typical(&lower)).unwrap_or(0) {
            // Tiny values with a few significant digits would stretch the grid far beyond what the rest have.
            _ if as_written => most(&top).max(most(&lower).min(if top.is_empty() { i32::MAX } else { 6 })),
            places => places,
        };
        let finer_below = if typical(&lower).is_some_and(|lower| lower > places) { top_decade } else { 0.0 };
        Self { places, scale: 10f64.powi(places), finer_below }
    }

    /// The least whole number with all the significant digits, such as 100 for three. With fixed places, 0.
    #[inline]
    fn least_digits(self) -> f64 {
        whole(self.finer_below * self.scale)
    }

    /// Ten to the power of this value's places.
    #[inline]
    pub(super) fn scale_at(self, value: f64) -> f64 {
        const LARGEST_EXACT: f64 = 1e22;
        let mut scale = self.scale;
        while value.abs() * scale < self.least_digits() - 0.05 && scale < LARGEST_EXACT {
            scale *= 10.0;
        }
        scale
    }

    /// Whether `number` could have been printed as `value`, rounded or cut.
    pub(super) fn could_print(self, number: f64, value: f64) -> bool {
        (number - value).abs() <= self.scale_at(value).recip() + value.abs() * 1e-15
    }

    /// The numbers that are printed as this value.
    #[inline]
    pub(super) fn cell(self, value: f64, rounding: Rounding) -> Cell {
        let scale = self.scale_at(value);
        let digits = whole(value * scale);
        // Just below 0.1, there is one more place than just above.
        let finer = |is_finer: bool| if is_finer && digits.abs() == self.least_digits() { 10.0 } else { 1.0 };
        let (below, above) = (finer(digits > 0.0), finer(digits < 0.0));
        Cell {
            lower: rounding.edge_after(digits * below - 1.0, scale * below),
            upper: rounding.edge_after(digits * above, scale * above),
        }
    }
}
