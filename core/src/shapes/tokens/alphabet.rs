//! The characters that a token is drawn from.

use alloc::collections::BTreeMap;
use core::fmt;
use core::str::FromStr;

use statrs::function::factorial::ln_binomial;

use crate::error::{Error, Result, bail, printable};
use crate::prelude::*;

/// From small to large. Hex and the like come in either case.
const NAMED: [(&str, &str); 17] = [
    ("digits", "0-9"),
    ("hex", "0-9a-f"),
    ("HEX", "0-9A-F"),
    ("lower", "a-z"),
    ("upper", "A-Z"),
    ("base32", "A-Z2-7"),
    ("base32-lower", "a-z2-7"),
    ("crockford", "0-9A-HJKMNP-TV-Z"),
    ("base36", "0-9a-z"),
    ("BASE36", "0-9A-Z"),
    ("letters", "A-Za-z"),
    ("base58", "1-9A-HJ-NP-Za-km-z"),
    ("base62", "0-9A-Za-z"),
    ("alphanumeric", "0-9A-Za-z"),
    ("base64", "A-Za-z0-9+/"),
    ("base64url", "A-Za-z0-9_-"),
    ("printable", "!-~"),
];
/// Characters that are missing with a chance above e^-9, about 1e-4, may be missing by chance.
const BY_CHANCE: f64 = -9.0;

/// Sorted, and without repeats.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Alphabet(Vec<char>);

impl FromStr for Alphabet {
    type Err = Error;

    /// A name, or characters and ranges such as `a-z`.
    fn from_str(text: &str) -> Result<Self> {
        let alphabet = Self::spelt(NAMED.iter().find(|(name, _)| *name == text).map_or(text, |(_, letters)| letters));
        if alphabet.len() < 2 {
            bail!("an alphabet has at least two characters, such as 0-9a-f, or a name such as base62");
        }
        Ok(alphabet)
    }
}

impl FromIterator<char> for Alphabet {
    fn from_iter<I: IntoIterator<Item = char>>(letters: I) -> Self {
        let mut letters: Vec<char> = letters.into_iter().collect();
        letters.sort_unstable();
        letters.dedup();
        Self(letters)
    }
}

/// Digits, capitals, small letters and the rest.
pub(super) fn class(letter: char) -> usize {
    [char::is_ascii_digit, char::is_ascii_uppercase, char::is_ascii_lowercase]
        .iter()
        .position(|is| is(&letter))
        .unwrap_or(3)
}

impl Alphabet {
    /// A dash makes a range only within digits or one case, so that a list of symbols stands for itself.
    pub(super) fn spelt(text: &str) -> Self {
        let (all, mut letters) = (text.chars().collect::<Vec<_>>(), Vec::new());
        let mut rest = &all[..];
        while let [first, others @ ..] = rest {
            rest = match *others {
                ['-', last, ..]
                    if *first < last && (class(*first) == class(last) && class(last) < 3 || text == "!-~") =>
                {
                    letters.extend(*first..=last);
                    &others[2..]
                }
                _ => {
                    letters.push(*first);
                    others
                }
            };
        }
        letters.into_iter().collect()
    }

    /// The characters seen, or a usual alphabet if the rest of it may be missing by chance. A character that is far
    /// too rare is left out, to be refused with its line.
    pub(super) fn inferred(letters: impl Iterator<Item = char>) -> Self {
        let mut counts: BTreeMap<char, usize> = BTreeMap::new();
        for letter in letters {
            *counts.entry(letter).or_default() += 1;
        }
        let total: usize = counts.values().sum();
        let is_stray = |count: usize| count <= 2 && total >= 50 * counts.len() && counts.len() > 2;
        let seen: Self = counts.iter().filter(|&(_, &count)| !is_stray(count)).map(|(&letter, _)| letter).collect();
        let usual = seen.usual_supersets().find(|(_, usual)| usual.may_show_only(seen.len(), total));
        usual.map_or(seen.clone(), |(_, usual)| usual)
    }

    fn usual_supersets(&self) -> impl Iterator<Item = (&'static str, Self)> {
        let all = NAMED.iter().map(|(name, letters)| (*name, Self::spelt(letters)));
        all.filter(|(_, usual)| self.0.iter().all(|&letter| usual.place_of(letter).is_some()))
    }

    /// A usual alphabet that lacks only a character or two here, as after an error by one in an index.
    pub(super) fn nearly(&self) -> Option<(&'static str, Self)> {
        let (name, usual) = self.usual_supersets().next().filter(|(_, usual)| usual.len() <= self.len() + 2)?;
        Some((name, usual.only(|letter| self.place_of(letter).is_none()))).filter(|(_, missing)| missing.len() > 0)
    }

    /// Whether so many fair characters could show no more than `seen` different ones.
    pub(super) fn may_show_only(&self, seen: usize, draws: usize) -> bool {
        let share = seen as f64 / self.len() as f64;
        seen >= self.len() || ln_binomial(self.len() as u64, seen as u64) + draws as f64 * share.ln() > BY_CHANCE
    }

    /// The places, as programs list them: digits, capitals and small letters in any order, and then the rest.
    pub(super) fn usual_orders(&self) -> Vec<Vec<usize>> {
        let order = |[a, b, c]: [usize; 3]| {
            let of_class = |wanted| (0..self.len()).filter(move |&place| class(self.0[place]) == wanted);
            [a, b, c, 3].into_iter().flat_map(of_class).collect()
        };
        [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]].map(order).into()
    }

    /// For each usual order, and for that of the characters' codes, the index that each place has in it.
    pub(super) fn usual_indices(&self) -> Vec<Vec<u64>> {
        let invert = |order: Vec<usize>| {
            let mut indices = vec![0; order.len()];
            order.into_iter().zip(0..).for_each(|(place, index)| indices[place] = index);
            indices
        };
        self.usual_orders().into_iter().chain([(0..self.len()).collect()]).map(invert).collect()
    }

    pub(super) fn only(&self, keep: impl Fn(char) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|&letter| keep(letter)).collect())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn place_of(&self, letter: char) -> Option<usize> {
        self.0.binary_search(&letter).ok()
    }

    pub fn letter(&self, place: usize) -> char {
        self.0[place]
    }
}

/// `0-9A-Fxz`.
impl fmt::Display for Alphabet {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let runs = self.0.chunk_by(|&a, &b| a as u32 + 1 == b as u32 && class(a) == class(b) && class(a) < 3);
        let spelt = runs.map(|run| match run {
            [first, _, _, .., last] => format!("{first}-{last}"),
            _ => run.iter().collect(),
        });
        out.write_str(&printable(&spelt.collect::<String>()))
    }
}
