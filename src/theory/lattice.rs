//! The spectral test: the widest-spaced family of parallel planes that holds every tuple of an LCG.

use std::f64::consts::PI;

use num_bigint::BigInt;
use statrs::function::gamma::gamma;

use super::congruence::after;
use super::reduction::{Vector, shortest_vector};
use crate::generators::Congruential;

/// Hermite's constants, each raised to its dimension, for 2 to 8 dimensions.
const HERMITE_POWERS: [f64; 7] = [4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0];

#[derive(Debug)]
pub(crate) struct Lattice {
    /// m, or m/4 for a multiplicative generator mod 2^e whose two lowest bits never change.
    pub modulus: u128,
    pub families: Vec<Planes>,
}

#[derive(Debug)]
pub(crate) struct Planes {
    /// The shortest s with s1 + s2·a + s3·a² + … = 0 mod the modulus: the planes' normal.
    pub normal: Vec<i128>,
    /// ν²; the planes are 1/ν apart.
    pub length_squared: u128,
    /// How many of them cut the unit cube.
    pub count: u128,
    /// ν as a share of the most that any lattice with as many points can have.
    pub merit: f64,
    /// Knuth's μ: the volume of the ball of radius ν, over the modulus.
    pub knuth_merit: f64,
}

impl Lattice {
    pub(super) fn of(recurrence: Congruential) -> Self {
        let Congruential { a, c, m, .. } = recurrence;
        let modulus = if c == 0 && m.is_power_of_two() && m >= 16 && a % 4 == 1 { m / 4 } else { m };
        let mut basis: Vec<Vector> = vec![vec![modulus.into()]];
        let mut multiplier = 1;
        let mut add_dimension = |hermite_power| {
            multiplier = multiplier * a % modulus;
            for vector in basis.iter_mut() {
                vector.push(BigInt::ZERO);
            }
            let mut vector = vec![BigInt::ZERO; basis.len() + 1];
            (vector[0], vector[basis.len()]) = (-BigInt::from(multiplier), 1.into());
            basis.push(vector);
            Planes::new(&shortest_vector(&mut basis), recurrence, modulus, hermite_power)
        };
        Self { modulus, families: HERMITE_POWERS.map(&mut add_dimension).into() }
    }
}

impl Planes {
    fn new(normal: &Vector, recurrence: Congruential, modulus: u128, hermite_power: f64) -> Self {
        let narrow = |entry| i128::try_from(entry).expect("Hermite's bound keeps a shortest vector below 2^33");
        let mut normal: Vec<i128> = normal.iter().map(narrow).collect();
        if normal.iter().find(|&&entry| entry != 0).is_some_and(|&first| first < 0) {
            for entry in normal.iter_mut() {
                *entry = -*entry;
            }
        }
        let length_squared = normal.iter().map(|entry| entry.unsigned_abs().pow(2)).sum();
        // Planes through the cube's corners leave one fewer inside it.
        let height: i128 = (0..).zip(&normal).map(|(steps, entry)| entry * after(recurrence, steps) as i128).sum();
        let through_corners = height % recurrence.m as i128 == 0;
        let crossings: u128 = normal.iter().map(|entry| entry.unsigned_abs()).sum();
        let half = normal.len() as f64 / 2.0;
        let volume_ratio = (length_squared as f64).powf(half) / modulus as f64;
        Self {
            length_squared,
            count: (crossings - u128::from(through_corners)).max(1),
            merit: (volume_ratio / hermite_power.sqrt()).powf(0.5 / half),
            knuth_merit: volume_ratio * PI.powf(half) / gamma(half + 1.0),
            normal,
        }
    }

    pub(crate) fn dimensions(&self) -> usize {
        self.normal.len()
    }

    pub(crate) fn spacing(&self) -> f64 {
        (self.length_squared as f64).sqrt().recip()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    fn families(a: u128, c: u128, m: u128) -> Vec<Planes> {
        Lattice::of(Congruential { a, c, m, x0: 1 }).families
    }

    fn lengths(a: u128, c: u128, m: u128) -> Vec<u128> {
        families(a, c, m).iter().map(|planes| planes.length_squared).collect()
    }

    #[test]
    fn matches_the_published_figures() {
        assert_eq!(lengths(16807, 0, (1 << 31) - 1)[..5], [282475250, 408197, 21682, 4439, 895]);
        assert_eq!(lengths(48271, 0, (1 << 31) - 1)[..5], [1990735345, 1433881, 47418, 4404, 1402]);
        // The multiplier of Knuth's MMIX.
        let mmix = lengths(6364136223846793005, 1, 1 << 64);
        assert_eq!(mmix[..5], [8810664174654508192, 6398304806574, 4112636266, 45662836, 1846368]);
        let minimal = &families(16807, 0, (1 << 31) - 1)[0];
        assert_close(minimal.merit, 0.3375, 1e-3);
        assert_close(minimal.knuth_merit, 0.413, 1e-3);
    }

    #[test]
    fn randu_has_fifteen_planes() {
        let planes = &families(65539, 0, 1 << 31)[1];
        assert_eq!((planes.normal.as_slice(), planes.length_squared, planes.count), ([9, -6, 1].as_slice(), 118, 15));
    }

    #[test]
    fn every_multiplier_of_a_small_modulus_agrees_with_brute_force() {
        // By Hermite's bound, no entry of a shortest vector passes 12, or 3 from five dimensions up.
        const M: i128 = 101;
        for a in 1..M {
            for (dimensions, length) in (2..=6).zip(lengths(a as u128, 1, M as u128)) {
                let reach: i128 = if dimensions < 5 { 12 } else { 3 };
                let base = 2 * reach + 1;
                let squared = |code: i128| {
                    let rest = (1..dimensions).map(|place| (code / base.pow(place - 1) % base - reach, a.pow(place)));
                    let (sum, squares) =
                        rest.fold((0, 0), |(sum, squares), (s, power)| (sum + s * power, squares + s * s));
                    squares + sum.rem_euclid(M).min(M - sum.rem_euclid(M)).pow(2)
                };
                let least = (0..base.pow(dimensions - 1)).map(squared).filter(|&squared| squared > 0).min();
                assert_eq!(least, Some(length as i128), "a = {a} in {dimensions} dimensions");
            }
        }
    }

    #[test]
    fn the_worst_multipliers_of_the_largest_modulus_end_at_once() {
        assert_eq!(lengths(1, 1, 1 << 64), [2; 7]);
        assert_eq!(lengths((1 << 64) - 1, 1, 1 << 64), [2; 7]);
        assert_eq!(lengths(1 << 32, 1, 1 << 64)[..2], [1 << 64, 1]);
    }
}
