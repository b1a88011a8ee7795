//! What every step of opening an input is given, and what the last one gives back.

use super::format::Format;
use super::kept::Kept;
use super::ledger::Ledger;
use super::members::Roll;
use super::options::{Column, InputOptions, Opening};
use super::raw::Packing;
use crate::error::{Advice, Error};
use crate::notation::text::plural;
use crate::source::{Range, ReadValues, Units};

/// Opens the same input from its start, with other options.
pub(super) type Reopen<'o> = &'o dyn Fn(&InputOptions) -> Option<Decoded<'static>>;

/// What is asked for, and what there is to tell the user so far.
pub(super) struct Job<'o> {
    pub options: &'o InputOptions,
    pub opening: Opening,
    /// Only a regular file can be read twice.
    pub reopen: Option<Reopen<'o>>,
    pub units: Units,
    pub is_range_inferred: bool,
    /// The input is a dump or an encoding, which is read as the bytes that it spells.
    pub spells_bytes: bool,
    /// The input has an end that is soon reached.
    pub is_file: bool,
    /// How many dumps or encodings the bytes lay within.
    pub depth: usize,
    /// What is left of `--column`, once a sheet or a field has been chosen by it.
    pub column: Option<Column>,
    /// How the input is read, for the report's header.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// Warnings with advice, which is tried before it is shown.
    pub doubts: Vec<Error>,
    /// What the verdict itself must say of how the values were read.
    pub remarks: Vec<String>,
    /// Another way to test the values, to offer if they fail.
    pub advice: Option<Error>,
    /// For what comes to light after the input is open.
    pub ledger: Ledger,
    /// The input is nothing but words of this kind, none of which can be refused.
    pub plain_words: Option<Packing>,
    /// The layout sets the values apart in blocks of so many, as the rows of an array do.
    pub block: Option<usize>,
    /// The numbers stand in rows of so many, and that is several.
    pub row_width: Option<usize>,
    /// The headings of the chosen columns that have one.
    pub headings: Vec<String>,
    pub collectors: Collectors,
}

/// Where to write down what is wanted beside the values' offsets.
#[derive(Clone, Default)]
pub(super) struct Collectors {
    /// The member of a set to which each value belongs.
    pub roll: Option<Roll>,
    /// The numbers themselves.
    pub kept: Option<Kept>,
}

impl<'o> Job<'o> {
    pub(super) fn new(options: &'o InputOptions, opening: Opening) -> Self {
        let (column, ledger) = (options.column.clone(), Ledger::default());
        Self {
            options,
            opening,
            reopen: None,
            units: Units::Integers,
            is_range_inferred: false,
            spells_bytes: false,
            is_file: false,
            depth: 0,
            column,
            notes: Vec::new(),
            warnings: Vec::new(),
            doubts: Vec::new(),
            remarks: Vec::new(),
            advice: None,
            ledger,
            plain_words: None,
            block: None,
            row_width: None,
            headings: Vec::new(),
            collectors: Collectors::default(),
        }
    }

    /// Does a step for a file within the input, which has this format. `--format` was about the outside, and is spent.
    pub(super) fn within<T>(&mut self, format: Option<Format>, step: impl FnOnce(&mut Job) -> T) -> T {
        let options = InputOptions { format, column: self.column.clone(), ..self.options.clone() };
        let reopen =
            |inner: &InputOptions| self.reopen?(&InputOptions { bounds: inner.bounds, ..self.options.clone() });
        let mut inner = Job {
            reopen: Some(&reopen),
            is_file: self.is_file,
            depth: self.depth + 1,
            ledger: self.ledger.clone(),
            collectors: self.collectors.clone(),
            ..Job::new(&options, Opening { byte_limit: None, ..self.opening.clone() })
        };
        let outcome = step(&mut inner);
        self.is_range_inferred = inner.is_range_inferred;
        let Job { units, notes, warnings, doubts, remarks, advice, .. } = inner;
        (self.units, self.advice) = (units, advice);
        self.notes.extend(notes);
        self.warnings.extend(warnings);
        self.doubts.extend(doubts);
        self.remarks.extend(remarks);
        outcome
    }

    /// Warns of a guess, and says how to overrule it.
    pub(super) fn advise(&mut self, doubt: impl std::fmt::Display, advice: impl IntoIterator<Item = Advice>) {
        self.doubts.push(Error::new(doubt).advising(advice));
    }

    /// Whether nothing yet says that the numbers are meant to be uniform, or are to be taken as they are.
    pub(super) fn may_ask_of_intent(&self) -> bool {
        let (options, opening) = (self.options, &self.opening);
        let is_declared = options.bounds.is_some()
            || options.column == Some(Column::All)
            || matches!(options.format, Some(Format::Int | Format::Float | Format::Raw(_)));
        !(is_declared || options.verbatim || options.split.is_some() || opening.face_value || opening.dist.is_some())
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    /// "2 header lines", if there are any.
    pub(super) fn note_lines(&mut self, count: usize, kind: &str) {
        if count > 0 {
            self.note(plural(count as u64, &format!("{kind} line")));
        }
    }
}

pub(super) struct Decoded<'a> {
    pub reader: Box<dyn ReadValues + 'a>,
    pub range: Range,
    pub value_bytes: Option<u64>,
    /// Inference has already met the end of the input.
    pub is_all_read: bool,
}
