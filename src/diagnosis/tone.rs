//! A periodic signal, in the values or in one bit.

use super::case::Case;
use super::cause::Cause;
use crate::checks::kernels::Transform;
use crate::checks::kernels::harmonics::{Signal, Spectrum};
use crate::checks::{Clue, Flaw};
use crate::notation::text::percents;

const LEAST_POINTS: usize = 128;
const MOST_POINTS: usize = 1 << 18;
const MOST_BITS: usize = 3;
/// A signal must go round this often to be told from a drift.
const LEAST_TURNS: usize = 6;
/// The noise under a line is measured in a band of at most so many ordinates.
const WIDEST_BAND: usize = 512;
/// A line must stand this far above the highest that noise would give, in units of the noise.
const MARGIN: f64 = 15.0;
/// A line is this many times the median of the ordinates on its shoulders, unless it towers over the noise.
const NARROW: f64 = 25.0;
const SHOULDER: std::ops::Range<usize> = 4..36;
const TOWERING: f64 = 1000.0;
/// Among more lines of about its own height, which its period leaves unexplained, a line is nothing special: any long
/// cycle has thousands.
const MOST_RIVALS: f64 = 10.0;
/// With this share of the variance, the signal is the stream, and the rest is its noise.
const DOMINANT_SHARE: f64 = 0.7;
const SHAPING_SHARE: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
struct Tone {
    bit: Option<u32>,
    signal: Signal,
}

#[derive(Debug, Default)]
pub(super) struct Tones {
    found: Vec<Tone>,
    /// The lag at which the values are most correlated.
    pub echo: Option<usize>,
}

impl Tones {
    pub(super) fn of(case: &Case) -> Self {
        let longest = case.sample.longest();
        if longest.len() < LEAST_POINTS {
            return Self::default();
        }
        let values = &longest[..1 << longest.len().min(MOST_POINTS).ilog2()];
        let mut transform = Transform::new(values.len());
        let power = periodogram(values.iter().map(|&value| value as f64), &mut transform);
        // A line that no test saw must be the clearer for it.
        let caution = if case.symptoms().any(|symptom| symptom.flaw == Flaw::Periodic) { 1.0 } else { 2.0 };
        let mut found =
            Vec::from_iter(swell(&power).or_else(|| line(&power, caution)).map(|signal| Tone { bit: None, signal }));
        for bit in suspect_bits(case) {
            let power = periodogram(values.iter().map(|value| (value >> bit & 1) as f64), &mut transform);
            found.extend(swell(&power).or_else(|| line(&power, caution)).map(|signal| Tone { bit: Some(bit), signal }));
        }
        Self { found, echo: strongest_lag(&power, &mut transform) }
    }

    /// The share of the variance that a signal has, in one bit or in the values.
    pub(super) fn share(&self, bit: Option<u32>) -> f64 {
        let shares = self.found.iter().filter(|tone| tone.bit == bit || tone.bit.is_none() || bit.is_none());
        shares.map(|tone| tone.signal.share).fold(0.0, f64::max)
    }

    pub(super) fn are_present(&self) -> bool {
        !self.found.is_empty()
    }

    fn in_values(&self) -> Option<&Tone> {
        self.found.iter().find(|tone| tone.bit.is_none())
    }

    pub(super) fn dominant(&self, case: &Case) -> Option<Cause> {
        self.in_values().filter(|tone| tone.signal.share >= DOMINANT_SHARE).map(|tone| tone.cause(case))
    }

    pub(super) fn shapes_the_distribution(&self) -> bool {
        self.in_values().is_some_and(|tone| tone.signal.share >= SHAPING_SHARE)
    }

    /// The top bit follows any signal in the values, so a bit is named only if it carries clearly more.
    pub(super) fn strongest(&self, case: &Case) -> Option<Cause> {
        let weight = |tone: &&Tone| tone.signal.share * if tone.bit.is_none() { 1.25 } else { 1.0 };
        self.found.iter().max_by(|a, b| weight(a).total_cmp(&weight(b))).map(|tone| tone.cause(case))
    }
}

impl Tone {
    fn cause(&self, case: &Case) -> Cause {
        let subject = self.bit.map_or("the stream".into(), |bit| case.words.bit(bit));
        let size = match self.signal.share {
            0.97.. => "nearly all".into(),
            share @ 0.1.. => format!("{:.0}%", 100.0 * share),
            share => percents(share, 0.0).0,
        };
        let period = self.signal.period_in_words();
        let evidence =
            format!("{subject} carries a signal with a period of {period} samples, which is {size} of its variance");
        Cause::serious(Flaw::Periodic, evidence)
    }
}

/// The bits in which a test saw a period, or a recurrence so short that it is one.
fn suspect_bits(case: &Case) -> Vec<u32> {
    let mut bits = Vec::new();
    for clue in case.clues() {
        if let Clue::Tone { bit: Some(bit) } | Clue::Linear { bit, complexity: ..=64 } = clue
            && *bit < case.words.bits()
            && !bits.contains(bit)
        {
            bits.push(*bit);
        }
    }
    bits.truncate(MOST_BITS);
    bits
}

fn periodogram(series: impl ExactSizeIterator<Item = f64> + Clone, transform: &mut Transform) -> Vec<f64> {
    let count = series.len() as f64;
    let mean = series.clone().sum::<f64>() / count;
    let scale = series.clone().map(|point| (point - mean).powi(2)).sum::<f64>().sqrt().max(1e-9).recip();
    let mut points: Vec<f32> = series.map(|point| ((point - mean) * scale) as f32).collect();
    transform.of(&mut points).iter().map(|ordinate| f64::from(ordinate.norm_sqr())).collect()
}

/// The noise at each frequency, from the upper quartile of its band, which lines hardly move.
fn noise_floor(power: &[f64]) -> Vec<f64> {
    let quartile = |band: &[f64]| {
        let mut band = band.to_vec();
        let rank = band.len() * 3 / 4;
        (*band.select_nth_unstable_by(rank, f64::total_cmp).1 / 4f64.ln()).max(1e-9)
    };
    let mut floor = Vec::with_capacity(power.len());
    while floor.len() < power.len() {
        let width = (floor.len() / 2).clamp(16, WIDEST_BAND);
        let end = if floor.len() + 2 * width > power.len() { power.len() } else { floor.len() + width };
        // A narrow band gives a rough estimate, and a low one would make lines out of noise.
        let caution = 1.0 + 16.0 / width as f64;
        floor.resize(end, quartile(&power[floor.len()..end]) * caution);
    }
    floor
}

/// Memory at a lag raises humps in the spectrum, and a period raises lines.
fn is_narrow(power: &[f64], peak: usize) -> bool {
    let beside = SHOULDER.flat_map(|distance| [peak.checked_sub(distance), Some(peak + distance)]);
    let mut beside: Vec<f64> = beside.filter_map(|index| power.get(index?).copied()).collect();
    let middle = beside.len() / 2;
    power[peak] > NARROW * *beside.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// A signal that has most of the power. If it goes round only a few times, it spills over all of its band.
fn swell(power: &[f64]) -> Option<Signal> {
    let peak = (1..power.len()).max_by(|&a, &b| power[a].total_cmp(&power[b])).filter(|&peak| peak >= LEAST_TURNS)?;
    let (near, total) = (power[peak - 2..].iter().take(5).sum::<f64>(), power[1..].iter().sum::<f64>());
    let floor = ((total - near) / power.len() as f64).max(1e-9);
    (near > DOMINANT_SHARE * total).then(|| Spectrum { power, floor: &|_| floor, segments: 1 }.signal(peak))
}

fn line(power: &[f64], caution: f64) -> Option<Signal> {
    let floor = noise_floor(power);
    let least = ((power.len() as f64).ln() + MARGIN) * caution;
    // At period 2 the transform is real, so noise reaches twice as high.
    let is_line =
        |&index: &usize| power[index] > floor[index] * least * if index == power.len() - 1 { 2.0 } else { 1.0 };
    let is_summit = |&index: &usize| power[index - 1] <= power[index];
    let is_sharp = |&index: &usize| power[index] > floor[index] * TOWERING || is_narrow(power, index);
    let peak = (LEAST_TURNS..power.len())
        .filter(is_line)
        .filter(is_summit)
        .filter(is_sharp)
        .max_by(|&a, &b| power[a].total_cmp(&power[b]))?;
    let signal = Spectrum { power, floor: &|index| floor[index], segments: 1 }.signal(peak);
    let rivals = (LEAST_TURNS..power.len()).filter(|&index| power[index] > power[peak] / 2.0).filter(is_line);
    let rivals_share = rivals.map(|index| power[index]).sum::<f64>() / power[1..].iter().sum::<f64>();
    (rivals_share < MOST_RIVALS * signal.share).then_some(signal)
}

/// The autocorrelation is the cosine transform of the power.
fn strongest_lag(power: &[f64], transform: &mut Transform) -> Option<usize> {
    let half = power.len() - 1;
    let mut mirrored: Vec<f32> = power.iter().chain(power[1..half].iter().rev()).map(|&power| power as f32).collect();
    let sums = transform.of(&mut mirrored);
    let lag = (1..half / 2).max_by(|&a, &b| sums[a].re.abs().total_cmp(&sums[b].re.abs()))?;
    let z = f64::from(sums[lag].re) / (2.0 * half as f64).sqrt();
    (z.abs() > 5.0).then_some(lag)
}
