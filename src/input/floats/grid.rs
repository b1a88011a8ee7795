//! Finds the grid x / m that floats came from, even after they were rounded for printing.
//!
//! Rounding a grid to decimals leaves some decimals impossible, or likelier than their neighbours, and enough values
//! reveal that. Knowing m, each value can be traced back to its x, or to one of the few that print alike.

/// The denominators that programs divide by, besides the powers of two.
const ALL_ONES: [u32; 5] = [15, 16, 24, 31, 32];
/// Bits of the sources that are common enough to look for behind fewer decimals than they have.
const COMMON_BITS: [u32; 6] = [15, 16, 23, 24, 31, 32];
/// Beyond this, a double's own rounding blurs the grid.
const FINEST_BITS: u32 = 49;
/// With more points than this to a printed value, the unevenness is too slight to matter.
const MOST_POINTS: f64 = 64.0;
/// How much likelier, in nats, a grid must make the sample than no grid does.
const CLEAR: f64 = 12.0;

/// Where in [0, 1] a value may have been before it was rounded.
#[derive(Debug, Clone, Copy)]
pub(super) struct Blur {
    pub centre: f64,
    pub half: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Grid {
    pub steps: u64,
    /// In steps: a half for (x + ½) / m.
    pub phase: f64,
    /// The values were cut off rather than rounded.
    pub truncated: bool,
    /// The steps halve with each halving of the value, as an `f32`'s do.
    pub floating: bool,
}

impl Grid {
    pub(super) fn new(steps: u64) -> Self {
        Self { steps, phase: 0.0, truncated: false, floating: false }
    }

    /// The points within the blur: the first, how many, and how many points make one step there.
    #[inline]
    pub(super) fn points(self, blur: Blur) -> (f64, f64, f64) {
        let centre = if self.truncated { blur.centre + blur.half } else { blur.centre };
        let split = if self.floating { (-centre.log2().ceil()).clamp(0.0, 12.0).exp2() } else { 1.0 };
        let steps = self.steps as f64 * split;
        let first = ((centre - blur.half) * steps - self.phase).ceil();
        (first, ((centre + blur.half) * steps - self.phase).floor() - first + 1.0, split)
    }

    /// ln of how much likelier the grid makes the sample; `None` if some value cannot have come from it.
    pub(super) fn evidence(self, sample: &[Blur]) -> Option<f64> {
        sample.iter().try_fold(0.0, |sum, &blur| {
            let (_, count, split) = self.points(blur);
            (count >= 1.0).then(|| sum + (count / (2.0 * blur.half * self.steps as f64 * split)).ln())
        })
    }

    fn variants(steps: u64) -> [Self; 3] {
        let plain = Self::new(steps);
        [plain, Self { phase: 0.5, ..plain }, Self { truncated: true, ..plain }]
    }
}

pub(super) fn widest_half(sample: &[Blur]) -> f64 {
    sample.iter().map(|blur| blur.half).fold(0.0, f64::max)
}

/// The coarsest grid on which each value has exactly one point.
pub(super) fn exact(sample: &[Blur]) -> Option<Grid> {
    let half = widest_half(sample);
    let clear = |steps: u64, needed: f64| {
        let fits = |grid: &Grid| grid.evidence(sample).is_some_and(|evidence| evidence > needed);
        Grid::variants(steps).into_iter().filter(|_| steps >= 2 && 2.0 * half * (steps as f64) < 0.99).find(fits)
    };
    let mut usual: Vec<u64> =
        (1..=FINEST_BITS).map(|bits| 1 << bits).chain(ALL_ONES.map(|bits| (1 << bits) - 1)).collect();
    usual.sort_unstable();
    // Any denominator at all has many more ways to fit by chance.
    let any = || common_measures(sample, half).find_map(|steps| clear(steps, CLEAR + 2.0 * (steps as f64).ln()));
    usual.into_iter().find_map(|steps| clear(steps, CLEAR)).or_else(any)
}

/// A common grid that is somewhat finer than the decimals, if the sample shows its beat against them.
pub(super) fn behind_decimals(sample: &[Blur]) -> Option<Grid> {
    let half = widest_half(sample);
    let steps = COMMON_BITS.map(|bits| 1 << bits).into_iter().chain(ALL_ONES.map(|bits| (1 << bits) - 1));
    let grids = steps.map(Grid::new).chain([Grid { floating: true, ..Grid::new(1 << f32::MANTISSA_DIGITS) }]);
    grids
        .filter(|grid| (0.5..MOST_POINTS).contains(&(2.0 * half * grid.steps as f64)))
        .filter_map(|grid| Some((grid, grid.evidence(sample)?)))
        .filter(|&(_, evidence)| evidence > CLEAR / 2.0)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(grid, _)| grid)
}

/// Each m for which the distances between values could all be multiples of 1 / m, coarsest first.
///
/// The shortest distance is some whole number of steps. Each guess at it is checked on ever longer distances, every
/// one of which gives the step precisely enough to count the steps in the next.
fn common_measures(sample: &[Blur], half: f64) -> impl Iterator<Item = u64> {
    const MOST_GUESSES: u32 = 1 << 16;
    let mut values: Vec<f64> = sample.iter().map(|blur| blur.centre).collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup_by(|next, kept| *next - *kept <= half);
    let mut gaps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
    gaps.sort_unstable_by(f64::total_cmp);
    let ranks =
        std::iter::successors(Some(0usize), |rank| Some(rank + 1 + rank / 4)).take_while(|&rank| rank < gaps.len());
    let mut ladder: Vec<f64> = ranks.flat_map(|rank| [gaps[rank], values[rank + 1] - values[0]]).collect();
    ladder.sort_unstable_by(f64::total_cmp);

    let shortest = ladder.first().copied().unwrap_or(0.0);
    let guesses = (1..=MOST_GUESSES).map(f64::from).take_while(move |guess| shortest / guess > 3.0 * half);
    guesses.filter_map(move |guess| {
        let refine = |(step, error): (f64, f64), &distance: &f64| {
            let count = (distance / step).round();
            ((distance - count * step).abs() <= 2.0 * half + count * error)
                .then(|| (distance / count, 2.0 * half / count))
        };
        let (step, _) = ladder.iter().try_fold((shortest / guess, 2.0 * half / guess), refine)?;
        Some(step.recip().round() as u64).filter(|&steps| steps <= 1 << FINEST_BITS)
    })
}
