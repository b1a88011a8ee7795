//! Section 6.3.2: how soon a bit repeats. Among bits, that takes two or three.

use super::{Z, entropy_of};

pub(super) fn estimate(bits: &[u8]) -> Option<f64> {
    let (mut position, mut waits) = (0, 0);
    while position + 1 < bits.len() {
        let wait = 2 + usize::from(bits[position] != bits[position + 1]);
        if position + wait > bits.len() {
            break;
        }
        position += wait;
        waits += 1;
    }
    (waits > 1).then(|| from_waits(waits as f64, (position - 2 * waits) as f64 / waits as f64))
}

/// From the number of waits, and the share of them that took three bits.
pub(in crate::entropy) fn from_waits(waits: f64, long_share: f64) -> f64 {
    let standard_error = (long_share * (1.0 - long_share) / (waits - 1.0)).sqrt();
    // Two bits differ with chance 2p(1 - p), which is solved for p.
    let least_share = (long_share - Z * standard_error).clamp(0.0, 0.5);
    entropy_of(0.5 + (0.25 - least_share / 2.0).sqrt())
}
