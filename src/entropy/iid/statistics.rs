//! Sections 5.1.1 to 5.1.11: the nineteen statistics that are compared with those of shuffles.

use std::cell::OnceCell;
use std::fmt;

use super::bzip;
use super::measures::{Collisions, Flags, excursion, matches, products};
use crate::entropy::samples::Samples;

const LAGS: [usize; 5] = [1, 2, 8, 16, 32];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Statistic {
    Excursion,
    DirectionalRuns,
    LongestDirectionalRun,
    RisesOrFalls,
    MedianRuns,
    LongestMedianRun,
    MeanCollision,
    LongestCollision,
    Periodicity(usize),
    Covariance(usize),
    Compression,
}

impl Statistic {
    /// In the standard's order.
    pub(super) fn all() -> impl Iterator<Item = Self> {
        use Statistic::*;
        let runs = [DirectionalRuns, LongestDirectionalRun, RisesOrFalls, MedianRuns, LongestMedianRun];
        let unlagged = [Excursion].into_iter().chain(runs).chain([MeanCollision, LongestCollision]);
        unlagged.chain(LAGS.map(Periodicity)).chain(LAGS.map(Covariance)).chain([Compression])
    }
}

impl fmt::Display for Statistic {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Excursion => "excursion",
            Self::DirectionalRuns => "directional runs",
            Self::LongestDirectionalRun => "longest directional run",
            Self::RisesOrFalls => "increases and decreases",
            Self::MedianRuns => "runs about the median",
            Self::LongestMedianRun => "longest run about the median",
            Self::MeanCollision => "average collision",
            Self::LongestCollision => "maximum collision",
            Self::Periodicity(lag) => return write!(out, "periodicity at lag {lag}"),
            Self::Covariance(lag) => return write!(out, "covariance at lag {lag}"),
            Self::Compression => "compression",
        })
    }
}

/// What shuffling leaves as it is.
#[derive(Debug, Clone, Copy)]
pub(super) struct Population {
    mean: f64,
    /// The least value that is not below the median; of two values, the greater.
    middle: u8,
    is_binary: bool,
}

impl Population {
    pub(super) fn of(samples: &Samples) -> Self {
        let (counts, is_binary) = (samples.counts(), samples.distinct() == 2);
        let total: u64 = (0..).zip(&counts).map(|(value, count)| value * count).sum();
        let place = if is_binary { samples.len() - 1 } else { samples.len() / 2 };
        let middle = *samples.values.clone().select_nth_unstable(place).1;
        Self { mean: total as f64 / samples.len() as f64, middle, is_binary }
    }
}

/// The samples in one order. What several statistics share is worked out once, when first asked for.
pub(super) struct Order<'v> {
    values: &'v [u8],
    population: Population,
    bytes: OnceCell<Vec<u8>>,
    weights: OnceCell<Vec<u8>>,
    directions: OnceCell<Flags>,
    sides: OnceCell<Flags>,
    collisions: OnceCell<Collisions>,
}

impl<'v> Order<'v> {
    pub(super) fn new(values: &'v [u8], population: Population) -> Self {
        Self {
            values,
            population,
            bytes: OnceCell::new(),
            weights: OnceCell::new(),
            directions: OnceCell::new(),
            sides: OnceCell::new(),
            collisions: OnceCell::new(),
        }
    }

    pub(super) fn measure(&self, statistic: Statistic) -> f64 {
        let directions = || self.directions.get_or_init(|| Flags::at_least(&self.weights()[1..], self.weights()));
        let collisions = || self.collisions.get_or_init(|| Collisions::among(self.bytes()));
        match statistic {
            Statistic::Excursion => excursion(self.values, self.population.mean),
            Statistic::DirectionalRuns => directions().runs() as f64,
            Statistic::LongestDirectionalRun => directions().longest_run() as f64,
            Statistic::RisesOrFalls => directions().majority() as f64,
            Statistic::MedianRuns => self.sides().runs() as f64,
            Statistic::LongestMedianRun => self.sides().longest_run() as f64,
            Statistic::MeanCollision => collisions().mean(),
            Statistic::LongestCollision => collisions().longest as f64,
            Statistic::Periodicity(lag) => matches(self.weights(), lag) as f64,
            Statistic::Covariance(lag) => products(self.weights(), lag) as f64,
            Statistic::Compression => bzip::compressed_size(self.values) as f64,
        }
    }

    fn sides(&self) -> &Flags {
        self.sides.get_or_init(|| Flags::at_least(self.values, &vec![self.population.middle; self.values.len()]))
    }

    /// The standard's conversion II for bits: each eight as a byte, the first at the top.
    fn bytes(&self) -> &[u8] {
        if !self.population.is_binary {
            return self.values;
        }
        self.bytes.get_or_init(|| self.sides().bytes().map(u8::reverse_bits).collect())
    }

    /// The standard's conversion I for bits: the ones among each eight.
    fn weights(&self) -> &[u8] {
        if !self.population.is_binary {
            return self.values;
        }
        self.weights.get_or_init(|| self.bytes().iter().map(|byte| byte.count_ones() as u8).collect())
    }
}
