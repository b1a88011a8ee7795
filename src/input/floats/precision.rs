//! How finely floats were stored or printed, judged from the values alone.

/// With more decimals than this, a double is as good as exact.
const MOST_DECIMALS: i32 = 15;
/// Enough values to count digits on.
const EXAMINED: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::input) enum Precision {
    Double,
    /// Each value stands for the nearest `f32`.
    Single,
    Decimals(Decimals),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::input) struct Decimals {
    pub places: i32,
    /// Half of the last place.
    half: f64,
    /// With a fixed number of significant digits, values below this size have more places.
    finer_below: f64,
}

/// The decimal places in the shortest form that reads back as the value.
fn places(value: f64) -> i32 {
    let text = format!("{:e}", value.abs());
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (digits.len().saturating_sub(2) as i32 - exponent.parse::<i32>().unwrap_or(0)).max(0)
}

impl Precision {
    /// Of values whose size is at most `largest`. With `as_written`, not even a rare extra digit is rounded away.
    pub(in crate::input) fn of(values: &[f64], largest: f64, as_written: bool) -> Self {
        let values = &values[..values.len().min(EXAMINED)];
        // Significant digits and fixed places look alike in the top decade.
        let top_decade = 10f64.powf(largest.log10().ceil() - 1.0);
        let places_of = |in_top: bool| {
            let chosen = values.iter().filter(|value| (value.abs() >= top_decade) == in_top);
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
        let decimals = Decimals { places, half: 0.5 * 10f64.powi(-places), finer_below };
        let digits = places + top_decade.log10().round() as i32 + 1;
        if digits > 7 && decimals.could_be_singles(values) {
            Self::Single
        } else if digits > MOST_DECIMALS {
            Self::Double
        } else {
            Self::Decimals(decimals)
        }
    }

    /// The value meant, and how far from it the source's own value may have been.
    #[inline]
    pub(in crate::input) fn restore(self, value: f64) -> (f64, f64) {
        match self {
            Self::Double => (value, 0.5e-16),
            Self::Single => (f64::from(value as f32), value.abs() * f64::from(f32::EPSILON)),
            Self::Decimals(decimals) => (value, decimals.half_place(value)),
        }
    }
}

impl Decimals {
    #[inline]
    fn half_place(self, value: f64) -> f64 {
        let (mut half, mut bound) = (self.half, self.finer_below);
        while value.abs() < bound && half > 1e-20 {
            (half, bound) = (half / 10.0, bound / 10.0);
        }
        half
    }

    /// Widened, printed in the shortest form, or printed with these places.
    fn could_be_singles(self, values: &[f64]) -> bool {
        let all = |fits: &dyn Fn(f64, f32) -> bool| values.iter().all(|&value| fits(value, value as f32));
        all(&|value, single| (f64::from(single) - value).abs() <= self.half_place(value) * 1.001 + value.abs() * 1e-15)
            || all(&|value, single| single.to_string().parse() == Ok(value))
    }
}
