//! The shortest vector of a small lattice, in integers alone: LLL reduction, and then an exhaustive search.

use num_bigint::BigInt;
use num_integer::Integer;

pub(super) type Vector = Vec<BigInt>;

fn dot(a: &Vector, b: &Vector) -> BigInt {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn nearest(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    (numerator * 2u8 + denominator).div_floor(&(denominator * 2u8))
}

fn subtract(from: &mut Vector, times: &BigInt, vector: &Vector) {
    for (from, entry) in from.iter_mut().zip(vector) {
        *from -= times * entry;
    }
}

/// Gram–Schmidt with its denominators cleared.
struct Orthogonal {
    /// The Gram determinant of the first i vectors.
    volumes: Vec<BigInt>,
    /// Row i holds μ(i, j) · volumes[j + 1], for j up to i.
    rows: Vec<Vector>,
}

impl Orthogonal {
    fn of(basis: &[Vector]) -> Self {
        let (mut volumes, mut rows) = (vec![BigInt::from(1)], Vec::<Vector>::new());
        for (i, vector) in basis.iter().enumerate() {
            rows.push(Vec::new());
            for j in 0..=i {
                let eliminate = |entry, k: usize| (entry * &volumes[k + 1] - &rows[i][k] * &rows[j][k]) / &volumes[k];
                let entry = (0..j).fold(dot(vector, &basis[j]), eliminate);
                rows[i].push(entry);
            }
            volumes.push(rows[i][i].clone());
        }
        Self { volumes, rows }
    }
}

/// Makes the basis nearly orthogonal, so that the search has little to do.
fn reduce(basis: &mut [Vector]) {
    let mut k = 1;
    while k < basis.len() {
        let Orthogonal { volumes, mut rows } = Orthogonal::of(&basis[..=k]);
        let mut row = rows.swap_remove(k);
        let (earlier, later) = basis.split_at_mut(k);
        for j in (0..k).rev() {
            let times = nearest(&row[j], &volumes[j + 1]);
            subtract(&mut later[0], &times, &earlier[j]);
            subtract(&mut row, &times, &rows[j]);
        }
        if (&volumes[k + 1] * &volumes[k - 1] + row[k - 1].pow(2)) * 4u8 < volumes[k].pow(2) * 3u8 {
            basis.swap(k - 1, k);
            k = (k - 1).max(1);
        } else {
            k += 1;
        }
    }
}

struct Search {
    orthogonal: Orthogonal,
    coefficients: Vector,
    /// The least squared length so far, and its coefficients.
    best: (BigInt, Vector),
}

impl Search {
    /// Tries every choice of the first `free` coefficients that could still beat the best.
    /// `fixed` is the squared length that the others already give, times `volumes[free]`.
    fn descend(&mut self, free: usize, fixed: &BigInt) {
        let Some(level) = free.checked_sub(1) else {
            if *fixed > BigInt::ZERO {
                self.best = (fixed.clone(), self.coefficients.clone());
            }
            return;
        };
        let Orthogonal { volumes, rows } = &self.orthogonal;
        let (below, volume) = (volumes[level].clone(), volumes[free].clone());
        let lean: BigInt = rows.iter().zip(&self.coefficients).skip(free).map(|(row, x)| &row[level] * x).sum();
        let centre = -nearest(&lean, &volume);
        for (mut coefficient, step) in [(centre.clone(), 1), (centre - 1u8, -1)] {
            loop {
                let length = (fixed * &below + (&coefficient * &volume + &lean).pow(2)) / &volume;
                if length >= &self.best.0 * &below {
                    break;
                }
                self.coefficients[level] = coefficient.clone();
                self.descend(level, &length);
                coefficient += step;
            }
        }
    }
}

/// A shortest nonzero vector of the lattice. It leaves the basis reduced.
pub(super) fn shortest_vector(basis: &mut [Vector]) -> Vector {
    reduce(basis);
    let zeros = vec![BigInt::ZERO; basis.len()];
    let best = (dot(&basis[0], &basis[0]) + 1u8, zeros.clone());
    let mut search = Search { orthogonal: Orthogonal::of(basis), coefficients: zeros.clone(), best };
    search.descend(basis.len(), &BigInt::ZERO);
    let mut shortest = zeros;
    for (times, vector) in search.best.1.iter().zip(&*basis) {
        subtract(&mut shortest, times, vector);
    }
    shortest
}
