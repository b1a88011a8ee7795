//! Finds the planes that consecutive triples lie on, if there are any.
//!
//! Points on the planes h·u = constant (mod 1) give their density a Fourier peak at the whole-number vector h.

use realfft::RealFftPlanner;

/// The sides of the grid have no common factor, which turns its transform into a one-dimensional one (Good's mapping).
const SIDES: [usize; 3] = [63, 64, 65];
const CELLS: usize = SIDES[0] * SIDES[1] * SIDES[2];
/// Powers are exponential with mean 1, so the highest passes this by chance about once in 1e8.
const LEAST_POWER: f32 = 30.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Planes {
    /// Of the strongest family.
    pub normal: [i32; 3],
    /// Where the next strongest family cuts it. A view near this line shows both.
    pub crossing: Option<[i32; 3]>,
}

fn cross(a: [i32; 3], b: [i32; 3]) -> [i32; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

pub(super) fn find(uniforms: &[f64]) -> Option<Planes> {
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
    let mut peaks: Vec<_> = powers.filter(|&(index, power)| power > LEAST_POWER && relates_values(index)).collect();
    peaks.sort_by(|a, b| b.1.total_cmp(&a.1));
    let first = normal(peaks.first()?.0);
    let crossing = peaks.iter().map(|&(index, _)| cross(first, normal(index))).find(|&line| line != [0; 3]);
    let sign = first.into_iter().find(|&factor| factor != 0)?.signum();
    Some(Planes { normal: first.map(|factor| factor * sign), crossing })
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
        assert_eq!(find(&uniforms), Some(Planes { normal: [9, -6, 1], crossing: None }));
    }

    #[test]
    fn a_sound_stream_has_none() {
        for count in [0, 3, 100, 1 << 18] {
            let uniforms: Vec<f64> = sound32(1).take(count).map(|x| x as f64 / 2f64.powi(32)).collect();
            assert_eq!(find(&uniforms), None);
        }
    }
}
