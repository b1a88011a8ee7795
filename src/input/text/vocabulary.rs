//! The few labels that a text has in place of numbers, such as `H` and `T`, and the number that each stands for.

use std::collections::HashMap;

use super::dialect::{is_numeric, is_value, mostly};
use super::token::{self, Comma, Notation};
use crate::error::Error;
use crate::input::number::Number;
use crate::input::text_file::{decode, shown};

const MOST_LABELS: usize = 256;
/// With fewer of each on average, they are names rather than outcomes, and some may not have come yet.
const LEAST_REPEATS: usize = 4;
/// A word or two so many times rarer than the commonest label are a slip, to be refused with their line.
const SLIP: usize = 20;
const MOST_LISTED: usize = 12;

#[derive(Debug, Clone)]
pub(super) struct Vocabulary {
    labels: Vec<Vec<u8>>,
    /// The number of the first label.
    first: i128,
    /// Each label is one character, and nothing need stand between them.
    are_letters: bool,
}

/// Single letters may differ in their case alone.
fn is_same(label: &[u8], word: &[u8]) -> bool {
    label == word || label.len() > 1 && label.eq_ignore_ascii_case(word)
}

impl Vocabulary {
    /// Those that `--dist` names, which stand for 1, 2, 3 and so on.
    pub(super) fn declared(names: &[String]) -> Self {
        Self { labels: names.iter().map(|name| name.trim().into()).collect(), first: 1, are_letters: false }
    }

    /// The pockets of a wheel whose `00` is not its 0, if the words are those.
    pub(super) fn of_roulette(words: &[&[u8]]) -> Option<Self> {
        let labels = ["00".into()].into_iter().chain((0..=36).map(|pocket| format!("{pocket}").into_bytes())).collect();
        let wheel = Self { labels, first: -1, are_letters: false };
        let has_both = words.contains(&&b"00"[..]) && words.contains(&&b"0"[..]);
        (has_both && words.iter().all(|word| wheel.number(word).is_some())).then_some(wheel)
    }

    /// `None` unless the words are a few labels, over and over. They are sorted, so `false` and `no` are 0.
    pub(super) fn inferred(words: &[&[u8]]) -> Option<Self> {
        let is_hex = mostly(words, |word| is_numeric(word, Comma::Separator))
            && words.iter().any(|word| word.iter().any(u8::is_ascii_digit));
        if is_hex || mostly(words, |word| is_value(word, Notation::Decimal, Comma::Decimal)) {
            return None;
        }
        let mut counts: HashMap<Vec<u8>, (&[u8], usize)> = HashMap::new();
        for &word in words.iter().filter(|word| !token::is_missing(word)) {
            let key = if word.len() > 1 { word.to_ascii_lowercase() } else { word.to_vec() };
            counts.entry(key).or_insert((word, 0)).1 += 1;
        }
        let most = counts.values().map(|&(_, count)| count).max()?;
        let is_slip = |count: usize| count <= 2 && count * SLIP < most;
        let has_others = counts.values().filter(|&&(_, count)| !is_slip(count)).count() >= 2;
        let mut kept: Vec<_> = counts.into_iter().filter(|&(_, (_, count))| !(has_others && is_slip(count))).collect();
        kept.sort_unstable();
        let mut labels: Vec<Vec<u8>> = kept.iter().map(|(_, (word, _))| word.to_vec()).collect();
        // Heads are 1.
        if matches!(&labels[..], [a, b] if [a, b].map(|label| label[0].to_ascii_lowercase()) == *b"ht") {
            labels.reverse();
        }
        // `12ms` and `13ms` are numbers with a unit.
        let name =
            |label: &[u8]| label.iter().copied().filter(|byte| !b"0123456789.,".contains(byte)).collect::<Vec<_>>();
        let is_unit =
            |label: &Vec<u8>| label.iter().any(u8::is_ascii_digit) && !label.iter().any(u8::is_ascii_alphabetic);
        let are_names = labels.iter().any(|label| name(label) != name(&labels[0])) && !mostly(&labels, is_unit);
        let are_few = labels.len() <= MOST_LABELS && LEAST_REPEATS * labels.len() <= words.len();
        (are_names && are_few).then_some(Self { labels, first: 0, are_letters: false })
    }

    pub(super) fn in_runs(self, are_letters: bool) -> Self {
        Self { are_letters, ..self }
    }

    pub(super) fn len(&self) -> usize {
        self.labels.len()
    }

    pub(super) fn labels(&self) -> impl Iterator<Item = &[u8]> {
        self.labels.iter().map(Vec::as_slice)
    }

    pub(super) fn number(&self, word: &[u8]) -> Option<Number> {
        // `--dist` is given in UTF-8, whatever the text is in.
        let decoded = (!word.is_ascii()).then(|| decode(word));
        let is_it =
            |label: &[u8]| is_same(label, word) || decoded.as_ref().is_some_and(|word| label == word.as_bytes());
        self.labels().position(is_it).map(|place| Number::Int(self.first + place as i128))
    }

    /// `None` unless the labels are letters, and this is one.
    pub(super) fn letter(&self, byte: u8) -> Option<Number> {
        self.are_letters.then(|| self.number(&[byte]))?
    }

    /// "'T' is 0, 'H' is 1".
    pub(super) fn key(&self) -> String {
        let entry = |(label, number): (&[u8], i128)| format!("'{}' is {number}", shown(label));
        let entries: Vec<String> = self.labels().zip(self.first..).take(MOST_LISTED).map(entry).collect();
        format!("{}{}", entries.join(", "), if self.len() > MOST_LISTED { " and so on, in sorted order" } else { "" })
    }

    /// The flag that gives the labels their chances.
    pub(super) fn flag(&self) -> String {
        let is_plain = |label: &[u8]| label.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-+".contains(byte));
        if self.len() > MOST_LISTED || !self.labels().all(is_plain) {
            return "--dist discrete with their weights, and the labels as its values".into();
        }
        let labels: Vec<String> = self.labels().map(shown).collect();
        format!(
            "--dist discrete:weights={},values={} with their true weights",
            vec!["1"; self.len()].join(","),
            labels.join(",")
        )
    }

    pub(super) fn complaint(&self, word: &[u8]) -> Error {
        let word = if self.are_letters { &word[..word.len().min(1)] } else { word };
        let labels: Vec<String> = self.labels().take(MOST_LISTED).map(shown).collect();
        let others = if self.len() > MOST_LISTED { " and others" } else { "" };
        let advice = if self.first == 0 { "; --dist discrete can name rarer ones as its values" } else { "" };
        Error::new(format!(
            "'{}' is not among the labels, which are {}{others}{advice}",
            shown(word),
            labels.join(", ")
        ))
    }
}
