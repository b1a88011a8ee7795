//! Section 6.3.4: Maurer's statistic, the mean logarithm of the distance back to an equal block of six bits.

use super::{Z, entropy_of, solve};

const BLOCK_BITS: usize = 6;
const PATTERNS: usize = 1 << BLOCK_BITS;
/// Blocks that only fill the dictionary.
const WARM_UP: usize = 1000;
/// The standard's correction for the dependence between distances.
const DEPENDENCE: f64 = 0.5907;

/// The mean and the mean square of the distances' logarithms.
struct Moments {
    mean: f64,
    mean_square: f64,
}

/// log2 of 1, 2, 3 and so on, worked out as far as they are needed.
#[derive(Default)]
struct Logarithms(Vec<f64>);

impl Logarithms {
    fn up_to(&mut self, last: usize) -> &[f64] {
        self.0.extend((self.0.len() + 1..=last).map(|number| (number as f64).log2()));
        &self.0[..last]
    }
}

pub(super) fn estimate(bits: &[u8]) -> Option<f64> {
    const TABULATED: usize = 1024;
    let blocks = usable_blocks(bits.len())?;
    let mut logarithms = Logarithms::default();
    let table = logarithms.up_to(TABULATED);
    let (mut last_seen, mut sum, mut squares) = ([0; PATTERNS], 0.0, 0.0);
    for (number, block) in (1..).zip(bits.chunks_exact(BLOCK_BITS)) {
        let pattern = block.iter().fold(0, |pattern, &bit| pattern << 1 | usize::from(bit));
        let distance: usize = number - std::mem::replace(&mut last_seen[pattern], number);
        if number > WARM_UP {
            let log = table.get(distance - 1).copied().unwrap_or_else(|| (distance as f64).log2());
            sum += log;
            squares += log * log;
        }
    }
    let tested = (blocks - WARM_UP) as f64;
    Some(from_moments(&Moments { mean: sum / tested, mean_square: squares / tested }, Z, blocks, &mut logarithms))
}

/// The estimate for this many fair bits, if their statistic is so many standard deviations below its mean.
pub(in crate::entropy) fn of_fair_bits(bits: usize, deviations: f64) -> Option<f64> {
    let (blocks, fair) = (usable_blocks(bits)?, 1.0 / PATTERNS as f64);
    let mut logarithms = Logarithms::default();
    let mean = PATTERNS as f64 * expected_part(fair, blocks, &mut logarithms);
    let distances = (0..).zip(logarithms.up_to(reach(fair)));
    let mean_square = distances.map(|(misses, log)| fair * (1.0 - fair).powi(misses) * log * log).sum();
    Some(from_moments(&Moments { mean, mean_square }, Z + deviations, blocks, &mut logarithms))
}

/// A variance takes two blocks after the warm-up.
fn usable_blocks(bits: usize) -> Option<usize> {
    Some(bits / BLOCK_BITS).filter(|&blocks| blocks >= WARM_UP + 2)
}

/// Finds the chance of one favoured pattern, among others equally likely, that gives the mean's lower bound.
fn from_moments(moments: &Moments, deviations: f64, blocks: usize, logarithms: &mut Logarithms) -> f64 {
    let tested = (blocks - WARM_UP) as f64;
    let variance = moments.mean_square * tested / (tested - 1.0) - moments.mean * moments.mean;
    let least_mean = moments.mean - deviations * DEPENDENCE * (variance.max(0.0) / tested).sqrt();
    if least_mean <= 0.0 {
        return 0.0;
    }
    let others = (PATTERNS - 1) as f64;
    let favoured = solve(1.0 / PATTERNS as f64, |favoured| {
        let of_others = others * expected_part((1.0 - favoured) / others, blocks, logarithms);
        expected_part(favoured, blocks, logarithms) + of_others > least_mean
    });
    entropy_of(favoured) / BLOCK_BITS as f64
}

/// The distance beyond which a pattern of this chance adds nothing to a sum of doubles.
fn reach(chance: f64) -> usize {
    (45.0 / chance) as usize
}

/// The standard's G: what a pattern of this chance adds to the expected mean.
///
/// Its double sum is taken by distance. Each tested block beyond `distance` can have its last equal that far back,
/// and the block at `distance` can have none.
fn expected_part(chance: f64, blocks: usize, logarithms: &mut Logarithms) -> f64 {
    let (mut sum, mut all_miss) = (0.0, 1.0);
    for (distance, log) in (1..).zip(logarithms.up_to(blocks.min(reach(chance)))) {
        let repeats = chance * (blocks - WARM_UP.max(distance)) as f64;
        sum += log * all_miss * (repeats + f64::from(distance > WARM_UP));
        all_miss *= 1.0 - chance;
    }
    chance * sum / (blocks - WARM_UP) as f64
}
