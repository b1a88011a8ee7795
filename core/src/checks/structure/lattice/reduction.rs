//! Lattice basis reduction (Lenstra, Lenstra and Lovász), with an exact basis and floating-point projections.
//!
//! It only proposes a relation, which fresh data then tests, so rounding can cost power but never a p-value.

use crate::prelude::*;

/// How much shorter a vector must be to move forward.
const LOVASZ: f64 = 0.9;
/// Ends the search if rounding ever makes it circle.
const MOST_STEPS: usize = 200_000;

/// Gram–Schmidt data for the rows that are reduced so far.
struct Projections {
    /// `along[i][j]` is the component of row i along the j-th orthogonal vector, in units of that vector.
    along: Vec<Vec<f64>>,
    orthogonal: Vec<Vec<f64>>,
    squares: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let sums =
        a_fours.iter().zip(b_fours).fold([0.0; 4], |sums, (a, b)| core::array::from_fn(|i| sums[i] + a[i] * b[i]));
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

impl Projections {
    fn update(&mut self, index: usize, row: &[i64]) {
        let (earlier, rest) = self.orthogonal.split_at_mut(index);
        let vector = &mut rest[0];
        vector.iter_mut().zip(row).for_each(|(entry, &exact)| *entry = exact as f64);
        for (j, other) in earlier.iter().enumerate() {
            let component = dot(vector, other) / self.squares[j];
            vector.iter_mut().zip(other).for_each(|(entry, other)| *entry -= component * other);
            self.along[index][j] = component;
        }
        self.squares[index] = dot(vector, vector);
    }

    /// Subtracts earlier rows from row `index` until it leans on none by more than half.
    fn shorten(&mut self, index: usize, rows: &mut [Vec<i64>]) {
        let (earlier, rest) = rows.split_at_mut(index);
        let (earlier_along, own_along) = self.along.split_at_mut(index);
        for j in (0..index).rev() {
            if own_along[0][j].abs() > 0.51 {
                let multiple = (own_along[0][j] + 0.5f64.copysign(own_along[0][j])) as i64;
                rest[0]
                    .iter_mut()
                    .zip(&earlier[j])
                    .for_each(|(entry, other)| *entry = entry.wrapping_sub(other.wrapping_mul(multiple)));
                own_along[0]
                    .iter_mut()
                    .zip(&earlier_along[j][..j])
                    .for_each(|(own, other)| *own -= multiple as f64 * other);
                own_along[0][j] -= multiple as f64;
            }
        }
    }
}

/// Of a row's length.
pub(super) fn square(row: &[i64]) -> f64 {
    row.iter().map(|&entry| (entry as f64).powi(2)).sum()
}

/// Replaces independent rows by short ones that span the same lattice, roughly shortest first.
pub(super) fn reduce(rows: &mut [Vec<i64>]) {
    let (count, length) = (rows.len(), rows[0].len());
    let mut projections = Projections {
        along: vec![vec![0.0; count]; count],
        orthogonal: vec![vec![0.0; length]; count],
        squares: vec![0.0; count],
    };
    let mut index = 0;
    for _ in 0..MOST_STEPS {
        if index == count {
            return;
        }
        projections.update(index, &rows[index]);
        projections.shorten(index, rows);
        // The row moves back as far as it improves on what is there, which saves recomputing it at each place.
        let (mut place, mut square) = (index, projections.squares[index]);
        while place > 0 {
            square += projections.along[index][place - 1].powi(2) * projections.squares[place - 1];
            if square >= LOVASZ * projections.squares[place - 1] {
                break;
            }
            place -= 1;
        }
        if place < index {
            rows[place..=index].rotate_right(1);
            index = place;
        } else {
            index += 1;
        }
    }
}
