//! Two axes, layers of data, and a legend.
//!
//! `plotters` would replace little of this. Its SVG has an element for each dot, at whole pixels, and a page has tens
//! of thousands of dots; the bands of chance and the cube that turns would still be ours.

use super::layer::{Frame, Layer};
use super::markup::{INK, WIDTH, escape, stroke, svg, text};
use super::{Axis, Figure};

/// The mean width of a character, for laying out text that only the viewer can measure.
const LETTER: f64 = 6.6;
const LINE: f64 = 18.0;
const LONGEST_LABEL: usize = 28;

#[derive(Debug, Clone)]
pub(crate) struct Chart {
    x: Axis,
    y: Axis,
    layers: Vec<Layer>,
    /// The height of the data's frame over its width.
    aspect: f64,
}

fn shortened(label: &str) -> String {
    match label.char_indices().nth(LONGEST_LABEL) {
        Some((end, _)) => format!("{}…", &label[..end]),
        None => label.into(),
    }
}

fn width_of(label: &str) -> f64 {
    label.chars().count() as f64 * LETTER
}

impl Chart {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, layers: Vec::new(), aspect: 0.6 }
    }

    pub(crate) fn aspect(self, aspect: f64) -> Self {
        Self { aspect, ..self }
    }

    /// Later layers are drawn over earlier ones.
    pub(crate) fn with(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        for layer in layers {
            for [x, y] in layer.corners() {
                self.x.include(x);
                self.y.include(y);
            }
            self.layers.push(layer);
        }
        self
    }

    /// `name` is for the file, and `caption` says how to read the plot.
    pub(crate) fn figure(
        mut self,
        name: impl Into<String>,
        title: impl Into<String>,
        caption: impl Into<String>,
    ) -> Figure {
        self.x.settle();
        self.y.settle();
        let widest_tick = self.y.ticks().iter().map(|(_, label)| width_of(&shortened(label))).fold(0.0, f64::max);
        let left = (widest_tick + 34.0).max(64.0).round();
        let (legend, top) = self.legend(left);
        let width = WIDTH - left - 20.0;
        let frame = Frame { x: &self.x, y: &self.y, left, top, width, height: (width * self.aspect).round() };
        let layers: String = self.layers.iter().map(|layer| layer.draw(&frame)).collect();
        let (grid, axes) = axes(&frame);
        let title = title.into();
        let svg = svg(&title, top + frame.height + 46.0, &[grid, layers, axes, legend].concat());
        Figure { name: name.into(), title, caption: caption.into(), svg, is_telling: self.leaves_its_band() }
    }

    fn leaves_its_band(&self) -> bool {
        self.layers.iter().any(|band| self.layers.iter().any(|data| data.is_far_outside(band)))
    }

    /// The legend, and where it ends.
    fn legend(&self, left: f64) -> (String, f64) {
        let (mut legend, mut x, mut y) = (String::new(), left, LINE - 4.0);
        for layer in self.layers.iter().filter(|layer| !layer.name.is_empty()) {
            let name = shortened(&layer.name);
            if x > left && x + 22.0 + width_of(&name) > WIDTH {
                x = left;
                y += LINE;
            }
            legend += &layer.swatch([x + 8.0, y - 4.5]);
            legend += &text([x + 22.0, y], "start", &name);
            x += 38.0 + width_of(&name);
        }
        (legend, y + 10.0)
    }
}

/// The grid to go under the data, and the axes to go over it.
fn axes(frame: &Frame) -> (String, String) {
    let &Frame { left, top, width, height, .. } = frame;
    let (bottom, mut grid, mut labels) = (top + height, String::new(), String::new());
    let mut lines = format!("M{left} {top}h{width}v{height}h-{width}z");
    let mut free_from = f64::MIN;
    for (value, label) in frame.x.ticks() {
        let (x, label) = (frame.across(value), shortened(&label));
        lines += &format!("M{x:.1} {bottom}v4");
        let centre = x.min(WIDTH - width_of(&label) / 2.0 - 2.0);
        if centre - width_of(&label) / 2.0 > free_from {
            labels += &text([centre, bottom + LINE], "middle", &label);
            free_from = centre + width_of(&label) / 2.0 + 4.0;
        }
    }
    for (value, label) in frame.y.ticks() {
        let y = frame.up(value);
        grid += &format!("M{left} {y:.1}h{width}");
        lines += &format!("M{left} {y:.1}h-4");
        labels += &text([left - 7.0, y + 4.5], "end", &shortened(&label));
    }
    labels += &text([left + width / 2.0, bottom + 38.0], "middle", &frame.x.label);
    labels += &format!(
        "<text transform=\"translate(14 {:.1}) rotate(-90)\" text-anchor=\"middle\">{}</text>",
        top + height / 2.0,
        escape(&frame.y.label)
    );
    (stroke(&grid, "#eceef1", 1.0, ""), stroke(&lines, INK, 0.8, "") + &labels)
}
