//! Section 6.3.10, LZ78Y: a dictionary of contexts of 1 to 16 symbols guesses the follower with the greatest count;
//! among equals, that of the longest context, and then the greatest symbol.
//!
//! Whatever a long context counts, the shortest context that it ends in counts too. So the greatest count is always
//! found there, and longer contexts only break ties: one has the same count just while it has come before every
//! counted occurrence. That takes one counter for each pair of symbols, in place of sixteen look-ups for each guess.

use foldhash::HashSet;

use super::record::Record;
use super::{DEEPEST, History, Predictor};
use crate::entropy::estimators::Estimator;
use crate::entropy::samples::Symbols;

pub(super) const MOST_CONTEXTS: usize = 65_536;

/// A set of context lengths: bit 0 stands for one symbol.
type Orders = u32;

fn up_to(order: usize) -> Orders {
    (1 << order) - 1
}

#[derive(Default)]
struct Dictionary {
    contexts: [HashSet<History>; DEEPEST],
    size: usize,
}

impl Dictionary {
    /// Adds the contexts of this history, longest first, while there is room.
    fn learn(&mut self, history: History) {
        for order in (1..=DEEPEST).rev() {
            // If this one is known, so are the shorter ones.
            if self.size == MOST_CONTEXTS || !self.contexts[order - 1].insert(history.last(order)) {
                return;
            }
            self.size += 1;
        }
    }

    fn known(&self, history: History) -> Orders {
        let is_known = |&order: &usize| self.contexts[order - 1].contains(&history.last(order));
        (1..=DEEPEST).filter(is_known).map(|order| 1 << (order - 1)).sum()
    }
}

/// Some of the contexts of one history.
#[derive(Clone, Copy, Default)]
struct Contexts {
    history: History,
    orders: Orders,
}

impl Contexts {
    /// Those that `history` ends in too.
    fn shared_with(self, history: History) -> Orders {
        self.orders & up_to(self.history.agreement(history))
    }
}

/// The followers of one symbol.
#[derive(Clone)]
struct Followers {
    /// The contexts that were known when the first follower was counted. Unless the dictionary filled up just then,
    /// they include the symbol alone, and every occurrence counts.
    roots: Contexts,
    counts: Vec<u32>,
    /// For each follower, the contexts that have counted every one of its occurrences.
    always_after: Vec<Contexts>,
    greatest_count: u32,
    leaders: Vec<u8>,
}

impl Followers {
    fn new(alphabet: usize) -> Self {
        let (counts, always_after) = (vec![0; alphabet], vec![Contexts::default(); alphabet]);
        Self { roots: Contexts::default(), counts, always_after, greatest_count: 0, leaders: Vec::new() }
    }

    fn guess(&self, history: History) -> Option<u8> {
        let longest = |symbol: u8| self.always_after[usize::from(symbol)].shared_with(history).checked_ilog2();
        match self.leaders[..] {
            [only] => Some(only),
            _ => self.leaders.iter().copied().max_by_key(|&symbol| (longest(symbol), symbol)),
        }
    }

    fn count(&mut self, symbol: u8, history: History, dictionary: &Dictionary) {
        let (count, contexts) = (&mut self.counts[usize::from(symbol)], &mut self.always_after[usize::from(symbol)]);
        if *count == 0 {
            *contexts = Contexts { history, orders: dictionary.known(history) };
        } else if contexts.orders > 1 {
            contexts.orders = contexts.shared_with(history);
        }
        *count += 1;
        if *count > self.greatest_count {
            self.greatest_count = *count;
            self.leaders.clear();
        }
        if *count == self.greatest_count {
            self.leaders.push(symbol);
        }
    }
}

pub(in crate::entropy::estimators) const PREDICTOR: Predictor =
    Predictor { estimator: Estimator::Dictionary, unguessed: DEEPEST + 1, fewest_symbols: DEEPEST + 3, play };

fn play(symbols: &Symbols) -> Record {
    let (mut dictionary, mut record) = (Dictionary::default(), Record::default());
    let mut after = vec![Followers::new(symbols.alphabet); symbols.alphabet];
    for (position, &symbol) in symbols.values.iter().enumerate().skip(DEEPEST) {
        let history = History::before(&symbols.values, position);
        let followers = &mut after[usize::from(symbols.values[position - 1])];
        if dictionary.size < MOST_CONTEXTS {
            dictionary.learn(history);
            if followers.roots.orders == 0 {
                followers.roots = Contexts { history, orders: dictionary.known(history) };
            }
        }
        let is_known = followers.roots.orders & 1 == 1 || followers.roots.shared_with(history) != 0;
        record.add(is_known && followers.guess(history) == Some(symbol));
        if is_known {
            followers.count(symbol, history, &dictionary);
        }
    }
    record
}
