//! What independent values with the sample's own distribution would do.

use std::ops::RangeInclusive;

use crate::diagnosis::vocabulary::LARGEST_DIE;

/// The faces of a die have a class each; more values are put in so many classes of like size.
const CLASSES: usize = 8;
/// In a wider range, [`agreement`] is only an upper estimate.
pub(super) const LARGEST_HISTOGRAM: u128 = 1 << 16;

/// Turns a value into its distance from the mean, in standard deviations.
pub(super) fn standardiser(values: impl Iterator<Item = u64> + Clone) -> impl Fn(u64) -> f32 {
    let (count, sum) = values.clone().fold((0.0, 0.0), |(count, sum), value| (count + 1.0, sum + value as f64));
    let mean = sum / f64::max(count, 1.0);
    let variance = values.map(|value| (value as f64 - mean).powi(2)).sum::<f64>() / f64::max(count, 1.0);
    let scale = if variance > 0.0 { variance.sqrt().recip() } else { 0.0 };
    move |value| ((value as f64 - mean) * scale) as f32
}

pub(super) fn classes(runs: &[&[u64]], span: u128) -> Vec<RangeInclusive<u64>> {
    if span <= LARGEST_DIE {
        return (0..span as u64).map(|face| face..=face).collect();
    }
    let mut glimpse: Vec<u64> = runs.iter().flat_map(|run| run.iter().copied().step_by(1 + run.len() / 2048)).collect();
    glimpse.sort_unstable();
    let mut starts = vec![0];
    starts.extend((1..CLASSES).filter_map(|class| glimpse.get(glimpse.len() * class / CLASSES)));
    starts.dedup();
    let ends = starts[1..].iter().map(|next| next - 1).chain([(span - 1) as u64]);
    starts.iter().zip(ends).map(|(&start, end)| start..=end).collect()
}

/// The chance that two values are equal.
pub(super) fn agreement(runs: &[&[u64]], span: u128, values: u64) -> f64 {
    if span <= LARGEST_HISTOGRAM {
        let mut counts = vec![0u32; span as usize];
        runs.iter().for_each(|run| run.iter().for_each(|&value| counts[value as usize] += 1));
        let pairs = |count: f64| count * (count - 1.0);
        let equal: f64 = counts.iter().map(|&count| pairs(count.into())).sum();
        return (equal / pairs(values.max(2) as f64)).max(0.5 / span as f64);
    }
    // Pairs taken from opposite ends lie at every distance, so no one lag weighs on them.
    let equal = |run: &&[u64]| run.iter().zip(run.iter().rev()).take(run.len() / 2).filter(|(a, b)| a == b).count();
    let equal = runs.iter().map(equal).sum::<usize>() as f64;
    (equal + 1.0 + 3.0 * equal.sqrt()) / (values / 2 + 1) as f64
}
