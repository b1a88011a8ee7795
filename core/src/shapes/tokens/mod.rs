//! Tokens: strings over an alphabet, with parts that are fixed or that follow a clock.
//!
//! Their test counts duplicates, and characters overall and by position. Each count of one character
//! is binomial, and Pearson's statistic on them is chi-square. The choice of counts is our own.

mod alphabet;
pub(crate) mod counts;
mod drawn;
mod pattern;
pub(crate) mod planes;
mod survey;
mod uuid;

pub use alphabet::Alphabet;
pub use uuid::is_uuid;

use super::check::OfRows;
use super::reader::{Digit, Shape};
use crate::checks::structure::drawn::BITS_TO_RULE_OUT;
use crate::checks::{Descriptor, Width};
use crate::error::{Result, bail, excerpt, printable};
use crate::notation::amount::grouped;
use crate::prelude::*;
use crate::source::{Fill, Range, ShapeInfo};

pub(super) const TEST: Descriptor = Descriptor {
    name: "tokens",
    summary: "of tokens: duplicates, bias, a linear rule",
    about: "It is added to any battery when the input is tokens or UUIDs. Fixed parts are left out.\n\n\
        'duplicates' counts tokens that came before, against a Poisson bound. 'characters' is Pearson's chi-square on \
        all the characters, and 'positions' on those of the most uneven position. 'favourite' is the most extreme \
        count of one character, and 'position favourite' of one character in one position. 'doubles' counts \
        characters that equal the one before, and 'carried' those that equal the same position of the token before, \
        at the most extreme position. These four are exactly binomial, and are corrected for their number.\n\n\
        'rule' is 'linear-complexity:bits=drawn' on the characters: on each, on the first and the last of a token, and \
        on the words of hex or base64, under each usual order of the alphabet. 'planes' is 'coarse-lattice' under \
        the same orders.\n\n\
        Needs 2 tokens. Only the first 256 positions are told apart.",
    reference: "Our own. RFC 9562 says which bits of a UUID are random.",
    params: &[],
    width: Width::Any,
    samples: &[],
    build: |_, _| Ok(Box::new(OfRows::<counts::Characters>::default())),
};

/// What one position of a token holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Slot {
    Fixed(char),
    /// It varies, but is not meant to be uniform.
    Untested,
    /// A character of the alphabet with this index.
    Random(usize),
}

/// A symbol is a character's code.
pub struct Tokens {
    /// The first is the main one, and each has at least two characters.
    alphabets: Vec<Alphabet>,
    /// From the start of a token. Between these and the `ending` come any number of characters of the main alphabet.
    slots: Vec<Slot>,
    ending: Vec<Slot>,
    /// If all have the same.
    length: Option<usize>,
    /// UUIDs are the same in either case.
    ignores_case: bool,
    /// "version 4 UUIDs".
    kind: String,
    /// What is not tested, and why.
    remarks: Vec<String>,
    /// Why they cannot be random, if their form says so.
    known_fault: Option<KnownFault>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum KnownFault {
    /// UUIDs of this version hold a time and an address.
    TimeBasedUuids(char),
    /// Version 7 UUIDs that count up within a millisecond.
    CountingUuids,
    Counting,
}

/// A character that should be random.
#[derive(Debug, Clone, Copy)]
struct Letter {
    position: usize,
    alphabet: usize,
    place: usize,
}

fn letter(symbol: u32) -> char {
    char::from_u32(symbol).unwrap_or(char::REPLACEMENT_CHARACTER)
}

pub(crate) fn quoted(symbols: &[u32]) -> String {
    format!("'{}'", excerpt(&symbols.iter().copied().map(letter).collect::<String>()))
}

impl Tokens {
    fn slot(&self, position: usize, length: usize) -> Slot {
        let in_ending = (position + self.ending.len()).checked_sub(length).map(|at| self.ending[at]);
        in_ending.or(self.slots.get(position).copied()).unwrap_or(Slot::Random(0))
    }

    pub(super) fn main_alphabet(&self) -> &Alphabet {
        &self.alphabets[0]
    }

    pub(super) fn places_in_main_alphabet(&self, token: &[u32]) -> impl Iterator<Item = usize> {
        self.letters(token).filter(|letter| letter.alphabet == 0).map(|letter| letter.place)
    }

    fn caveat(&self) -> String {
        if self.alphabets.iter().any(|alphabet| alphabet.len() % 2 == 1) {
            return "A pass does not make tokens secure. With an alphabet of odd size, most linear generators pass at any \
                number of tokens, and so do hashes of a counter."
                .into();
        }
        let by_token = grouped(BITS_TO_RULE_OUT);
        let tokens = match self.length.map(|length| self.random_slots(length).count() as u64) {
            Some(characters @ 2..) => format!(
                "{} consecutive tokens if each character is one draw, and {by_token} if a whole token is",
                grouped(BITS_TO_RULE_OUT.div_ceil(characters))
            ),
            _ => format!("{by_token} characters in a row if each is one draw, and as many tokens if a whole token is"),
        };
        format!(
            "A pass does not make tokens secure. Ruling out the usual linear generators takes {tokens}. Tokens made by \
             discarding some draws, or by hashing a counter, pass at any number."
        )
    }

    fn random_slots(&self, length: usize) -> impl Iterator<Item = usize> {
        (0..length).filter(move |&position| matches!(self.slot(position, length), Slot::Random(_)))
    }

    /// Of an admitted token.
    fn letters(&self, token: &[u32]) -> impl Iterator<Item = Letter> {
        token.iter().enumerate().filter_map(move |(position, &symbol)| {
            let Slot::Random(alphabet) = self.slot(position, token.len()) else { return None };
            Some(Letter { position, alphabet, place: self.alphabets[alphabet].place_of(letter(symbol))? })
        })
    }
}

impl Shape for Tokens {
    const TEST: &'static [&'static str] = &["tokens"];

    fn range(&self) -> Range {
        Range::up_to(self.alphabets[0].len() as u64 - 1)
    }

    fn admit(&self, token: &mut Vec<u32>) -> Result<()> {
        match (self.length, token.len()) {
            (Some(usual), length) if length != usual => {
                bail!("{} has {length} characters, and the other tokens have {usual}", quoted(token))
            }
            (_, length) if length < self.slots.len() + self.ending.len() => {
                bail!("{} is too short to have the fixed parts of the other tokens", quoted(token))
            }
            _ => {}
        }
        for position in 0..token.len() {
            if self.ignores_case {
                token[position] = letter(token[position]).to_ascii_lowercase().into();
            }
            let found = letter(token[position]);
            let due = match self.slot(position, token.len()) {
                Slot::Fixed(due) if due != found => format!("the other tokens have '{}'", printable(&due.to_string())),
                Slot::Random(index) if self.alphabets[index].place_of(found).is_none() => {
                    format!("the alphabet is {}", self.alphabets[index])
                }
                _ => continue,
            };
            let found = quoted(&token[position..=position]);
            bail!("{} has {found} in position {}, where {due}", quoted(token), position + 1);
        }
        Ok(())
    }

    fn digits(&self, token: &[u32], _: Fill) -> Vec<Digit> {
        let radix = |letter: Letter| self.alphabets[letter.alphabet].len() as u32;
        self.letters(token).map(|letter| Digit { value: letter.place as u32, radix: radix(letter) }).collect()
    }

    fn description(&self) -> String {
        format!("{}, alphabet {} ({} characters)", self.kind, self.alphabets[0], self.alphabets[0].len())
    }

    fn info(&self) -> ShapeInfo {
        ShapeInfo {
            remarks: self.remarks.clone(),
            caveat: Some(self.caveat()),
            are_secrets: true,
            derivation: Some(
                "A sample is one tested character, counted on from token to token, and its quantile is its place in \
                 the alphabet."
                    .into(),
            ),
            harm: Some("the tokens are easier to guess than their length suggests"),
            ..ShapeInfo::default()
        }
    }
}
