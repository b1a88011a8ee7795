//! Looks for a family of hyperplanes that holds all tuples of successive values.
//!
//! Lattice reduction proposes a linear relation from the first tuples. For a sound source its value
//! on later tuples is uniform, and the statistic is chi-square on 16 cells. The test is our own,
//! after the spectral test of Coveyou and MacPherson (1967).

pub(crate) mod coarse;
pub(crate) mod planes;
mod reduction;

use alloc::sync::Arc;
use core::ops::{Range, RangeInclusive};

use super::solvers::{Column, Method, Prefix, Solver, Stage};
use crate::checks::{Clue, Descriptor, Finding, Flaw, Rule, Width};
use crate::notation::params::{Kind, Param};
use crate::prelude::*;
use crate::stats::fit::{self, Fit, LEAST_EXPECTED};
use planes::Planes;
use reduction::square;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "lattice",
    summary: "Tuples that fall on planes, as those of any LCG do",
    about: "The empirical form of the spectral test, needing no knowledge of the generator. From the first few \
        tuples, lattice reduction proposes small integers c for which c1*u1 + ... + cd*ud is nearly constant modulo \
        1. That sum is then taken over later values, where for a sound source it is exactly uniform and \
        independent whatever c is. The statistic is its chi-square on 16 cells.\n\n\
        In 12 dimensions it finds congruential, multiply-with-carry and multiple-recursive generators of up to \
        about 150 bits of state, truncated or not, from 328 values.",
    reference: "Our own, after the spectral test of Coveyou and MacPherson, 'Fourier analysis of \
        uniform random number generators', Journal of the ACM 14 (1967), which Knuth \
        describes in The Art of Computer Programming, volume 2. The reduction is that of \
        Lenstra, Lenstra and Lovász, 'Factoring polynomials with rational coefficients', \
        Mathematische Annalen 261 (1982).",
    params: &[Param::new("dims", Kind::Integer(2, 24), "12", "values in a tuple")],
    width: Width::AtLeast(8),
    samples: &[("dims=3", 1000), ("", 400)],
    build: |params, context| {
        Ok(Solver::boxed(Lattice { dims: params.integer("dims"), precision: context.range.width().min(32) }))
    },
};

const CELLS: usize = 16;
const LEAST_CONFIRMATIONS: usize = CELLS * LEAST_EXPECTED as usize;
const MOST_CONFIRMATIONS: usize = 768;

struct Lattice {
    dims: usize,
    /// How many top bits of each fraction come from the source.
    precision: u32,
}

/// Single values crowd around the multiples of one part in `parts` of their range.
#[derive(Debug)]
pub(crate) struct CoarseValues {
    pub parts: u64,
}

/// As many differences between tuples as there are dimensions.
fn search_values(dims: usize) -> usize {
    dims * (dims + 1)
}

/// Short vectors of this lattice are (c, c·y₁, c·y₂, …) with each product reduced modulo 1, where the y are
/// differences between tuples. Taking differences removes the planes' offset.
fn propose(fractions: &[u32], dims: usize, precision: u32) -> Vec<i64> {
    let difference = |at: usize| i64::from(fractions[at + dims].wrapping_sub(fractions[at]) as i32 >> (32 - precision));
    let mut rows = vec![vec![0; 2 * dims]; 2 * dims];
    for index in 0..dims {
        rows[index][dims + index] = 1 << precision;
        let row = &mut rows[dims + index];
        row[index] = 1;
        (0..dims).for_each(|tuple| row[dims + tuple] = difference(tuple * dims + index));
    }
    reduction::reduce(&mut rows);
    // With every coefficient a multiple of 2^28, the sum would not be uniform on the cells.
    let usable =
        |row: &&Vec<i64>| row[..dims].iter().any(|&c| c != 0) && row[..dims].iter().all(|c| c.unsigned_abs() < 1 << 28);
    let shortest = rows.iter().filter(usable).min_by(|a, b| square(a).total_cmp(&square(b)));
    shortest.map_or_else(|| vec![1; dims], |row| row[..dims].to_vec())
}

impl Method for Lattice {
    /// The coefficients of a relation.
    type Candidate = Vec<i64>;

    fn columns(&self) -> &[Column] {
        &[Column::Fractions]
    }

    fn stages(&self) -> Vec<Stage> {
        vec![Stage { size: self.dims, searched: search_values(self.dims), after: 0 }]
    }

    fn fresh_values(&self) -> RangeInclusive<usize> {
        self.dims + LEAST_CONFIRMATIONS..=self.dims - 1 + MOST_CONFIRMATIONS
    }

    fn search(&self, prefix: &Prefix, stage: Stage) -> Option<Vec<i64>> {
        Some(propose(&prefix.fractions.words()[..stage.searched], self.dims, self.precision))
    }

    fn confirm(&self, relation: &Vec<i64>, prefix: &Prefix, fresh: Range<usize>) -> Finding {
        let (values, fresh) = (fresh.end as u64, &prefix.fractions.words()[fresh]);
        let mut counts = [0u64; CELLS];
        for tuple in fresh.windows(self.dims) {
            counts[(planes::sum(relation, tuple) >> (32 - CELLS.ilog2())) as usize] += 1;
        }
        let Fit { statistic, significance } = fit::uniform(&counts);
        let planes = Planes::fitted(relation, fresh, self.precision);
        if planes.terms() == 1 {
            let evidence = CoarseValues { parts: planes.weight() };
            return Finding::new(statistic, significance, values, Flaw::NotUniform, evidence);
        }
        let rule: Arc<dyn Rule> = Arc::new(planes);
        Finding::new(statistic, significance, values, Flaw::Lattice, rule.clone()).with_clue(Clue::Rule(rule))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The squared lengths are those of Knuth's spectral test, worked out from the multipliers in exact arithmetic.
    #[test]
    fn recovers_the_shortest_dual_vector_from_output_alone() {
        const MODULUS: u64 = (1 << 31) - 1;
        for (multiplier, dims, square) in [(16807, 2, 282_475_250), (16807, 3, 408_197), (48271, 4, 47_418)] {
            let states = core::iter::successors(Some(12345), |x| Some(x * multiplier % MODULUS));
            let fractions: Vec<u32> = states.map(|x| ((x << 32) / MODULUS) as u32).take(search_values(dims)).collect();
            assert_eq!(propose(&fractions, dims, 32).iter().map(|c| c * c).sum::<i64>(), square);
        }
    }
}
