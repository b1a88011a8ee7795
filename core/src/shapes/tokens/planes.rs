//! Looks for a congruential generator behind the characters of tokens, under each usual order of their alphabet.

use alloc::sync::Arc;

use super::Tokens;
use crate::checks::structure::lattice::coarse::{DIMENSIONS, FEWEST_VALUES, SEARCHED, SPANS, TRIALS, search};
use crate::checks::structure::solvers::NoRule;
use crate::checks::{Clue, Finding, Flaw, Rule, Skip};
use crate::machine::{OnceLock, parallel};
use crate::prelude::*;
use crate::shapes::check::{Found, not_applicable};
use crate::source::{Block, Buffer, Range};
use crate::stats::{PValue, Significance, discrete, most_significant};

/// A rule on the characters' places in their alphabet, and how often later characters obeyed it.
#[derive(Debug)]
pub(crate) struct CharacterPlanes {
    pub rule: Arc<dyn Rule>,
    pub hits: u64,
    pub trials: u64,
}

#[derive(Default)]
pub(super) struct FirstCharacters {
    places: Vec<usize>,
    /// The first characters decide it.
    found: OnceLock<Finding>,
}

impl FirstCharacters {
    pub(super) fn add(&mut self, tokens: &Tokens, token: &[u32]) {
        self.places.extend(tokens.places_in_main_alphabet(token).take(FEWEST_VALUES - self.places.len()));
    }

    pub(super) fn finding(&self, tokens: &Tokens) -> Found {
        let span = tokens.main_alphabet().len() as u64;
        if tokens.alphabets.len() > 1 || !SPANS.contains(&span.into()) {
            return Err(not_applicable("it takes one alphabet, of 10 characters or more"));
        }
        Skip::unless_enough(self.places.len() as u64, FEWEST_VALUES as u64)?;
        // A sum modulo the span is the same under any rotation of the alphabet, but for its constant.
        let mut orders = tokens.main_alphabet().usual_indices();
        for indices in &mut orders {
            *indices = indices.iter().map(|index| (index + span - indices[0]) % span).collect();
        }
        orders.sort_unstable();
        orders.dedup();
        let best = || {
            let findings = parallel::map(&orders, |indices| self.under(indices));
            let each = findings.iter().map(|finding| (finding, finding.significance));
            let (finding, significance) = most_significant(each).expect("an alphabet has an order");
            Finding { significance, ..finding.clone() }
        };
        Ok(self.found.get_or_init(best).clone())
    }

    fn under(&self, indices: &[u64]) -> Finding {
        let range = Range::up_to(indices.len() as u64 - 1);
        let block = |places: &[usize]| {
            Block::detached(range, Buffer::collect(range, places.iter().map(|&place| indices[place])))
        };
        let Some(rule) = search(&block(&self.places[..SEARCHED]), DIMENSIONS) else {
            return Finding::new(0.0, Significance::exact(PValue::ONE).conservative(), 0, Flaw::Lattice, NoRule);
        };
        let hits = rule.hits(&block(&self.places[SEARCHED - rule.reach()..SEARCHED + TRIALS]));
        let (hits, trials) = (hits.into_iter().map(u64::from).sum(), TRIALS as u64);
        let significance = Significance::exact(discrete::binomial(hits, trials, rule.chance()).upper).conservative();
        Finding::new(hits as f64, significance, 0, Flaw::Lattice, CharacterPlanes { rule, hits, trials })
            .with_clue(Clue::Drawn)
    }
}
