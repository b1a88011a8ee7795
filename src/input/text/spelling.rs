//! How the words of a text stand for values.

use super::dialect::mostly;
use super::token::{self, Comma, Notation};
use super::vocabulary::Vocabulary;
use crate::error::{Error, Result};
use crate::input::ledger::{Event, Ledger};
use crate::input::number::Number;

pub(super) struct Spelling {
    pub notation: Notation,
    /// If the words are labels. The notation is then of no account.
    pub vocabulary: Option<Vocabulary>,
    pub widths: Option<Widths>,
}

impl Spelling {
    pub(super) fn of_labels(vocabulary: Vocabulary) -> Self {
        Self { notation: Notation::Decimal, vocabulary: Some(vocabulary), widths: None }
    }

    pub(super) fn is_decimal(&self) -> bool {
        self.notation == Notation::Decimal && self.vocabulary.is_none()
    }

    pub(super) fn parse(&self, word: &[u8], comma: Comma) -> Option<Number> {
        match &self.vocabulary {
            Some(vocabulary) => vocabulary.number(word),
            None => token::parse(word, self.notation, comma),
        }
    }

    pub(super) fn complaint(&self, word: &[u8]) -> Error {
        match &self.vocabulary {
            Some(vocabulary) if !token::is_missing(word) => vocabulary.complaint(word),
            _ => token::complaint(word, self.notation),
        }
    }

    /// Whether the line begins with one of the labels.
    pub(super) fn has_label(&self, line: &[u8]) -> bool {
        let begins = |vocabulary: &Vocabulary| {
            vocabulary.letter(line[0]).is_some() && !line.iter().any(u8::is_ascii_digit)
                || token::items(line).next().is_some_and(|word| vocabulary.number(word).is_some())
        };
        !line.is_empty() && self.vocabulary.as_ref().is_some_and(begins)
    }
}

/// The length that hex words share. One of another length has lost digits, or gained some.
#[derive(Debug, Clone, Copy)]
pub(super) struct Widths {
    pub usual: usize,
    /// The words are read as the bytes that they spell, so an odd digit would shift all that follows.
    are_bytes: bool,
}

impl Widths {
    pub(super) fn of(words: &[&[u8]], notation: Notation) -> Option<Self> {
        const LEAST_WORDS: usize = 8;
        let are_bytes = notation == Notation::Digits(16);
        let length = |word: &[u8]| if are_bytes { word.strip_prefix(b"0x").unwrap_or(word).len() } else { word.len() };
        let usual = length(words.get(words.len() / 2).filter(|_| words.len() >= LEAST_WORDS)?);
        let is_padded =
            |word: &&[u8]| length(word) == usual && word.strip_prefix(b"0x").unwrap_or(word).starts_with(b"0");
        let has_width = are_bytes || notation == Notation::Radix(16) && usual > 4 && words.iter().any(is_padded);
        let is_even = mostly(words, |word| length(word) == usual);
        (has_width && is_even).then_some(Self { usual, are_bytes: are_bytes && usual.is_multiple_of(2) })
    }

    pub(super) fn check(&self, length: usize, line: u64, ledger: &Ledger) -> Result<()> {
        if length == self.usual {
            return Ok(());
        }
        let fault = format!("{length} characters, where the others have {}", self.usual);
        if self.are_bytes && !length.is_multiple_of(2) {
            return Err(Error::new(format!("the hex string has {fault}")).at(format!("line {line}")));
        }
        ledger.record(Event::OtherLength, line, fault.as_bytes());
        Ok(())
    }
}
