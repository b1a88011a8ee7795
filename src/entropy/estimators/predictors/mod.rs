//! Sections 6.3.7 to 6.3.10: four ways to guess each symbol from those before it.

pub(super) mod dictionary;
pub(super) mod lag;
mod markov_bits;
pub(super) mod markov_models;
mod record;
mod scoreboard;
#[cfg(test)]
mod tests;
pub(super) mod window;

use super::{Estimate, Estimator};
use crate::entropy::samples::Symbols;
use record::Record;

/// Guesses are scored a word at a time: bit i of a mask is about the i-th symbol of a round.
const ROUND: usize = 64;
/// The longest context of the Markov models and of the dictionary.
const DEEPEST: usize = 16;
/// Each Markov model counts at most this many different pairs of a context and the symbol after it.
const MOST_PAIRS: usize = 100_000;

pub(super) struct Predictor {
    estimator: Estimator,
    /// How many symbols at the start it makes no guess at.
    unguessed: usize,
    fewest_symbols: usize,
    play: fn(&Symbols) -> Record,
}

impl Predictor {
    pub(super) fn estimate(&self, symbols: &Symbols) -> Estimate {
        if symbols.len() < self.fewest_symbols {
            return Estimate::new(self.estimator, None);
        }
        (self.play)(symbols).estimate(self.estimator, symbols.len() - self.unguessed, symbols.alphabet)
    }
}

/// The last [`DEEPEST`] symbols, the latest in the low byte.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
struct History(u128);

impl History {
    fn before(symbols: &[u8], position: usize) -> Self {
        match symbols[..position].last_chunk() {
            Some(&last) => Self(u128::from_be_bytes(last)),
            None => Self(symbols[..position].iter().fold(0, |history, &symbol| history << 8 | u128::from(symbol))),
        }
    }

    /// Only the latest `order` symbols, of which there is at least one.
    fn last(self, order: usize) -> Self {
        Self(self.0 & u128::MAX >> (8 * (DEEPEST - order)))
    }

    /// How many of the latest symbols are the same in both.
    fn agreement(self, other: Self) -> usize {
        (self.0 ^ other.0).trailing_zeros() as usize / 8
    }
}
