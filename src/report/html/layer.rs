//! The kinds of mark that a chart can hold.

use super::Axis;
use super::markup::{INK, ROUND, dot_path, line_path, stroke};

/// After Okabe and Ito: these stay apart for colour-blind readers.
const PALETTE: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6b6b6b"];
const BAND: &str = "#8b95a3";

/// Where the data goes in the drawing.
pub(super) struct Frame<'c> {
    pub x: &'c Axis,
    pub y: &'c Axis,
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame<'_> {
    pub(super) fn across(&self, x: f64) -> f64 {
        self.left + self.x.fraction(x) * self.width
    }

    pub(super) fn up(&self, y: f64) -> f64 {
        self.top + (1.0 - self.y.fraction(y)) * self.height
    }

    fn place(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        [self.across(x), self.up(y)]
    }
}

#[derive(Debug, Clone, Copy)]
enum Mark {
    Line,
    /// What theory expects.
    Dashes,
    Dots {
        size: f64,
    },
    /// Up from zero; the width is in the units of x.
    Bars {
        width: f64,
    },
    /// The points are its outline.
    Band,
    /// Each pair of points is joined; the thickness is in the units of y, or a hairline.
    Segments {
        thickness: Option<f64>,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct Layer {
    /// For the legend; empty to stay out of it.
    pub(super) name: String,
    mark: Mark,
    colour: &'static str,
    points: Vec<[f64; 2]>,
}

impl Layer {
    fn new(name: &str, mark: Mark, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { name: name.into(), mark, colour: PALETTE[0], points: points.into_iter().collect() }
    }

    pub(crate) fn line(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(name, Mark::Line, points)
    }

    /// A dashed black line, for what theory expects.
    pub(crate) fn exact(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { colour: INK, ..Self::new(name, Mark::Dashes, points) }
    }

    /// The more there are, the smaller they are.
    pub(crate) fn dots(name: &str, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let layer = Self::new(name, Mark::Line, points);
        Self { mark: Mark::Dots { size: dot_size(layer.points.len()) }, ..layer }
    }

    /// Each point is the middle of a bar's top. For bars side by side, shift each series along x.
    pub(crate) fn bars(name: &str, width: f64, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self::new(name, Mark::Bars { width }, points)
    }

    /// From `[x, low, high]`, in order of x.
    pub(crate) fn band(name: &str, stretch: impl IntoIterator<Item = [f64; 3]>) -> Self {
        let (lows, highs): (Vec<_>, Vec<_>) = stretch.into_iter().map(|[x, low, high]| ([x, low], [x, high])).unzip();
        Self { colour: BAND, ..Self::new(name, Mark::Band, lows.into_iter().chain(highs.into_iter().rev())) }
    }

    /// Thin lines, such as error bars, each between two points.
    pub(crate) fn segments(name: &str, ends: impl IntoIterator<Item = [[f64; 2]; 2]>) -> Self {
        Self::new(name, Mark::Segments { thickness: None }, ends.into_iter().flatten())
    }

    /// Level runs of black pixels, one unit of y tall.
    pub(crate) fn pixels(runs: impl IntoIterator<Item = [[f64; 2]; 2]>) -> Self {
        Self { colour: INK, ..Self::new("", Mark::Segments { thickness: Some(1.0) }, runs.into_iter().flatten()) }
    }

    /// Gives it the colour of the series with this index.
    pub(crate) fn series(self, index: usize) -> Self {
        Self { colour: PALETTE[index % PALETTE.len()], ..self }
    }

    /// The points that the axes must reach.
    /// Gives it a place in the legend, and a colour from outside the palette.
    #[cfg(feature = "cli")]
    pub(crate) fn shaded(self, name: &str, colour: &'static str) -> Self {
        Self { name: name.into(), colour, ..self }
    }

    pub(super) fn corners(&self) -> impl Iterator<Item = [f64; 2]> {
        self.points.iter().flat_map(|&[x, y]| match self.mark {
            Mark::Bars { width } => [[x - width / 2.0, 0.0], [x + width / 2.0, y]],
            _ => [[x, y]; 2],
        })
    }

    /// Whether this is data, `band` is a band, and some point is well clear of it.
    pub(super) fn is_far_outside(&self, band: &Self) -> bool {
        /// As a share of the band's height.
        const MARGIN: f64 = 0.1;
        if !matches!((self.mark, band.mark), (Mark::Line | Mark::Dots { .. } | Mark::Bars { .. }, Mark::Band)) {
            return false;
        }
        let (lows, highs) = band.points.split_at(band.points.len() / 2);
        self.points.iter().any(|&[x, y]| {
            let next = lows.partition_point(|low| low[0] < x);
            let beside = next.saturating_sub(1)..(next + 1).min(lows.len());
            let low = beside.clone().map(|at| lows[at][1]).fold(f64::NAN, f64::min);
            let high = beside.map(|at| highs[highs.len() - 1 - at][1]).fold(f64::NAN, f64::max);
            y < low - MARGIN * (high - low) || y > high + MARGIN * (high - low)
        })
    }

    fn fill(&self, path: &str) -> String {
        let opacity = if matches!(self.mark, Mark::Band) { 0.25 } else { 0.8 };
        format!("<path d=\"{path}\" fill=\"{}\" fill-opacity=\"{opacity}\"/>", self.colour)
    }

    fn trace(&self, path: &str) -> String {
        match self.mark {
            Mark::Dashes => stroke(path, self.colour, 1.3, "stroke-dasharray=\"5 3\""),
            _ => stroke(path, self.colour, 1.5, ROUND),
        }
    }

    pub(super) fn draw(&self, frame: &Frame) -> String {
        let shown = || self.points.iter().copied().filter(|&[x, y]| frame.x.can_show(x) && frame.y.can_show(y));
        let placed = || shown().map(|point| frame.place(point));
        match self.mark {
            Mark::Line | Mark::Dashes => self.trace(&line_path(placed())),
            Mark::Dots { size } => stroke(&dot_path(placed()), self.colour, size, ROUND),
            Mark::Band => {
                let outline = self.points.iter().filter(|point| !point[1].is_nan());
                let path = line_path(outline.map(|&point| frame.place(point)));
                self.fill(&path) + &stroke(&path, self.colour, 0.7, "")
            }
            Mark::Bars { width } => {
                let bar = |[x, y]: [f64; 2]| {
                    let ([left, top], [right, foot]) =
                        (frame.place([x - width / 2.0, y]), frame.place([x + width / 2.0, 0.0]));
                    format!("M{left:.1} {foot:.1}V{top:.1}H{right:.1}V{foot:.1}z")
                };
                self.fill(&shown().map(bar).collect::<String>())
            }
            Mark::Segments { thickness } => {
                let pairs =
                    self.points.chunks_exact(2).filter(|ends| !ends.as_flattened().iter().any(|value| value.is_nan()));
                let path: String = pairs.map(|ends| line_path(ends.iter().map(|&end| frame.place(end)))).collect();
                let width = thickness.map_or(1.2, |thickness| (frame.up(0.0) - frame.up(thickness)).abs());
                stroke(&path, self.colour, width, "")
            }
        }
    }

    /// Its sign in the legend.
    pub(super) fn swatch(&self, [x, y]: [f64; 2]) -> String {
        match self.mark {
            Mark::Dots { .. } => stroke(&dot_path([[x + 3.0, y]]), self.colour, 6.0, ROUND),
            Mark::Segments { thickness: Some(_) } => {
                stroke(&line_path([[x - 8.0, y], [x + 8.0, y]]), self.colour, 10.0, "")
            }
            Mark::Bars { .. } | Mark::Band => self.fill(&format!("M{:.1} {:.1}h16v10h-16z", x - 8.0, y - 5.0)),
            _ => self.trace(&line_path([[x - 8.0, y], [x + 8.0, y]])),
        }
    }
}

pub(super) fn dot_size(count: usize) -> f64 {
    (16.0 / (count as f64).powf(0.27)).clamp(1.3, 6.5)
}
