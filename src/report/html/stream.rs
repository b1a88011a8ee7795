//! Plots of the first values of a stream.

use realfft::RealFftPlanner;

use super::{Axis, Chance, Chart, Figure, Layer, cube};
use crate::apps::Moments;
use crate::notation::amount::grouped;
use crate::source::{Block, Range};

/// Below this, bands that rest on the normal distribution mean little.
const LEAST_FOR_CORRELATION: usize = 64;

pub(super) struct Sample {
    range: Range,
    offsets: Vec<u64>,
    words: Vec<u64>,
    uniforms: Vec<f64>,
}

fn unit(label: &str) -> Axis {
    Axis::linear(label).spanning(0.0, 1.0)
}

fn level_band([from, to]: [f64; 2], [low, high]: [f64; 2]) -> Layer {
    Layer::band(Chance::NAME, [[from, low, high], [to, low, high]])
}

/// Dots on stalks from a level line, with the band around it. The first stands at `first`, and the rest follow.
fn stalks(label: &str, y: Axis, first: u32, values: &[f64], level: f64, limits: [f64; 2]) -> Chart {
    let points = || (first..).zip(values).map(|(x, &y)| [f64::from(x), y]);
    let ends = [f64::from(first) - 0.7, f64::from(first) + values.len() as f64 - 0.3];
    let stray = points().filter(|[_, y]| !(limits[0]..=limits[1]).contains(y)).collect::<Vec<_>>();
    let room = (limits[1] - limits[0]) / 8.0;
    Chart::new(Axis::whole(label).spanning(ends[0], ends[1]), y.including(limits[0] - room).including(limits[1] + room))
        .with([
            level_band(ends, limits),
            Layer::exact("expected", ends.map(|x| [x, level])),
            Layer::segments("", points().map(|[x, y]| [[x, level], [x, y]])),
            Layer::dots("", points()),
            Layer::dots(if stray.is_empty() { "" } else { "outside" }, stray).series(1),
        ])
}

impl Sample {
    /// `None` if there is too little to plot.
    pub(super) fn of(blocks: &[Block]) -> Option<Self> {
        let sample = Self {
            range: blocks.first()?.range(),
            offsets: blocks.iter().flat_map(|block| block.offsets().iter()).collect(),
            words: blocks.iter().flat_map(|block| block.words().iter()).collect(),
            uniforms: blocks.iter().flat_map(Block::uniforms).copied().collect(),
        };
        (sample.len() >= 3).then_some(sample)
    }

    pub(super) fn len(&self) -> usize {
        self.uniforms.len()
    }

    pub(super) fn figures(&self) -> Vec<Figure> {
        let mut figures = vec![self.pairs(), cube::figure(&self.uniforms), self.bitmap()];
        figures.extend([self.histogram(), self.sequence(), self.bit_bias()]);
        if let Some(standard) = self.standardised().filter(|_| self.len() >= LEAST_FOR_CORRELATION) {
            figures.extend([autocorrelation(&standard), spectrum(&standard)]);
        }
        figures
    }

    /// `None` if the values never change.
    fn standardised(&self) -> Option<Vec<f64>> {
        let moments: Moments = self.uniforms.iter().copied().collect();
        let (mean, deviation) = (moments.mean(), moments.variance().sqrt());
        (deviation > 0.0).then(|| self.uniforms.iter().map(|u| (u - mean) / deviation).collect())
    }

    /// Bins hold whole values, equally many if that can be, and each is held against its own share of the range.
    fn histogram(&self) -> Figure {
        let span = self.range.span();
        let by_value = span <= 128 && self.range.low().abs() < 1_000_000;
        let most = (self.len().isqrt() as u128).clamp(4, 50).min(span);
        let bins =
            if by_value { span } else { (most / 2..=most).rfind(|bins| span.is_multiple_of(*bins)).unwrap_or(most) };
        let mut counts = vec![0u32; bins as usize];
        for &offset in &self.offsets {
            counts[(u128::from(offset) * bins / span) as usize] += 1;
        }
        let (start, width) = if by_value { (self.range.low() as f64 - 0.5, 1.0) } else { (0.0, 1.0 / bins as f64) };
        let edge = |bin: u128| start + bin as f64 * width;
        let band = (0..bins).flat_map(|bin| {
            let values = ((bin + 1) * span).div_ceil(bins) - (bin * span).div_ceil(bins);
            let [low, high] = Chance::for_all(counts.len()).binomial(self.len() as u64, values as f64 / span as f64);
            [[edge(bin), low, high], [edge(bin + 1), low, high]]
        });
        let tops = (0..).zip(&counts).map(|(bin, &count)| [edge(bin) + width / 2.0, f64::from(count)]);
        let x = if by_value { Axis::whole("value") } else { Axis::linear("value, scaled to 0–1") };
        Chart::new(x.spanning(start, edge(bins)), Axis::whole("count").including(1.2 * self.len() as f64 / bins as f64))
            .with([Layer::bars("observed", 0.82 * width, tops).series(5), Layer::band(Chance::NAME, band)])
            .figure(
                "histogram",
                "Histogram",
                "Every bar should end inside the band. Bars that are all exactly level are a flaw too.",
            )
    }

    fn sequence(&self) -> Figure {
        let points = (1..=1000u32).zip(&self.uniforms).map(|(index, &u)| [f64::from(index), u]);
        Chart::new(Axis::whole("index i").including(0.0), unit("u(i)")).with([Layer::dots("", points)]).figure(
            "sequence",
            "Values against index",
            "The first values in order. Look for a trend, a pattern that repeats, or a collapse to one value.",
        )
    }

    fn pairs(&self) -> Figure {
        let points: Vec<[f64; 2]> = self.uniforms.windows(2).take(10_000).map(|u| [u[0], u[1]]).collect();
        let caption = format!(
            "{} values, each against the next. They should fill the square; lines or gaps mean that one value foretells the next.",
            grouped(points.len() as u64)
        );
        Chart::new(unit("u(i)"), unit("u(i+1)"))
            .aspect(1.0)
            .with([Layer::dots("", points)])
            .figure("pairs", "Pairs", caption)
    }

    /// A row holds whole values, so that a faulty bit makes a column.
    fn bitmap(&self) -> Figure {
        let width = self.range.width() as usize;
        let side = (self.len() * width).isqrt().min(128);
        let per_row = (side / width).max(1);
        let rows: Vec<&[u64]> = self.words.chunks_exact(per_row).take(per_row * width).collect();
        let mut runs = Vec::new();
        for (row, words) in rows.iter().enumerate() {
            let bits: Vec<u64> =
                words.iter().flat_map(|word| (0..width).rev().map(move |bit| word >> bit & 1)).collect();
            let mut column = 0;
            for run in bits.chunk_by(u64::eq) {
                if run[0] == 1 {
                    runs.push([column, column + run.len()].map(|x| [x as f64, row as f64 + 0.5]));
                }
                column += run.len();
            }
        }
        let x = Axis::whole("bit in the row, high bits first").spanning(0.0, (per_row * width) as f64);
        let caption = format!(
            "Ones are black, {per_row} values of {width} bits to a row. It should look like static; stripes betray weak bits."
        );
        Chart::new(x, Axis::whole("row").spanning(0.0, rows.len() as f64))
            .aspect(1.0)
            .with([Layer::pixels(runs)])
            .figure("bitmap", "Bitmap", caption)
    }

    fn bit_bias(&self) -> Figure {
        let percent = |ones: f64| 100.0 * ones / self.len() as f64;
        let ones = |bit| self.words.iter().map(|word| word >> bit & 1).sum::<u64>() as f64;
        let shares: Vec<f64> = (0..self.range.width()).map(ones).map(percent).collect();
        let limits = Chance::for_all(shares.len()).binomial(self.len() as u64, 0.5).map(percent);
        let made_fair = self
            .range
            .exact_bits()
            .map_or(" The range is not a power of two, so it was first evened out to one.", |_| "");
        stalks("bit (0 is the lowest)", Axis::linear("ones (%)"), 0, &shares, 50.0, limits).figure(
            "bit-bias",
            "Bias by bit",
            format!("How often each bit is 1. A dot far outside the band is a biased or stuck bit.{made_fair}"),
        )
    }
}

fn autocorrelation(standard: &[f64]) -> Figure {
    let count = standard.len() as f64;
    let at_lag = |lag| standard.iter().zip(&standard[lag..]).map(|(a, b)| a * b).sum::<f64>() / count;
    let correlations: Vec<f64> = (1..=(standard.len() / 4).min(50)).map(at_lag).collect();
    let limit = Chance::for_all(correlations.len()).normal() / count.sqrt();
    stalks("lag", Axis::linear("correlation"), 1, &correlations, 0.0, [-limit, limit]).figure(
        "autocorrelation",
        "Autocorrelation",
        "How each value goes with the one that many steps later. Every dot should lie inside the band.",
    )
}

/// Bartlett's method: the mean periodogram of consecutive stretches.
fn spectrum(standard: &[f64]) -> Figure {
    let length = 1 << (standard.len() / 4).ilog2().min(10);
    let (transform, stretches) = (RealFftPlanner::new().plan_fft_forward(length), standard.len() / length);
    let (mut terms, mut powers) = (transform.make_output_vec(), vec![0.0; length / 2 - 1]);
    for stretch in standard.chunks_exact(length) {
        transform.process(&mut stretch.to_vec(), &mut terms).expect("the lengths are the planned ones");
        for (power, term) in powers.iter_mut().zip(&terms[1..]) {
            *power += term.norm_sqr() / (length * stretches) as f64;
        }
    }
    let [low, high] = Chance::for_all(powers.len()).mean_square(2 * stretches as u64);
    // A pure tone leaves the other frequencies nothing but rounding errors.
    let points = (1u32..).zip(powers).map(|(cycles, power)| [f64::from(cycles) / length as f64, power.max(1e-6)]);
    let y = Axis::log("power (white noise is 1)").including(low / 1.1).including(high * 1.1);
    Chart::new(Axis::linear("frequency (cycles per value)").spanning(0.0, 0.5), y)
        .with([level_band([0.0, 0.5], [low, high]), Layer::line("observed", points)])
        .figure(
            "spectrum",
            "Spectrum",
            "It should be flat. A spike is a periodic signal, and a tilt is drift or smoothing.",
        )
}
