//! Section 6.3.9, MultiMMC: guesses what has most often followed the last 1 to 16 symbols, and among equals the
//! greatest.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::record::Record;
use super::scoreboard::Scoreboard;
use super::{DEEPEST, History, MOST_PAIRS, Predictor, ROUND, markov_bits};
use crate::entropy::estimators::Estimator;
use crate::entropy::samples::Symbols;

pub(in crate::entropy::estimators) const PREDICTOR: Predictor =
    Predictor { estimator: Estimator::MarkovModels, unguessed: 2, fewest_symbols: 4, play };

fn play(symbols: &Symbols) -> Record {
    if symbols.is_binary() { markov_bits::play(&symbols.values) } else { play_symbols(&symbols.values) }
}

/// One model at a time, so that its tables stay in cache.
fn play_symbols(symbols: &[u8]) -> Record {
    let rounds = symbols.len().div_ceil(ROUND);
    let (mut hits, mut passes) = (vec![[0; DEEPEST]; rounds], vec![[u64::MAX; DEEPEST]; rounds]);
    let mut model = Model::default();
    for order in 1..=DEEPEST {
        model.clear();
        for position in order..symbols.len() {
            let (round, bit) = (position / ROUND, 1 << (position % ROUND));
            // A model is not asked about a context whose end is unknown to the one below.
            let is_asked = order == 1 || passes[round][order - 2] & bit == 0;
            if !is_asked && model.is_full() {
                continue;
            }
            let guess = model.guess_and_learn(History::before(symbols, position).last(order), symbols[position]);
            if let Some(guess) = guess.filter(|_| is_asked) {
                passes[round][order - 1] ^= bit;
                hits[round][order - 1] |= bit * u64::from(guess == symbols[position]);
            }
        }
    }
    let mut scoreboard = Scoreboard::new();
    for (hits, passes) in hits.iter().zip(&passes) {
        scoreboard.play(hits, passes);
    }
    scoreboard.record
}

#[derive(Default)]
struct Model {
    favourites: HashMap<History, Favourite>,
    /// The counts of the other symbols, by [`Favourite::key`].
    others: HashMap<u32, u32>,
}

/// The commonest symbol after a context.
struct Favourite {
    count: u32,
    symbol: u8,
    context_number: u32,
}

impl Favourite {
    fn key(&self, symbol: u8) -> u32 {
        self.context_number << 8 | u32::from(symbol)
    }
}

impl Model {
    fn clear(&mut self) {
        self.favourites.clear();
        self.others.clear();
    }

    fn is_full(&self) -> bool {
        self.favourites.len() + self.others.len() >= MOST_PAIRS
    }

    fn guess_and_learn(&mut self, context: History, symbol: u8) -> Option<u8> {
        let (is_full, context_number) = (self.is_full(), self.favourites.len() as u32);
        let Some(favourite) = self.favourites.get_mut(&context) else {
            if !is_full {
                self.favourites.insert(context, Favourite { count: 1, symbol, context_number });
            }
            return None;
        };
        let guess = favourite.symbol;
        if symbol == guess {
            favourite.count += 1;
            return Some(guess);
        }
        let count = match self.others.entry(favourite.key(symbol)) {
            Entry::Vacant(_) if is_full => return Some(guess),
            entry => *entry.and_modify(|count| *count += 1).or_insert(1),
        };
        if (count, symbol) > (favourite.count, guess) {
            self.others.remove(&favourite.key(symbol));
            self.others.insert(favourite.key(guess), favourite.count);
            (favourite.count, favourite.symbol) = (count, symbol);
        }
        Some(guess)
    }
}
