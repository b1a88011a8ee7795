//! Floats as offsets that are exactly uniform if the source is sound, however they were rounded on the way.

mod grid;
mod interval;
mod outside;
mod precision;
mod resolution;

use super::job::Job;
use super::number::Number;
use super::options::Bounds;
use super::sample::Sample;
use super::scale::Scale;
use crate::error::Result;
use crate::source::Range;
use grid::{Blur, Grid};
use interval::Interval;
pub(super) use precision::Precision;

impl Interval {
    /// The value as a share of the interval, allowing for its rounding and for a little arithmetic.
    #[inline]
    fn blur(self, precision: Precision, value: f64) -> Blur {
        let (value, half) = precision.restore(value);
        let (half, width) = (half + 2.0 * f64::EPSILON * (value.abs() + self.low.abs()), self.high - self.low);
        if self == Self::UNIT {
            return Blur { centre: value, half };
        }
        Blur { centre: (value - self.low) / width, half: half / width }
    }
}

/// How a share of the interval becomes a point of the grid.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Snap {
    Nearest,
    Below,
    /// To any one of the points that print alike.
    Trace,
}

pub(super) struct FloatScale {
    interval: Interval,
    precision: Precision,
    grid: Grid,
    snap: Snap,
    range: Range,
    /// Where the top of the interval goes if the range lacks it. Rounding gives each end half a step, so together
    /// they make one.
    overflow: u64,
    /// The state of the reference stream that [`Snap::Trace`] chooses by.
    chooser: u64,
}

impl FloatScale {
    pub(super) fn new(sample: &Sample, job: &mut Job) -> Result<Self> {
        let all = sample.floats();
        let interval = match job.options.bounds {
            Some(Bounds::Range(range)) => match resolution::numerators(&all, range) {
                Some(scale) => {
                    job.note(format!("floats x/{}", scale.grid.steps));
                    return Ok(scale);
                }
                None => Interval { low: range.low() as f64, high: range.high() as f64 },
            },
            _ => Interval::UNIT,
        };
        outside::refuse_other_distributions(sample, &all, interval)?;
        let before_any_stray = all.iter().take_while(|&&value| interval.contains(value)).count();
        Ok(resolution::infer(&all[..before_any_stray], interval, job))
    }

    /// The point of the grid, from 0 to its number of steps.
    #[inline(always)]
    fn point(&mut self, value: f64) -> u64 {
        if self.snap == Snap::Nearest && self.interval == Interval::UNIT && self.precision != Precision::Single {
            return nearest(value * self.grid.steps as f64);
        }
        self.point_of_blur(value)
    }

    fn point_of_blur(&mut self, value: f64) -> u64 {
        let blur = self.interval.blur(self.precision, value);
        let scaled = blur.centre * self.grid.steps as f64;
        match self.snap {
            Snap::Nearest => nearest(scaled),
            Snap::Below => scaled as u64,
            Snap::Trace => {
                let (first, count, split) = self.grid.points(blur);
                // At either end, the blur reaches past the last point that there is.
                let top = if self.grid.floating { f64::INFINITY } else { self.range.high() as f64 };
                let (first, count) = (first.max(0.0), (first + count).min(top + 1.0) - first.max(0.0));
                let chosen = if count > 1.0 { (self.choose() * count).floor() } else { 0.0 };
                // Conversion to f32 rounds ties to even, so its points are evenly likely only in pairs.
                if self.grid.floating { nearest((first + chosen) / split / 2.0) } else { (first + chosen) as u64 }
            }
        }
    }

    /// A uniform from a SplitMix64 stream.
    fn choose(&mut self) -> f64 {
        self.chooser = self.chooser.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.chooser ^ self.chooser >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        f64::from((mixed >> 32) as u32) / 2f64.powi(32)
    }
}

/// Rounds a little below the half, where no finer binary or decimal grid has a point. Each step then takes the same
/// number of finer points, as it would not if ties went to even or fell either way by rounding error.
#[inline]
fn nearest(scaled: f64) -> u64 {
    const THRESHOLD: f64 = 0.475_555_555;
    let whole = scaled as i64;
    (whole as u64).saturating_add((scaled - whole as f64 > THRESHOLD).into())
}

impl Scale for FloatScale {
    fn range(&self) -> Range {
        self.range
    }

    #[inline(always)]
    fn offset(&mut self, number: Number) -> Option<u64> {
        let value = Some(number.float()).filter(|&value| self.interval.contains(value))?;
        let offset = self.point(value).saturating_sub(self.range.low() as u64);
        Some(if offset > self.range.max_offset() { self.overflow } else { offset })
    }

    fn objection(&self, number: Number) -> String {
        format!("{number} is outside the range [{}, {}]", self.interval.low, self.interval.high)
    }
}
