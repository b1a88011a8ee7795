//! The test of tokens.

use alloc::sync::Arc;

use super::drawn::DrawnCharacters;
use super::planes::FirstCharacters;
use super::{Alphabet, Letter, Tokens};
use crate::prelude::*;
use crate::shapes::bias::Bias;
use crate::shapes::check::{Found, RowCounts, explain, finding, not_applicable, prefer_stronger};
use crate::shapes::counts::{Observed, excess, unevenness};
use crate::shapes::reader::Row;
use crate::shapes::repeats::{RepeatedRow, Repeats};
use crate::stats::favourites::Binomial;
use crate::stats::most_significant;

const MOST_POSITIONS: usize = 256;

/// Positions count from 1.
#[derive(Debug, Clone)]
pub(crate) enum TokenEvidence {
    Uneven(Bias<char>),
    UnevenPosition(usize, Bias<char>),
    /// It has only these characters: just one, or hex digits in which some bits never change.
    DeadPosition {
        position: usize,
        seen: Vec<char>,
        dead_bits: u64,
        tokens: u64,
    },
    /// Characters that equal the one before.
    Doubles(Observed),
    /// Characters that equal the one in this position of the token before.
    Carried(usize, Observed),
}

pub(super) struct Characters {
    shape: Arc<Tokens>,
    repeats: Repeats,
    /// Of the main alphabet.
    counts: Vec<u64>,
    positions: Vec<Position>,
    doubles: Matches,
    drawn: DrawnCharacters,
    first: FirstCharacters,
}

#[derive(Clone, Default)]
struct Position {
    alphabet: usize,
    /// Empty if the position is not tested.
    counts: Vec<u64>,
    last: Option<usize>,
    carried: Matches,
}

/// Each character equals a given earlier one with the same chance, whatever came before.
#[derive(Clone, Copy, Default)]
struct Matches {
    hits: u64,
    trials: u64,
}

impl Matches {
    fn add(&mut self, earlier: Option<usize>, place: usize) {
        self.trials += u64::from(earlier.is_some());
        self.hits += u64::from(earlier == Some(place));
    }
}

fn law(trials: u64, letters: usize) -> Binomial {
    Binomial { trials, chance: 1.0 / letters as f64 }
}

fn bias(law: Binomial, counts: &[u64], alphabet: &Alphabet) -> Bias<char> {
    Bias::of(law, counts, &alphabet.usual_orders(), |place| alphabet.letter(place))
}

impl RowCounts for Characters {
    type Shape = Tokens;
    const NAMES: &'static [&'static str] = &[
        "duplicates",
        "characters",
        "favourite",
        "positions",
        "position favourite",
        "doubles",
        "carried",
        "rule",
        "planes",
    ];

    fn new(shape: Arc<Tokens>) -> Self {
        Self {
            repeats: Repeats::default(),
            counts: vec![0; shape.alphabets[0].len()],
            positions: vec![Position::default(); MOST_POSITIONS],
            doubles: Matches::default(),
            drawn: DrawnCharacters::new(&shape),
            first: FirstCharacters::default(),
            shape,
        }
    }

    fn add(&mut self, row: &Row) {
        let (mut before, mut ln_kinds) = (None, 0.0);
        for Letter { position, alphabet, place } in self.shape.letters(&row.symbols) {
            let size = self.shape.alphabets[alphabet].len();
            ln_kinds += (size as f64).ln();
            if alphabet == 0 {
                self.counts[place] += 1;
                self.doubles.add(before.replace(place), place);
            }
            if let Some(position) = self.positions.get_mut(position) {
                position.alphabet = alphabet;
                position.counts.resize(size, 0);
                position.counts[place] += 1;
                position.carried.add(position.last.replace(place), place);
            }
        }
        self.drawn.add(&self.shape, &row.symbols);
        self.first.add(&self.shape, &row.symbols);
        self.repeats.add(&row.symbols, row.line, ln_kinds);
    }

    fn findings(&self) -> Vec<Found> {
        let (mut anywhere, mut in_place) = (self.anywhere(), self.in_place());
        prefer_stronger(&mut anywhere, &mut in_place);
        let (mut uneven, mut dependent) = ([anywhere, in_place].concat(), vec![self.doubles(), self.carried()]);
        prefer_stronger(&mut uneven, &mut dependent);
        let mut symptoms = [uneven, dependent].concat();
        if let Some(fault) = self.shape.known_fault {
            explain(&mut symptoms, fault);
        }
        let duplicates = Ok(self.repeats.finding(|token| RepeatedRow::Token(token.to_vec())));
        [vec![duplicates], symptoms, vec![self.drawn.finding(), self.first.finding(&self.shape)]].concat()
    }
}

impl Characters {
    /// The positions that are tested, numbered from 1.
    fn tested(&self) -> impl Iterator<Item = (usize, &Position)> {
        (1..).zip(&self.positions).filter(|(_, position)| !position.counts.is_empty())
    }

    fn anywhere(&self) -> Vec<Found> {
        let law = law(self.counts.iter().sum(), self.counts.len());
        if law.trials == 0 {
            return vec![Err(not_applicable("no character is tested")); 2];
        }
        let evidence = TokenEvidence::Uneven(bias(law, &self.counts, &self.shape.alphabets[0]));
        let (fit, favourite) = (unevenness(&self.counts), law.extreme(self.counts.iter().copied().enumerate()));
        vec![
            Ok(finding(fit.statistic, fit.significance, evidence.clone())),
            Ok(finding(favourite.count as f64, favourite.significance, evidence)),
        ]
    }

    fn in_place(&self) -> Vec<Found> {
        let favourites = self.tested().map(|(number, position)| {
            let law = law(position.counts.iter().sum(), position.counts.len());
            let favourite = law.extreme(position.counts.iter().copied().enumerate());
            ((number, favourite.count), favourite.significance)
        });
        let most_uneven = self.tested().max_by(|a, b| excess(&a.1.counts).total_cmp(&excess(&b.1.counts)));
        let (Some((number, position)), Some(((favoured, count), favourite))) =
            (most_uneven, most_significant(favourites))
        else {
            return vec![Err(not_applicable("none of the first positions is tested")); 2];
        };
        let fit = unevenness(&position.counts);
        vec![
            Ok(finding(fit.statistic, fit.significance.best_of(self.tested().count()), self.describe(number))),
            Ok(finding(count as f64, favourite, self.describe(favoured))),
        ]
    }

    fn describe(&self, number: usize) -> TokenEvidence {
        let Position { alphabet, counts, .. } = &self.positions[number - 1];
        let (alphabet, law) = (&self.shape.alphabets[*alphabet], law(counts.iter().sum(), counts.len()));
        let seen: Vec<usize> = (0..counts.len()).filter(|&place| counts[place] > 0).collect();
        let is_hex = alphabet.len() == 16 && alphabet.letter(15).eq_ignore_ascii_case(&'f');
        let is_dead = |bit: &usize| seen.iter().all(|place| place >> bit & 1 == seen[0] >> bit & 1);
        let dead_bits = if is_hex { (0..4).filter(is_dead).count() as u64 } else { 0 };
        if seen.len() > 1 && dead_bits == 0 {
            return TokenEvidence::UnevenPosition(number, bias(law, counts, alphabet));
        }
        let seen = seen.iter().map(|&place| alphabet.letter(place)).collect();
        TokenEvidence::DeadPosition { position: number, seen, dead_bits, tokens: law.trials }
    }

    fn doubles(&self) -> Found {
        let Matches { hits, trials } = self.doubles;
        if trials == 0 {
            return Err(not_applicable("a token has only one random character"));
        }
        let law = law(trials, self.counts.len());
        let evidence = TokenEvidence::Doubles(Observed { count: hits, law });
        Ok(finding(hits as f64, law.significance(hits), evidence))
    }

    fn carried(&self) -> Found {
        let each = self.tested().filter(|(_, position)| position.carried.trials > 0).map(|(number, position)| {
            let (law, hits) = (law(position.carried.trials, position.counts.len()), position.carried.hits);
            ((number, law, hits), law.significance(hits))
        });
        let ((number, law, hits), significance) =
            most_significant(each).ok_or_else(|| not_applicable("none of the first positions is tested"))?;
        Ok(finding(hits as f64, significance, TokenEvidence::Carried(number, Observed { count: hits, law })))
    }
}
