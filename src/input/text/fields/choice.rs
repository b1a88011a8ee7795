//! Whether a text has fields, and which of them holds the values. Where more than one could, the user is asked.

use std::collections::HashSet;

use super::field::{Field, NUMBERED, Origin, without_digits};
use crate::error::{Error, Result, excerpt};
use crate::input::Column;
use crate::input::candidates::{self, Advice, Candidate};
use crate::input::text::trend::is_index_name;

/// A message lists no more fields than this.
const LISTED: usize = 8;
/// So many numbers could be the data, however many another field has.
const ENOUGH: u64 = 16;
const SETTINGS: &str = "seed length len size bits width count total version pid status code level";

/// The fields to read.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Wanted {
    /// The one that had no rival at the top.
    Only(String),
    /// By the user's word: a field's whole name or its last key. It may not have come yet.
    Named(String),
    /// By the user's word: these, and any that come later.
    AllBut(Vec<String>),
}

impl Wanted {
    pub(super) fn includes(&self, field: &Field) -> bool {
        match self {
            Self::Only(name) => field.name == *name,
            Self::Named(name) => field.name.eq_ignore_ascii_case(name) || field.key().eq_ignore_ascii_case(name),
            Self::AllBut(names) => !names.contains(&field.name),
        }
    }
}

fn with_numbers(fields: &[Field]) -> impl Iterator<Item = &Field> + Clone {
    fields.iter().filter(|field| field.holds_numbers())
}

/// Whether there are many keys that come once each, and differ only in their numbers.
pub(super) fn are_numbered(fields: &[Field]) -> bool {
    let once: Vec<&Field> = with_numbers(fields).filter(|field| field.origin == Origin::Key).collect();
    let kinds: HashSet<Vec<u8>> = once.iter().map(|field| without_digits(field.name.as_bytes())).collect();
    once.len() >= kinds.len() + 8 && once.iter().filter(|field| field.lines > 2).count() < 8
}

/// Whether keys and lists hold the numbers. If not, the text is a plain list or table, perhaps under a title.
pub(super) fn are_fields(fields: &[Field], lines_with_numbers: u64, is_nested: bool) -> bool {
    let is_keyed = |field: &&Field| match field.origin {
        // `17: 0.5` is a row of a table, or of a tally.
        Origin::Key => field.name != NUMBERED || is_nested || field.numbers > field.lines,
        Origin::List => fields.iter().any(|other| other.origin != Origin::List),
        Origin::Loose => false,
    };
    let keyed = with_numbers(fields).filter(is_keyed);
    let (all, named) = (with_numbers(fields).map(|field| field.numbers), keyed.clone().map(|field| field.numbers));
    let lines: u64 = keyed.clone().map(|field| field.lines).sum();
    // `alice: 5`, `bob: 3` are rows with labels.
    let are_labels = !is_nested && keyed.clone().count() > 4 && keyed.clone().all(|field| field.numbers <= 2);
    let named = named.sum::<u64>();
    // A title or a footer may have the only numbers in a list of words.
    let is_aside =
        named < 8 && fields.iter().any(|field| field.origin == Origin::Loose && field.words >= ENOUGH * named);
    named > 0
        && !is_aside
        && (2 * lines > lines_with_numbers || 2 * named > all.clone().sum())
        && 16 * named >= all.sum()
        && !are_labels
}

fn has_name_of_setting(field: &Field) -> bool {
    SETTINGS.split(' ').any(|name| field.key().eq_ignore_ascii_case(name))
}

/// Those that could hold the values as labels.
pub(super) fn with_labels(fields: &[Field]) -> Vec<&Field> {
    fields.iter().filter(|field| !has_name_of_setting(field) && field.holds_labels()).collect()
}

/// Whether the field could be the data, when another has `most` numbers.
pub(super) fn is_rival(field: &Field, most: u64) -> bool {
    let is_setting = || field.trend.is_constant() && has_name_of_setting(field);
    field.holds_numbers() && !field.is_index() && (field.numbers >= ENOUGH || 4 * field.numbers > most) && !is_setting()
}

/// Those that could hold the values. A counter is to be tested too, if there is nothing else.
fn possible(fields: &[Field]) -> Vec<&Field> {
    let most = with_numbers(fields).map(|field| field.numbers).max().unwrap_or(0);
    let rivals: Vec<&Field> = fields.iter().filter(|field| is_rival(field, most)).collect();
    let has_list = rivals.iter().any(|field| field.is_list && !field.trend.is_constant());
    match rivals.len() {
        _ if rivals.iter().all(|field| field.numbers < ENOUGH) && !with_labels(fields).is_empty() => {
            with_labels(fields)
        }
        0 => with_numbers(fields).filter(|field| 2 * field.numbers > most).collect(),
        _ => rivals.into_iter().filter(|field| field.is_list || !has_list || !field.trend.is_constant()).collect(),
    }
}

fn only_counts(field: &Field) -> bool {
    field.holds_numbers() && field.is_index() && is_index_name(field.key())
}

/// Whether the name is most likely a slip for that of a field which is there.
pub(super) fn is_misspelt(name: &str, fields: &[Field]) -> bool {
    let name = name.to_lowercase();
    let is_near = |known: String| {
        // `out2` may well start later than `out`.
        let letters = |name: &str| name.replace(|letter: char| letter.is_ascii_digit(), "");
        letters(&known) != letters(&name) && 3 * strsim::damerau_levenshtein(&known, &name) <= name.len().min(6)
    };
    fields.iter().any(|field| is_near(field.key().to_lowercase()) || is_near(field.name.to_lowercase()))
}

/// `None` if `--column` names no field.
pub(super) fn choose(fields: &[Field], column: Option<&Column>) -> Result<Option<Wanted>> {
    let possible = possible(fields);
    match column {
        None => {
            if let Some(first) = possible.first().filter(|_| possible.iter().all(|field| only_counts(field))) {
                let doubt =
                    format!("the only numbers are in {}, and they count the rows", listed(possible.iter().copied()));
                let flag = Column::One(first.name.clone()).flag();
                return Err(candidates::ask(doubt, [Advice::new("they are the values all the same", flag)]));
            }
            let most = possible.iter().take(LISTED).map(|&field| Candidate::new(Some(field), 0.0));
            let what = if possible.iter().all(|field| field.holds_numbers()) { "numbers" } else { "labels" };
            let together = (possible.len() > 1).then_some(Candidate::new(None, 0.0));
            let doubt = format!("{} fields hold {what}: {}", possible.len(), listed(possible.iter().copied()));
            let only = candidates::choose(doubt, most.chain(together), |field| advice(*field))?;
            Ok(only.map(|field| Wanted::Only(field.name.clone())))
        }
        Some(Column::All) => {
            let others = fields.iter().filter(|field| possible.iter().all(|other| other.name != field.name));
            Ok(Some(Wanted::AllBut(others.map(|field| field.name.clone()).collect())))
        }
        Some(Column::One(name)) if fields.iter().any(|field| field.name == *name && field.numbers > 0) => {
            Ok(Some(Wanted::Only(name.clone())))
        }
        Some(Column::One(name)) => {
            let wanted = Wanted::Named(name.clone());
            match with_numbers(fields).filter(|field| wanted.includes(field)).collect::<Vec<_>>()[..] {
                [] => Ok(fields.iter().any(|field| wanted.includes(field)).then_some(wanted)),
                [only] => Ok(Some(Wanted::Only(only.name.clone()))),
                ref several => {
                    let doubt = format!("several fields are named '{}'", excerpt(name));
                    Err(candidates::ask(doubt, several.iter().take(LISTED).map(|&field| advice(Some(field)))))
                }
            }
        }
    }
}

/// The field that `--column N` means: the Nth with numbers.
pub(super) fn numbered(fields: &[Field], number: usize) -> Option<Wanted> {
    with_numbers(fields).nth(number.checked_sub(1)?).map(|field| Wanted::Only(field.name.clone()))
}

/// To read this field, or all.
pub(super) fn advice(field: Option<&Field>) -> Advice {
    match field {
        Some(field) => {
            Advice::new(format!("the values are in '{}'", field.name), Column::One(field.name.clone()).flag())
        }
        None => Advice::new("they are one stream", "--column all"),
    }
}

pub(super) fn unknown(name: &str, fields: &[Field]) -> Error {
    Error::unknown("field", name, with_numbers(fields).chain(with_labels(fields)).map(|field| field.name.as_str()))
}

pub(super) fn listed<'f>(fields: impl Iterator<Item = &'f Field>) -> String {
    let mut names = fields.map(|field| format!("'{}'", field.name));
    let first = names.by_ref().take(LISTED).collect::<Vec<_>>().join(", ");
    match names.count() {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}
