//! Dots on stalks from a level line, with the band of chance around it.

use super::{Axis, Chance, Chart, Layer};

pub(super) fn level_band([from, to]: [f64; 2], [low, high]: [f64; 2]) -> Layer {
    Layer::band(Chance::NAME, [[from, low, high], [to, low, high]])
}

pub(super) struct Stalks<'h> {
    /// Where the first stands. The rest follow a unit apart.
    pub first: f64,
    pub heights: &'h [f64],
    pub level: f64,
    pub limits: [f64; 2],
}

impl Stalks<'_> {
    pub(super) fn chart(&self, x: Axis, y: Axis) -> Chart {
        let &Self { first, heights, level, limits: [low, high] } = self;
        let points = || heights.iter().enumerate().map(|(index, &height)| [first + index as f64, height]);
        let ends = [first - 0.7, first + heights.len() as f64 - 0.3];
        let strays: Vec<[f64; 2]> = points().filter(|[_, height]| !(low..=high).contains(height)).collect();
        let room = (high - low) / 8.0;
        Chart::new(x.spanning(ends[0], ends[1]), y.including(low - room).including(high + room)).with([
            level_band(ends, self.limits),
            Layer::exact("expected", ends.map(|x| [x, level])),
            Layer::segments("", points().map(|[x, y]| [[x, level], [x, y]])),
            Layer::dots("", points()),
            Layer::dots(if strays.is_empty() { "" } else { "outside" }, strays).series(1),
        ])
    }
}
