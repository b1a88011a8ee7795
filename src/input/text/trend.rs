//! Tells row numbers, offsets and times from data, by the order of their values.

use super::token::{self, Comma, Notation};

/// A sound source is in order for this many steps once in 12! = 479 million times.
const LEAST_STEPS: u64 = 11;
const NAMES: &str = "index idx i n id no nr row line seq step trial sample draw offset addr address cycle tick t \
    time timestamp ts date day year epoch elapsed ms us ns millis micros";

#[derive(Debug, Clone, Copy, Default)]
struct Steps {
    last: Option<f64>,
    up: u64,
    down: u64,
    level: u64,
    by_one: u64,
}

impl Steps {
    fn push(&mut self, value: f64) {
        let Some(last) = self.last.replace(value) else { return };
        self.up += u64::from(value > last);
        self.down += u64::from(value < last);
        self.level += u64::from(value == last);
        self.by_one += u64::from((value - last).abs() == 1.0);
    }

    fn count(&self) -> u64 {
        self.up + self.down + self.level
    }

    fn is_orderly(&self) -> bool {
        let (with, against) = (self.up.max(self.down), self.up.min(self.down));
        let counts = self.count() >= 3 && 5 * self.by_one.min(with) >= 4 * self.count();
        counts || with >= LEAST_STEPS && against == 0
    }
}

/// The order of the cells of one column.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Trend {
    decimal: Steps,
    /// Offsets count in hex.
    hex: Steps,
}

impl Trend {
    pub(super) fn of<'t>(cells: impl IntoIterator<Item = &'t [u8]>, comma: Comma) -> Self {
        let mut trend = Self::default();
        cells.into_iter().for_each(|cell| trend.push(cell, comma));
        trend
    }

    pub(super) fn push(&mut self, cell: &[u8], comma: Comma) {
        for (steps, notation) in [(&mut self.decimal, Notation::Decimal), (&mut self.hex, Notation::Radix(16))] {
            if let Some(number) = token::parse(cell, notation, comma) {
                steps.push(number.float());
            }
        }
    }

    /// In the notation that more of the cells have.
    fn steps(&self) -> &Steps {
        if self.hex.count() > self.decimal.count() { &self.hex } else { &self.decimal }
    }

    /// Under a name such as `time`, any order will do, since a clock can stand still for many rows.
    pub(super) fn is_index(&self, name: &str) -> bool {
        let steps = self.steps();
        steps.is_orderly() || steps.count() > 0 && steps.down == 0 && is_index_name(name)
    }

    pub(super) fn is_constant(&self) -> bool {
        let steps = self.steps();
        steps.level > 0 && steps.level == steps.count()
    }
}

pub(super) fn is_index_name(name: &str) -> bool {
    let first_word = name.split(|letter: char| !letter.is_alphanumeric()).find(|word| !word.is_empty());
    first_word.is_some_and(|word| NAMES.split(' ').any(|known| word.eq_ignore_ascii_case(known)))
}
