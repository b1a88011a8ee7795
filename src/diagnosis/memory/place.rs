//! Whether memory is confined to one stretch of the stream.

use std::ops::Range;

use super::link::Link;
use super::measure::Measure;
use crate::diagnosis::surprise::best_run;

const CHUNKS: u64 = 64;
const SHORTEST_CHUNK: u64 = 64;
/// The stretch has at least this many times the memory of the rest.
const CONTRAST: f64 = 6.0;
const SURE_Z: f64 = 8.0;

pub(super) fn of(link: &Link, measure: &Measure) -> Option<Range<u64>> {
    let length = (measure.values() / CHUNKS).max(SHORTEST_CHUNK);
    let chunks = measure.along(link, length as usize)?;
    let strengths: Vec<f64> = chunks.iter().map(|chunk| chunk.strength * link.strength.signum()).collect();
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len().max(1) as f64;
    let above = |level: f64| best_run(strengths.iter().map(|strength| strength - level));
    let inside = above(mean(&strengths[above(mean(&strengths))]) / 2.0);
    let outside = [&strengths[..inside.start], &strengths[inside.end..]].concat();
    let (within, without) = (mean(&strengths[inside.clone()]), mean(&outside));
    let values = (inside.len() * outside.len()) as f64 / strengths.len().max(1) as f64 * length as f64;
    let stands_out = within > CONTRAST * without.abs() && (within - without) * values.sqrt() > SURE_Z;
    stands_out.then(|| chunks[inside.start].stretch.start..chunks[inside.end - 1].stretch.end)
}
