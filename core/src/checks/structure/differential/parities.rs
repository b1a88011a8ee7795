//! Tries the proposals of each search on pairs that it has not seen, for as long as they hold up.
//!
//! Each trial's count is exactly binomial. A bias may change its sign with the high bits of a counter, so the trials'
//! z scores are added as squares, and Pinelis's inequality bounds the tail of that sum.

use super::pairing::Pairing;
use super::search::{Allowance, Proposal, search, z_squared};
use super::stretches::Stretch;
use crate::checks::{Clue, Finding, Flaw};
use crate::machine::parallel;
use crate::prelude::*;
use crate::source::Word;
use crate::state::stored_fields;
use crate::stats::{Significance, gamma};

/// A trial takes up to this many times the pairs that were searched.
const TRIAL_LENGTH: usize = 4;
/// A candidate is dropped once its mean z² is below this. A fair coin's is 1.
const LEAST_MEAN_SQUARE: f64 = 2.5;
const MOST_CANDIDATES: usize = 48;

/// How often an XOR of bits was 1, in consecutive pairs.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Trial {
    /// The number of the later block of the first pair.
    pub first_block: u64,
    pub pairs: u64,
    pub ones: u64,
}

stored_fields!(Trial { first_block, pairs, ones });

/// An XOR of bits of the difference between paired blocks.
#[derive(Debug, Clone)]
pub(crate) struct DifferenceParity {
    pub pairing: Pairing,
    /// Bit b of value v of a block has the index v · width + b.
    pub bits: Vec<usize>,
    pub width: u32,
    trial_length: usize,
    trials: u64,
    squares: f64,
    pub clearest: Trial,
}

stored_fields!(DifferenceParity { pairing, bits, width, trial_length, trials, squares, clearest });

impl DifferenceParity {
    fn new(Proposal { pairing, bits, searched, .. }: Proposal, width: u32) -> Self {
        let trial_length = TRIAL_LENGTH * searched;
        Self { pairing, bits, width, trial_length, trials: 0, squares: 0.0, clearest: Trial::default() }
    }

    /// Leaves out the first `searched` pairs of the stretch.
    fn tried_on<W: Word>(mut self, stretch: Stretch<W>, searched: usize) -> Self {
        let pairs = self.pairing.pairs_in(stretch);
        let fresh = searched..pairs.count.min(searched + self.trial_length);
        if !fresh.is_empty() {
            let (first_block, count) = (pairs.later_block(searched), fresh.len() as u64);
            let trial = Trial { first_block, pairs: count, ones: pairs.ones(fresh, &self.bits) };
            let square = |trial: Trial| z_squared(trial.ones, trial.pairs);
            if self.trials == 0 || square(trial) > square(self.clearest) {
                self.clearest = trial;
            }
            (self.trials, self.squares) = (self.trials + 1, self.squares + square(trial));
        }
        self
    }

    fn significance(&self) -> Significance {
        if self.trials == 1 {
            return Significance::binomial(self.clearest.ones, self.clearest.pairs, 0.5);
        }
        Significance::of(gamma::chi_square(self.squares, self.trials as f64).upper).of_projected_signs().conservative()
    }
}

#[derive(Default)]
pub(super) struct Parities {
    /// The most significant first.
    candidates: Vec<DifferenceParity>,
    /// By all searches so far, whether or not they were followed up.
    proposals: usize,
}

stored_fields!(Parities { candidates, proposals });

impl Parities {
    pub(super) fn add<W: Word>(&mut self, stretch: Stretch<W>, only: Option<usize>, allowance: Allowance) {
        let (finalists, proposals) = search(stretch, only, allowance);
        let old = self.candidates.drain(..).map(|candidate| (candidate, 0));
        let new = finalists.into_iter().map(|proposal| {
            let searched = proposal.searched;
            (DifferenceParity::new(proposal, stretch.width), searched)
        });
        let mut tried = parallel::map(old.chain(new), |(candidate, searched)| {
            let candidate = candidate.tried_on(stretch, searched);
            (candidate.significance().tail.ln(), candidate)
        });
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (rank, (_, candidate)) in tried.into_iter().take(MOST_CANDIDATES).enumerate() {
            if rank == 0 || candidate.squares >= LEAST_MEAN_SQUARE * candidate.trials as f64 {
                self.candidates.push(candidate);
            }
        }
        self.proposals += proposals;
    }

    pub(super) fn finding(&self, values: u64) -> Option<Finding> {
        let best = self.candidates.first()?;
        let significance = best.significance().best_of(self.proposals);
        let distance = best.pairing.block as u64 * best.pairing.flipped;
        let finding = Finding::new(best.squares.sqrt(), significance, values, Flaw::Mixing, best.clone());
        Some(finding.of_bits(true).with_clue(Clue::Apart(distance)))
    }
}
