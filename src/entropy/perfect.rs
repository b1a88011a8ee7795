//! What perfect samples score. Every estimate is a cautious bound, so even they fall short of their width.

use super::estimators::{COMMON_TUPLE, collision, compression, entropy_of, upper_bound};
use super::figures::{Sequence, Track};
use crate::stats::discrete::binomial;

/// Bits per sample, with the statistic of each estimator that can come out lowest at its typical value.
pub(super) fn score(samples: usize, width: u32, track: Track, sequences: &[Sequence]) -> f64 {
    let of_sequence = |sequence: &Sequence| match sequence {
        Sequence::Samples => per_symbol(samples, width, track),
        Sequence::Bits => f64::from(width) * per_symbol(samples * width as usize, 1, track),
    };
    if samples < 2 { 0.0 } else { sequences.iter().map(of_sequence).fold(width.into(), f64::min) }
}

fn per_symbol(length: usize, width: u32, track: Track) -> f64 {
    let most = |tuple: u32| typical_most(length as u64, f64::from(width * tuple).exp2());
    let of_tuple =
        |tuple: u32| entropy_of(upper_bound((most(tuple) as f64 / length as f64).powf(1.0 / f64::from(tuple)), length));
    if track == Track::Iid {
        return of_tuple(1);
    }
    let mut estimates: Vec<f64> =
        (2..).take_while(|&tuple| most(tuple) >= COMMON_TUPLE.into()).chain([1]).map(of_tuple).collect();
    if width == 1 {
        const MEAN_WAIT: f64 = 2.5;
        estimates.push(collision::from_waits((length as f64 / MEAN_WAIT).max(2.0), 0.5));
        estimates.extend(compression::of_fair_bits(length));
    }
    estimates.into_iter().fold(width.into(), f64::min)
}

/// About the median of the highest count, when `draws` fall into equally likely cells.
fn typical_most(draws: u64, cells: f64) -> u64 {
    let (mut usual, mut rare) = (1, draws + 1);
    while rare - usual > 1 {
        let count = usual.midpoint(rare);
        if cells * binomial(count, draws, 1.0 / cells).upper.get() > std::f64::consts::LN_2 {
            usual = count;
        } else {
            rare = count;
        }
    }
    usual
}
