//! Goes through the tokens, and says which field each belongs to.

use super::field::{self, FieldId, Fields, Origin};
use super::lexer::{self, Kind, LOOKAHEAD, Token};
use crate::error::Result;
use crate::input::text::cursor::Cursor;

const LONGEST_TOKEN: usize = 16 << 20;
const DEEPEST: usize = 64;

/// What has happened outside brackets on the current line.
#[derive(Debug, Default)]
struct Run {
    /// The values so far in the current field.
    values: u64,
    ends_in_number: bool,
    is_after_separator: bool,
    /// A blank ends the field: `name=value`.
    is_tight: bool,
    is_closed: bool,
}

pub(super) struct Walker<'a> {
    /// It stands at the start of the last token.
    pub cursor: Cursor<'a>,
    pub fields: Fields,
    /// The field of each open bracket.
    pub open: Vec<FieldId>,
    field: Option<FieldId>,
    run: Run,
    /// How many fields of the line have had no key.
    unnamed: usize,
    last_length: usize,
}

impl<'a> Walker<'a> {
    pub(super) fn new(cursor: Cursor<'a>, fields: Fields) -> Self {
        Self { cursor, fields, open: Vec::new(), field: None, run: Run::default(), unnamed: 0, last_length: 0 }
    }

    /// The next token, which is then at hand, and its field.
    pub(super) fn next(&mut self) -> Result<Option<(Token, Option<FieldId>)>> {
        self.cursor.advance(std::mem::take(&mut self.last_length));
        let Some(token) = self.lex()? else { return Ok(None) };
        self.last_length = token.length;
        match token.kind {
            Kind::Gap | Kind::Comment => {}
            Kind::LineEnd => self.end_line(),
            Kind::Separator => self.run.is_after_separator = true,
            Kind::Key | Kind::TightKey => self.take_key(&token),
            Kind::Open => self.open_bracket()?,
            Kind::Close => {
                self.field = self.open.pop();
                self.run = Run { values: 1, is_closed: true, ..Run::default() };
            }
            Kind::Word => self.take_word(&token),
        }
        Ok(Some((token, self.field)))
    }

    /// `None` at the end, or if the input was cut off within the token.
    fn lex(&mut self) -> Result<Option<Token>> {
        let mut wanted = 2 * LOOKAHEAD;
        loop {
            let text = self.cursor.stream.peek(wanted);
            let (token, length) = ((!text.is_empty()).then(|| lexer::first(text)), text.len());
            match token {
                Some(token) if token.length + LOOKAHEAD <= length => return Ok(Some(token)),
                Some(token) if length < wanted && (token.length < length || token.kind != Kind::Word) => {
                    return Ok(Some(token));
                }
                token if length < wanted => {
                    return Ok(self.cursor.stream.ended_by_itself()?.then_some(token).flatten());
                }
                _ if wanted > LONGEST_TOKEN => {
                    return Err(self.cursor.error("a word, string or comment is longer than 16 MiB, the limit"));
                }
                _ => wanted = (2 * wanted).min(LONGEST_TOKEN + LOOKAHEAD),
            }
        }
    }

    fn end_line(&mut self) {
        if self.open.is_empty() {
            // C puts the brace of `x =` on the next line.
            self.field = self.field.filter(|_| self.run.values == 0 && !self.run.is_closed);
            (self.run, self.unnamed) = (Run { is_closed: true, ..Run::default() }, 0);
        }
    }

    fn take_key(&mut self, token: &Token) {
        let name = &self.cursor.stream.waiting()[token.text.clone()];
        if !name.is_empty() || self.field.is_none() {
            let name = if name.is_empty() { b"=" } else { name };
            self.field = Some(self.fields.id(self.open.last().copied(), name, Origin::Key, self.cursor.line()));
        }
        self.run = Run { is_tight: token.kind == Kind::TightKey, ..Run::default() };
    }

    fn start_unnamed(&mut self, origin: Origin) -> FieldId {
        const MOST_NAMED: usize = 64;
        self.unnamed = (self.unnamed + 1).min(MOST_NAMED);
        let name = format!("{}{}", if origin == Origin::List { "list" } else { "word" }, self.unnamed);
        self.run = Run::default();
        *self.field.insert(self.fields.id(None, name.as_bytes(), origin, self.cursor.line()))
    }

    fn open_bracket(&mut self) -> Result<()> {
        if self.open.len() == DEEPEST {
            return Err(self.cursor.error(format!("more than {DEEPEST} brackets are open")));
        }
        let goes_on =
            !self.open.is_empty() || self.run.values == 0 || self.run.is_closed && self.run.is_after_separator;
        let field = self.field.filter(|_| goes_on).unwrap_or_else(|| self.start_unnamed(Origin::List));
        self.open.push(field);
        self.run = Run::default();
        Ok(())
    }

    fn take_word(&mut self, token: &Token) {
        let numbers = field::numbers_in(&self.cursor.stream.waiting()[token.text.clone()]);
        let Run { values, ends_in_number, is_after_separator, is_tight, is_closed } = self.run;
        // A word in the midst of a list is a mistake in it, which must not vanish.
        let extends = ends_in_number
            && if numbers > 0 { is_after_separator || !is_tight } else { is_after_separator && values > 1 };
        let goes_on = !self.open.is_empty() || !is_closed && (values == 0 || extends);
        let field = self.field.filter(|_| goes_on).unwrap_or_else(|| self.start_unnamed(Origin::Loose));
        let word = &self.cursor.stream.waiting()[token.text.clone()];
        // Directly within an object, a value is in no list.
        self.fields.all[field].add(word, numbers, self.cursor.line(), self.open.last() == Some(&field));
        self.run =
            Run { values: self.run.values + 1, ends_in_number: numbers > 0, is_after_separator: false, ..self.run };
    }
}
