//! What every step of opening an input is given, and what the last one gives back.

use super::options::{InputOptions, Opening};
use crate::source::{Range, ReadValues};

/// What is asked for, and what there is to tell the user so far.
pub(super) struct Job<'o> {
    pub options: &'o InputOptions,
    pub opening: Opening,
    /// How the input is read, for the report's header.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl<'o> Job<'o> {
    pub(super) fn new(options: &'o InputOptions, opening: Opening) -> Self {
        Self { options, opening, notes: Vec::new(), warnings: Vec::new() }
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }
}

pub(super) struct Decoded<'a> {
    pub reader: Box<dyn ReadValues + 'a>,
    pub range: Range,
    pub value_bytes: Option<u64>,
    /// Inference has already met the end of the input.
    pub is_all_read: bool,
}
