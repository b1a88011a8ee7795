//! The four plots of a capture.

use super::tables::Series;
use crate::entropy::{Assessment, Luck, Samples, profile};
use crate::notation::amount::grouped;
use crate::report::html::{Axis, Chart, Figure, Layer};

const ENTROPY: &str = "min-entropy, bits per sample";

pub(super) fn all(assessment: &Assessment) -> Vec<Figure> {
    let samples = &assessment.samples;
    vec![histogram(samples), estimators(assessment), along(assessment), autocorrelation(samples)]
}

fn histogram(samples: &Samples) -> Figure {
    let counts = samples.counts();
    let (even, last) = (samples.len() as f64 / counts.len() as f64, counts.len() as f64 - 0.5);
    let width = if counts.len() > 32 { 1.0 } else { 0.8 };
    let bars = Layer::bars("", width, (0..).zip(counts).map(|(value, count)| [f64::from(value), count as f64]));
    Chart::new(Axis::whole("value").spanning(-0.5, last), Axis::whole("samples"))
        .with([bars, Layer::exact("if uniform", [[-0.5, even], [last, even]])])
        .figure("histogram", "Histogram", "Raw noise need not be uniform. The tallest bar caps the min-entropy.")
}

fn estimators(assessment: &Assessment) -> Figure {
    let series = Series::all(assessment);
    let mut estimators = Series::estimators(&series);
    estimators.reverse();
    let mut layers = Vec::new();
    for (index, one) in series.iter().enumerate() {
        let shift = 0.25 * ((series.len() - 1) as f64 / 2.0 - index as f64);
        let place = |(row, &estimator)| Some([one.per_sample(estimator)?, f64::from(row) + shift]);
        let points: Vec<[f64; 2]> = (0u8..).zip(&estimators).filter_map(place).collect();
        layers.push(Layer::segments("", points.iter().map(|&[x, y]| [[0.0, y], [x, y]])).series(index));
        layers.push(Layer::dots(&one.name, points).series(index));
    }
    let perfect = assessment.perfect_score(Luck::Typical);
    layers.push(Layer::exact("perfect data", [[perfect, -0.5], [perfect, estimators.len() as f64 - 0.5]]));
    let entropy = Axis::linear(ENTROPY).spanning(0.0, assessment.samples.width.into());
    Chart::new(entropy, Axis::categories("", estimators.iter().map(ToString::to_string)))
        .aspect((0.09 * estimators.len() as f64).max(0.3))
        .with(layers)
        .figure(
            "estimators",
            "The estimators side by side",
            "The shortest line sets the result. The dashes mark the result that perfect data typically gets.",
        )
}

fn along(assessment: &Assessment) -> Figure {
    let stretches = profile::stretches(&assessment.samples, assessment.stage);
    let (length, end) = (stretches.length as f64, assessment.samples.len() as f64);
    let points =
        || (0..).zip(&stretches.min_entropies).map(|(index, &entropy)| [(f64::from(index) + 0.5) * length, entropy]);
    let perfect = Layer::exact("perfect data", [[0.0, stretches.perfect], [end, stretches.perfect]]);
    let caption = format!(
        "The non-IID estimate of each stretch of {} samples. Short stretches score lower than the whole and scatter \
         more; look for a trend, a step or a deep dip.",
        grouped(stretches.length as u64)
    );
    Chart::new(
        Axis::whole("sample").spanning(0.0, end),
        Axis::linear(ENTROPY).spanning(0.0, assessment.samples.width.into()),
    )
    .with([perfect, Layer::line("", points()), Layer::dots("", points())])
    .figure("along", "Entropy along the capture", caption)
}

fn autocorrelation(samples: &Samples) -> Figure {
    const Z_99: f64 = 2.576;
    let correlations = profile::autocorrelation(samples);
    let (last, limit) = (correlations.len().max(1) as f64 + 0.5, (Z_99 / (samples.len() as f64).sqrt()).min(1.0));
    let caption = match correlations.is_empty() {
        true => "Samples that never change have no correlation to show.",
        false => {
            "For independent samples, 99 bars in 100 stay within the band. A slow decay means memory or drift, and \
             waves mean a periodic signal."
        }
    };
    let band = Layer::band("chance", [[0.5, -limit, limit], [last, -limit, limit]]);
    let bars = Layer::bars("", 0.8, (1..).zip(correlations).map(|(lag, correlation)| [f64::from(lag), correlation]));
    Chart::new(Axis::whole("lag").spanning(0.5, last), Axis::linear("correlation")).with([band, bars]).figure(
        "autocorrelation",
        "Autocorrelation",
        caption,
    )
}
