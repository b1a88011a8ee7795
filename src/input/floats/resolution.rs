//! Chooses the grid on which floats are tested: as fine as they really are, and no finer.

use super::grid::{self, Blur, Grid};
use super::precision::Precision;
use super::{FloatScale, Interval, Snap, nearest};
use crate::amount::compact;
use crate::input::{Bounds, Job};
use crate::source::Range;
use crate::stats::discrete::poisson;

/// Fewer steps than C's `rand` must have are worth a warning.
const COARSE: u64 = (1 << 15) - 1;

/// The values, and what is known of their rounding.
struct Evidence<'v> {
    values: &'v [f64],
    blurs: Vec<Blur>,
    interval: Interval,
    precision: Precision,
    face_value: bool,
}

/// For `--range` with floats in [0, 1]: reads them as x / m for x in the range, if that is clearly what they are.
pub(super) fn numerators(values: &[f64], range: Range) -> Option<FloatScale> {
    let high = u64::try_from(range.high()).ok().filter(|&high| high > 1 && (0..=1).contains(&range.low()))?;
    values.iter().all(|&value| Interval::UNIT.contains(value)).then_some(())?;
    let evidence = Evidence::new(values, Interval::UNIT, false);
    let grid = [high.checked_add(1)?, high].into_iter().find_map(|steps| evidence.fitting(steps))?;
    Some(FloatScale { range: range.over(grid.steps as f64), ..evidence.scale(grid, Snap::Nearest) })
}

pub(super) fn infer(values: &[f64], interval: Interval, job: &mut Job) -> FloatScale {
    let evidence = Evidence::new(values, interval, job.opening.face_value || job.options.verbatim);
    job.note(match evidence.precision {
        Precision::Double => "floats".into(),
        Precision::Single => "single-precision floats".into(),
        Precision::Decimals(decimals) => format!("floats to {} places", decimals.places),
    });
    if interval != Interval::UNIT {
        job.note(format!("on [{}, {}]", interval.low, interval.high));
    }
    if let Some(Bounds::Bits(bits)) = job.options.bounds {
        return evidence.with_bits(bits);
    }
    let scale = match evidence.source_grid() {
        Some(grid) => {
            job.note(format!("from a grid of 1/{}", compact(grid.steps)));
            if grid.steps < COARSE && !evidence.face_value {
                let steps = grid.steps;
                job.warnings
                    .push(format!("every value is on a grid of only {steps} steps; --bits N demands a finer one"));
            }
            let is_plain = grid == Grid::new(grid.steps) && evidence.is_finer_than(grid.steps);
            evidence.scale(grid, if is_plain { Snap::Nearest } else { Snap::Trace })
        }
        None => evidence.scale(Grid::new(evidence.own_steps()), Snap::Nearest),
    };
    job.note("resolution inferred");
    evidence.settle_ends(scale)
}

impl<'v> Evidence<'v> {
    fn new(values: &'v [f64], interval: Interval, face_value: bool) -> Self {
        let precision = Precision::of(values, interval.largest(), face_value);
        let blurs = values.iter().map(|&value| interval.blur(precision, value)).collect();
        Self { values, blurs, interval, precision, face_value }
    }

    fn scale(&self, grid: Grid, snap: Snap) -> FloatScale {
        let steps = if grid.floating { grid.steps / 2 } else { grid.steps };
        let chooser = self.values.iter().take(64).fold(0u64, |key, value| key.rotate_left(7) ^ value.to_bits());
        let (interval, precision) = (self.interval, self.precision);
        FloatScale { interval, precision, grid, snap, range: Range::up_to(steps - 1), overflow: 0, chooser }
    }

    /// Whether the values are precise enough to tell any two of this many steps apart.
    fn is_finer_than(&self, steps: u64) -> bool {
        2.0 * grid::widest_half(&self.blurs) * (steps as f64) < 0.9
    }

    /// The grid of this many steps, if every value lies on it.
    fn fitting(&self, steps: u64) -> Option<Grid> {
        let is_exact =
            self.blurs.iter().all(|blur| nearest(blur.centre * steps as f64) as f64 / steps as f64 == blur.centre);
        let grid = Grid::new(steps);
        (steps <= 1 << 53 && is_exact || self.is_finer_than(steps) && grid.evidence(&self.blurs).is_some())
            .then_some(grid)
    }

    /// The first `bits` bits of each value.
    fn with_bits(&self, bits: u32) -> FloatScale {
        let range = Range::of_bits(bits.min(63));
        let steps = range.max_offset() + 1;
        match [steps, steps - 1].into_iter().filter(|&steps| steps > 1).find_map(|steps| self.fitting(steps)) {
            Some(grid) => FloatScale { range: range.over(grid.steps as f64), ..self.scale(grid, Snap::Nearest) },
            None => FloatScale { overflow: range.max_offset(), ..self.scale(Grid::new(steps), Snap::Below) },
        }
    }

    /// The grid of the source, where it shows through the rounding.
    fn source_grid(&self) -> Option<Grid> {
        let exact = grid::exact(&self.blurs);
        if self.face_value {
            let keeps_value = |grid: &Grid, blur: &Blur| {
                (nearest(blur.centre * grid.steps as f64) as f64 / grid.steps as f64 - blur.centre).abs() < 1e-12
            };
            return exact.filter(|grid| self.blurs.iter().all(|blur| keeps_value(grid, blur)));
        }
        let is_decimal = matches!(self.precision, Precision::Decimals(_));
        exact.or_else(|| is_decimal.then(|| grid::behind_decimals(&self.blurs)).flatten())
    }

    /// The steps that the precision itself allows.
    fn own_steps(&self) -> u64 {
        let Interval { low, high } = self.interval;
        let digits = match self.precision {
            Precision::Decimals(decimals) => {
                return ((high - low) * 10f64.powi(decimals.places)).clamp(2.0, 1e16) as u64;
            }
            Precision::Single => f32::MANTISSA_DIGITS,
            Precision::Double => f64::MANTISSA_DIGITS,
        };
        if self.interval != Interval::UNIT {
            // Scaling disturbed the last bits.
            let lost = 8 + (self.interval.largest() / (high - low)).log2().ceil() as u32;
            return 1 << digits.saturating_sub(lost).max(1);
        }
        let full = 1u64 << digits;
        let points = self.blurs.iter().map(|blur| blur.centre * full as f64);
        // Printing 17 places of a double, or 8 of a single, moves it by less than this.
        if points.clone().all(|point| (point - point.round()).abs() < 0.2) {
            let unused = points.fold(full, |bits, point| bits | nearest(point)).trailing_zeros();
            return if unused < 5 { full >> unused } else { full };
        }
        // These were rounded from something finer, ties to even, which makes the last bit slightly uneven.
        if self.face_value { full } else { full / 2 }
    }

    /// Whether 0 and 1 are values in their own right, halves of one value, or impossible.
    fn settle_ends(&self, mut scale: FloatScale) -> FloatScale {
        let steps = scale.range.max_offset() + 1;
        let count = |end: f64| self.values.iter().filter(|&&value| value == end).count() as u64;
        let (bottom, top) = (count(self.interval.low), count(self.interval.high));
        let each = self.values.len() as f64 / steps as f64;
        let is_over_all_ones = steps > 7 && (steps + 1).is_power_of_two() && scale.grid.phase == 0.0;
        let has_whole_ends = bottom > 0 && top > 0 && poisson(bottom + top, each).upper.get() < 1e-4;
        let (first, last) = if steps % 2 == 1 && scale.grid.phase == 0.0 && bottom + top == 0 && each > 20.0 {
            (1, steps - 1)
        } else if is_over_all_ones || has_whole_ends || self.face_value && top > 0 {
            (0, steps)
        } else {
            (0, steps - 1)
        };
        scale.range = Range::new(first, last.into()).unwrap_or(scale.range).over(steps as f64);
        let is_short_decimal = (10..=1_000_000).contains(&steps) && 10u64.pow(steps.ilog10()) == steps;
        if last == steps && is_short_decimal && !has_whole_ends {
            scale.range = scale.range.with_half_ends();
        }
        scale.overflow = if self.face_value { scale.range.max_offset() } else { 0 };
        scale
    }
}
