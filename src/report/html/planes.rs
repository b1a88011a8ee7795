//! Finds the planes that consecutive triples lie on, if there are any.
//!
//! Points on the planes h·u = constant (mod 1) give their density a Fourier peak at the whole-number vector h.

use realfft::RealFftPlanner;

/// The sides of the grid have no common factor, which turns its transform into a one-dimensional one (Good's mapping).
const SIDES: [usize; 3] = [63, 64, 65];
const CELLS: usize = SIDES[0] * SIDES[1] * SIDES[2];
/// Powers are exponential with mean 1, so the highest passes this by chance about once in 1e8.
const LEAST_POWER: f32 = 30.0;

/// The normal of the strongest family of planes.
pub(super) fn strongest(uniforms: &[f64]) -> Option<[i32; 3]> {
    let mut counts = vec![0.0f32; CELLS];
    for triple in uniforms.windows(3) {
        let stride = |(&u, side): (&f64, usize)| ((u * side as f64) as usize).min(side - 1) * (CELLS / side);
        counts[triple.iter().zip(SIDES).map(stride).sum::<usize>() % CELLS] += 1.0;
    }
    let transform = RealFftPlanner::new().plan_fft_forward(CELLS);
    let mut spectrum = transform.make_output_vec();
    transform.process(&mut counts, &mut spectrum).ok()?;
    let normal = |index: usize| SIDES.map(|side| ((index + side / 2) % side) as i32 - side as i32 / 2);
    let powers = spectrum.iter().map(|term| term.norm_sqr() / uniforms.len() as f32).enumerate();
    // A peak along one axis is only an uneven histogram.
    let relates_values = |index| normal(index).iter().filter(|&&factor| factor != 0).count() > 1;
    let peaks = powers.filter(|&(index, power)| power > LEAST_POWER && relates_values(index));
    let normal = normal(peaks.max_by(|a, b| a.1.total_cmp(&b.1))?.0);
    let sign = normal.into_iter().find(|&factor| factor != 0)?.signum();
    Some(normal.map(|factor| factor * sign))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::sound32;

    /// Since 65539 = 2^16 + 3, every triple of RANDU has 9x - 6y + z = 0 modulo 2^31.
    #[test]
    fn randu_has_its_known_planes() {
        let randu = std::iter::successors(Some(1u64), |x| Some(x * 65539 % (1 << 31)));
        let uniforms: Vec<f64> = randu.take(500).map(|x| x as f64 / 2f64.powi(31)).collect();
        assert_eq!(strongest(&uniforms), Some([9, -6, 1]));
    }

    #[test]
    fn a_sound_stream_has_none() {
        for count in [0, 3, 100, 1 << 18] {
            let uniforms: Vec<f64> = sound32(1).take(count).map(|x| x as f64 / 2f64.powi(32)).collect();
            assert_eq!(strongest(&uniforms), None);
        }
    }
}
