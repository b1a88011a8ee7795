//! Tells raw floats from raw integers.

use crate::input::format::{ByteOrder, Kind, RawFormat};

pub(super) fn detect(bytes: &[u8]) -> Option<RawFormat> {
    let orders = |bytes| [ByteOrder::Little, ByteOrder::Big].map(|order| RawFormat { kind: Kind::Float, bytes, order });
    // Two f32 read as a plausible f64, but not the other way round, so f32 goes first.
    [2, 4, 8].into_iter().flat_map(orders).find(|word| {
        let values: Vec<f64> = bytes.chunks_exact(word.bytes).map(|bytes| word.float(bytes)).collect();
        has_ordinary_sizes(&values) && (word.bytes > 2 || are_fractions(&values)) && !fits_out_of_step(*word, bytes)
    })
}

/// Bytes that keep near one level pass for floats wherever the words are taken to begin. Real floats do not.
fn fits_out_of_step(word: RawFormat, bytes: &[u8]) -> bool {
    let (shifted, most) = (bytes[1..].chunks_exact(word.bytes), if word.bytes > 2 { 1e4 } else { 1.0 });
    let ordinary = shifted.clone().filter(|bytes| (1e-4..most).contains(&word.float(bytes).abs())).count();
    5 * ordinary > 4 * shifted.len()
}

/// Floats of ordinary size have only a few of the possible exponents.
fn has_ordinary_sizes(values: &[f64]) -> bool {
    const LEAST_VALUES: usize = 16;
    let (count, zeros) = (values.len(), values.iter().filter(|&&value| value == 0.0).count());
    let mut ordinary: Vec<f64> =
        values.iter().map(|value| value.abs()).filter(|size| (1e-4..1e4).contains(size)).collect();
    let is_mostly_ordinary = 10 * (ordinary.len() + zeros) >= 9 * count && 3 * zeros < count;
    // A counter or a stuck source stays within one exponent.
    ordinary.sort_by(f64::total_cmp);
    ordinary.dedup_by_key(|value| value.log2().floor());
    count >= LEAST_VALUES && is_mostly_ordinary && ordinary.len() >= 2 + usize::from(count > 40)
}

/// Nearly any 16 bits are a half-precision float of ordinary size, so those must be spread from 0 to 1 as well.
fn are_fractions(values: &[f64]) -> bool {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().all(|value| (0.0..=1.0).contains(value)) && (0.25..0.75).contains(&mean)
}
