//! The fields met so far, and what each has held.

use std::collections::HashMap;

use crate::input::text::base64;
use crate::input::text::dialect::is_numeric;
use crate::input::text::token::{self, Comma};
use crate::input::text::trend::Trend;
use crate::input::text::vocabulary::Vocabulary;
use crate::input::text_file::shown;

/// Any further names share one field.
const MOST_FIELDS: usize = 4096;
/// The order of a field's values is judged on so many.
const FOLLOWED: u64 = 1024;
const LONGEST_LABEL: usize = 64;

pub(super) type FieldId = usize;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Key,
    /// Brackets that have no key.
    List,
    /// Words that have neither.
    Loose,
}

#[derive(Debug, Clone)]
pub(super) struct Field {
    /// The keys that lead to it, joined by dots; `list2` or `word3` for the second or third on a line with no key.
    pub name: String,
    pub origin: Origin,
    pub first_line: u64,
    pub last_line: u64,
    /// How many lines it has numbers on.
    pub lines: u64,
    pub numbers: u64,
    pub words: u64,
    /// Its numbers stand in brackets.
    pub is_list: bool,
    has_digit: bool,
    pub trend: Trend,
    /// Its first few words, if they could be labels.
    first_words: Vec<Vec<u8>>,
}

/// A long run of hex digits or base64 counts as the words that it spells. 0 for what is no number.
pub(super) fn numbers_in(word: &[u8]) -> u64 {
    let weight = |item: &[u8]| {
        (is_numeric(item, Comma::Separator) || base64::is_possible(item)).then_some((item.len() as u64 / 16).max(1))
    };
    token::items(word).map(weight).sum::<Option<u64>>().unwrap_or(0)
}

impl Field {
    pub(super) fn add(&mut self, word: &[u8], numbers: u64, line: u64, is_in_list: bool) {
        if !self.has_digit && self.first_words.len() < FOLLOWED as usize && word.len() <= LONGEST_LABEL {
            self.first_words.push(word.to_vec());
        }
        if numbers == 0 {
            self.words += u64::from(!token::is_missing(word));
            return;
        }
        if self.numbers < FOLLOWED {
            self.trend.push(word, Comma::Separator);
            self.has_digit |= word.iter().any(u8::is_ascii_digit);
        }
        self.numbers += numbers;
        self.lines += u64::from(std::mem::replace(&mut self.last_line, line) != line);
        self.is_list |= is_in_list;
    }

    /// Words such as `a` and `face` only look like hex.
    pub(super) fn holds_numbers(&self) -> bool {
        self.has_digit && self.numbers >= self.words
    }

    pub(super) fn holds_labels(&self) -> bool {
        let words = || self.first_words.iter().map(Vec::as_slice).collect::<Vec<_>>();
        self.origin == Origin::Key && !self.holds_numbers() && Vocabulary::inferred(&words()).is_some()
    }

    /// The last of its keys.
    pub(super) fn key(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or(&self.name)
    }

    pub(super) fn is_index(&self) -> bool {
        self.trend.is_index(self.key())
    }
}

#[derive(Debug, Default)]
pub(super) struct Fields {
    pub all: Vec<Field>,
    /// By the field that each is within, and its own name.
    ids: HashMap<Option<FieldId>, HashMap<Vec<u8>, FieldId>>,
    /// Keys differ only in their numbers, as in `x1=`, `x2=`, and are taken as one.
    pub ignores_digits: bool,
}

impl Fields {
    pub(super) fn new(ignores_digits: bool) -> Self {
        Self { ignores_digits, ..Self::default() }
    }

    /// Finds or adds a field.
    pub(super) fn id(&mut self, parent: Option<FieldId>, key: &[u8], origin: Origin, line: u64) -> FieldId {
        let parent = parent.filter(|&parent| self.all[parent].origin == Origin::Key);
        let is_number =
            key.first().is_none_or(|first| !first.is_ascii_alphabetic()) && numbers_in(token::after_mark(key)) > 0;
        let numberless;
        let key = match origin {
            Origin::Key if is_number => NUMBERED.as_bytes(),
            Origin::Key if self.ignores_digits => {
                numberless = without_digits(key);
                &numberless
            }
            _ => key,
        };
        if let Some(&id) = self.ids.get(&parent).and_then(|ids| ids.get(key)) {
            return id;
        }
        if self.all.len() < MOST_FIELDS {
            let name = parent.map_or(String::new(), |parent| format!("{}.", self.all[parent].name)) + &shown(key);
            self.ids.entry(parent).or_default().insert(key.to_vec(), self.all.len());
            self.add(name, origin, line);
        } else if self.all.len() == MOST_FIELDS {
            self.add("others".into(), origin, line);
        }
        self.all.len() - 1
    }

    fn add(&mut self, name: String, origin: Origin, first_line: u64) {
        let trend = Trend::default();
        self.all.push(Field {
            name,
            origin,
            first_line,
            last_line: 0,
            lines: 0,
            numbers: 0,
            words: 0,
            is_list: false,
            has_digit: false,
            trend,
            first_words: Vec::new(),
        });
    }
}

/// The name of all keys that are numbers.
pub(super) const NUMBERED: &str = "N";

/// Each run of digits becomes one `N`.
pub(super) fn without_digits(key: &[u8]) -> Vec<u8> {
    let runs = key.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
    runs.map(|run| if run[0].is_ascii_digit() { b'N' } else { run[0] }).collect()
}
