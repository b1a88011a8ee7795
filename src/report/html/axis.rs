//! A chart's axis: its extent and its ticks.

use crate::notation::amount::grouped;

const MOST_TICKS: f64 = 7.0;

#[derive(Debug, Clone)]
pub(crate) struct Axis {
    pub(super) label: String,
    is_log: bool,
    is_whole: bool,
    /// Names for the positions 0, 1, 2 and so on.
    categories: Vec<String>,
    /// The least and the most to show, as logarithms on a logarithmic axis.
    extent: [f64; 2],
    is_fixed: bool,
}

impl Axis {
    /// It grows to hold the data.
    pub(crate) fn linear(label: impl Into<String>) -> Self {
        let extent = [f64::INFINITY, f64::NEG_INFINITY];
        Self { label: label.into(), is_log: false, is_whole: false, categories: Vec::new(), extent, is_fixed: false }
    }

    /// Values that are not positive are left out.
    pub(crate) fn log(label: impl Into<String>) -> Self {
        Self { is_log: true, ..Self::linear(label) }
    }

    /// Ticks fall on whole numbers only.
    pub(crate) fn whole(label: impl Into<String>) -> Self {
        Self { is_whole: true, ..Self::linear(label) }
    }

    /// The first name stands at 0, the next at 1, and so on. Long names are best on the vertical axis.
    pub(crate) fn categories(label: impl Into<String>, names: impl IntoIterator<Item = String>) -> Self {
        let categories: Vec<String> = names.into_iter().collect();
        let last = categories.len() as f64 - 0.5;
        Self { categories, ..Self::linear(label) }.spanning(-0.5, last)
    }

    /// Shows exactly this stretch; data beyond it is drawn at the edge.
    pub(crate) fn spanning(self, least: f64, most: f64) -> Self {
        Self { extent: [self.scaled(least), self.scaled(most)], is_fixed: true, ..self }
    }

    pub(crate) fn including(mut self, value: f64) -> Self {
        self.include(value);
        self
    }

    fn scaled(&self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }

    pub(super) fn can_show(&self, value: f64) -> bool {
        self.scaled(value).abs() < 1e300
    }

    pub(super) fn include(&mut self, value: f64) {
        if !self.is_fixed && self.can_show(value) {
            self.extent = [self.extent[0].min(self.scaled(value)), self.extent[1].max(self.scaled(value))];
        }
    }

    /// Leaves some room around the data, but none beyond zero.
    pub(super) fn settle(&mut self) {
        let [least, most] = if self.extent[0] <= self.extent[1] { self.extent } else { [0.0, 1.0] };
        let size = least.abs().max(most.abs());
        let room = match most - least {
            span if span <= size * 1e-9 || span < 1e-300 => (size / 20.0).max(f64::from(self.is_log || size < 1e-290)),
            _ if self.is_fixed => 0.0,
            span => span / 25.0,
        };
        self.extent = [if least == 0.0 && !self.is_log { 0.0 } else { least - room }, most + room];
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let scaled = if self.is_log && value <= 0.0 { f64::NEG_INFINITY } else { self.scaled(value) };
        ((scaled - self.extent[0]) / (self.extent[1] - self.extent[0])).clamp(0.0, 1.0)
    }

    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let [least, most] = self.extent;
        if !self.categories.is_empty() {
            (0u32..).map(f64::from).zip(self.categories.iter().cloned()).collect()
        } else if !self.is_log {
            round_ticks(least, most, self.is_whole)
        } else if most - least < 1.0 {
            round_ticks(10f64.powf(least), 10f64.powf(most), false).into_iter().filter(|tick| tick.0 > 0.0).collect()
        } else if most - least < 2.0 {
            let decades = least.floor() as i32..=most as i32 + 1;
            let values = decades.flat_map(|power| [1, 2, 5].map(|digit| (digit, power)));
            let ticks =
                values.map(|(digit, power)| (f64::from(digit) * 10f64.powi(power), multiple(digit.into(), power)));
            ticks.filter(|(value, _)| (least..=most).contains(&value.log10())).collect()
        } else {
            let powers = (least.ceil() as i32..=most.floor() as i32).step_by(((most - least) / 7.0).ceil() as usize);
            powers.map(|power| (10f64.powi(power), power_of_ten(power))).collect()
        }
    }
}

/// Ticks at multiples of 1, 2 or 5 times a power of ten.
fn round_ticks(least: f64, most: f64, whole: bool) -> Vec<(f64, String)> {
    let rough = ((most - least) / MOST_TICKS).max(f64::from(whole));
    let power = rough.log10().floor() as i32;
    let digit = [1, 2, 5].into_iter().find(|&digit| digit as f64 * 10f64.powi(power) >= rough * 0.999);
    let (digit, power) = digit.map_or((1, power + 1), |digit| (digit, power));
    let step = digit as f64 * 10f64.powi(power);
    let counts = (least / step - 1e-6).ceil() as i64..=(most / step + 1e-6).floor() as i64;
    counts.map(|count| (count as f64 * step, multiple(count * digit, power))).collect()
}

/// `count` times 10^`power`, written exactly.
fn multiple(count: i64, power: i32) -> String {
    let sign = if count < 0 { "−" } else { "" };
    let size = count.unsigned_abs();
    match power {
        _ if count == 0 => "0".into(),
        0..=6 => format!("{sign}{}", grouped(u128::from(size) * 10u128.pow(power as u32))),
        -5..0 => format!("{sign}{:.*}", -power as usize, size as f64 * 10f64.powi(power)),
        _ => format!("{sign}{size}e{power}"),
    }
}

fn power_of_ten(power: i32) -> String {
    let raised =
        |digit: char| digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    "10".chars().chain(power.to_string().chars().map(raised)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, least: f64, most: f64) -> String {
        let mut axis = axis.including(least).including(most);
        axis.settle();
        axis.ticks().into_iter().map(|(_, label)| label).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_at_any_scale() {
        assert_eq!(labels(Axis::linear(""), 0.0, 1.0), "0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(Axis::linear(""), -2100.0, 2100.0), "−2,000 −1,000 0 1,000 2,000");
        assert_eq!(labels(Axis::whole(""), 1.0, 3.0), "1 2 3");
        assert_eq!(labels(Axis::log(""), 1e-2, 10.0), "10⁻² 10⁻¹ 10⁰ 10¹");
        assert_eq!(labels(Axis::log(""), 0.4, 6.0), "0.5 1 2 5");
    }

    #[test]
    fn an_axis_without_a_spread_still_has_ticks() {
        for value in [0.0, 5.0, -1e200, 1e-320, f64::NAN, f64::INFINITY] {
            for axis in [Axis::linear(""), Axis::log("")] {
                assert!((2..12).contains(&labels(axis, value, value).split(' ').count()), "{value}");
            }
        }
    }
}
