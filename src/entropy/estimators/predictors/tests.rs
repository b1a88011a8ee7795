//! The predictors, against the standard's steps taken one at a time.

use std::collections::{BTreeMap, HashMap};

use super::dictionary::MOST_CONTEXTS;
use super::window::WINDOWS;
use super::*;
use crate::testing::sound;

/// For each context, how often each symbol has followed it.
type Counts<'s> = HashMap<&'s [u8], BTreeMap<u8, u32>>;

/// The greatest count, and the greatest symbol that has it.
fn favourite(followers: &BTreeMap<u8, u32>) -> (u32, u8) {
    followers.iter().map(|(&symbol, &count)| (count, symbol)).max().unwrap()
}

fn follow_the_leader(symbols: &[u8], mut guesses: impl FnMut(usize) -> Vec<Option<u8>>) -> Record {
    let (mut record, mut scores, mut leader) = (Record::default(), [0; 128], 0);
    for (position, &symbol) in symbols.iter().enumerate() {
        let guesses = guesses(position);
        if let Some(guess) = guesses[leader] {
            record.add(guess == symbol);
        }
        for rival in (0..guesses.len()).filter(|&rival| guesses[rival] == Some(symbol)) {
            scores[rival] += 1;
            if scores[rival] >= scores[leader] {
                leader = rival;
            }
        }
    }
    record
}

fn plain_lag(symbols: &[u8]) -> Record {
    follow_the_leader(symbols, |position| (1..=128).map(|lag| Some(symbols[position.checked_sub(lag)?])).collect())
}

fn plain_window(symbols: &[u8]) -> Record {
    let mode = |window: &[u8]| {
        let counts = crate::entropy::samples::histogram(window);
        window.iter().copied().max_by_key(|&symbol| counts[usize::from(symbol)])
    };
    follow_the_leader(symbols, |end| WINDOWS.map(|window| mode(&symbols[end.checked_sub(window)?..end])).to_vec())
}

fn plain_markov_models(symbols: &[u8]) -> Record {
    let mut counts = Counts::new();
    follow_the_leader(symbols, |position| {
        let guess_and_learn = |order: usize| {
            let followers = counts.entry(&symbols[position.checked_sub(order)?..position]).or_default();
            let guess = (!followers.is_empty()).then(|| favourite(followers).1);
            *followers.entry(symbols[position]).or_default() += 1;
            guess
        };
        (1..=DEEPEST).map(guess_and_learn).collect()
    })
}

fn plain_dictionary(symbols: &[u8]) -> Record {
    let (mut counts, mut record) = (Counts::new(), Record::default());
    for (position, &symbol) in symbols.iter().enumerate().skip(DEEPEST) {
        let (mut greatest, mut guess) = (0, None);
        for context in (1..=DEEPEST).rev().map(|order| &symbols[position - order..position]) {
            if let Some((count, follower)) = counts.get(context).map(favourite).filter(|&(count, _)| count > greatest) {
                (greatest, guess) = (count, Some(follower));
            }
            if counts.len() < MOST_CONTEXTS || counts.contains_key(context) {
                *counts.entry(context).or_default().entry(symbol).or_default() += 1;
            }
        }
        record.add(guess == Some(symbol));
    }
    record
}

/// Noise that now and then copies from its own past, so that long contexts recur and the lead changes hands.
fn echoing(alphabet: usize, length: usize, seed: u64) -> Vec<u8> {
    let (mut values, mut words) = (Vec::new(), sound(seed).map(|word| word as usize));
    while values.len() < length {
        let word = words.next().unwrap();
        values.push((word % alphabet) as u8);
        if (word >> 32).is_multiple_of(8) {
            let distance = 1 + (word >> 40) % values.len().min(200);
            (0..word >> 59).for_each(|_| values.push(values[values.len() - distance]));
        }
    }
    values
}

#[track_caller]
fn assert_plays_like(predictor: &Predictor, plain: fn(&[u8]) -> Record, symbols: &Symbols) {
    let estimate = |record: Record| record.estimate(predictor.estimator, symbols.len(), 256);
    assert_eq!(estimate((predictor.play)(symbols)), estimate(plain(&symbols.values)), "alphabet {}", symbols.alphabet);
}

#[test]
fn each_predictor_makes_the_guesses_that_the_standard_describes() {
    for (seed, alphabet) in (0..).zip([2, 2, 3, 5, 16, 200]) {
        let symbols = Symbols { values: echoing(alphabet, 4400, seed), alphabet };
        assert_plays_like(&lag::PREDICTOR, plain_lag, &symbols);
        assert_plays_like(&window::PREDICTOR, plain_window, &symbols);
        assert_plays_like(&markov_models::PREDICTOR, plain_markov_models, &symbols);
        assert_plays_like(&dictionary::PREDICTOR, plain_dictionary, &symbols);
    }
}

#[test]
fn a_dictionary_that_fills_at_a_new_symbol_knows_only_its_long_contexts() {
    let mut values: Vec<u8> = sound(1).take(6000).map(|word| (word % 200) as u8).collect();
    let mut contexts = std::collections::HashSet::new();
    let fills = |&position: &usize| {
        contexts.extend((1..=DEEPEST).map(|order| values[position - order..position].to_vec()));
        contexts.len() >= MOST_CONTEXTS
    };
    let filled = (DEEPEST..).find(fills).unwrap();
    values[filled - 1] = 200;
    // The new symbol returns after ever more of what came before it.
    for order in (1..=DEEPEST).cycle().take(100) {
        values.extend_from_within(filled - order..=filled);
    }
    assert_plays_like(&dictionary::PREDICTOR, plain_dictionary, &Symbols { values, alphabet: 201 });
}
