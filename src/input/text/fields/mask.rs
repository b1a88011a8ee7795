//! Overwrites with blanks all but the chosen field, and accounts for what that hides.

use super::choice::{self, Wanted};
use super::field::{FieldId, Origin};
use super::lexer::Kind;
use super::walker::Walker;
use crate::error::Result;
use crate::input::candidates;
use crate::input::ledger::Event;
use crate::input::text::cursor::Cursor;
use crate::input::text::row::is_line_end;
use crate::input::text::spelt::Transcode;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Read,
    /// The report's header says that it is skipped.
    Noted,
    /// It did not come at the top.
    Late,
}

pub(super) struct Mask<'a> {
    walker: Walker<'a>,
    wanted: Wanted,
    noted: Vec<String>,
    is_guessed: bool,
    /// Of each field so far.
    roles: Vec<Role>,
    /// How many words have been kept.
    read: u64,
    /// The byte by which the first must have come.
    sought_until: u64,
}

impl<'a> Mask<'a> {
    pub(super) fn new(
        walker: Walker<'a>,
        wanted: Wanted,
        noted: Vec<String>,
        is_guessed: bool,
        sought_until: u64,
    ) -> Self {
        Self { walker, wanted, noted, is_guessed, roles: Vec::new(), read: 0, sought_until }
    }

    fn role(&mut self, field: FieldId) -> Role {
        for field in &self.walker.fields.all[self.roles.len()..] {
            let skipped = if self.noted.contains(&field.name) { Role::Noted } else { Role::Late };
            self.roles.push(if self.wanted.includes(field) { Role::Read } else { skipped });
        }
        self.roles[field]
    }

    /// Accounts for a word of a field that did not come at the top, unless that may be the data too.
    fn skip_late(&self, field: FieldId, length: usize) -> Result<()> {
        let (fields, cursor) = (&self.walker.fields.all, &self.walker.cursor);
        let late = &fields[field];
        if self.is_guessed && 16 * late.numbers >= self.read && choice::is_rival(late, u64::MAX) {
            let first = fields.iter().find(|field| self.wanted.includes(field));
            let doubt = format!("another field, '{}', holds numbers too, from line {}", late.name, late.first_line);
            return Err(cursor.error(candidates::ask(doubt, [first, Some(late), None].map(choice::advice))));
        }
        let word = &cursor.stream.waiting()[..length.min(256)];
        let name = if late.origin == Origin::Key { format!("{}: ", late.name) } else { String::new() };
        cursor.ledger.record(Event::OtherField, cursor.line(), &[name.as_bytes(), word].concat());
        Ok(())
    }

    fn finish(&self) -> Result<()> {
        let Walker { cursor, fields, open, .. } = &self.walker;
        match &self.wanted {
            _ if !cursor.stream.ended_by_itself()? => Ok(()),
            _ if !open.is_empty() => Err(cursor.error("the input ends before its list or object is closed")),
            Wanted::Named(name) if self.read == 0 => Err(choice::unknown(name, &fields.all)),
            _ => Ok(()),
        }
    }
}

impl Transcode for Mask<'_> {
    fn more(&mut self, out: &mut Vec<u8>) -> Result<bool> {
        let Some((token, field)) = self.walker.next()? else { return self.finish().map(|()| false) };
        if let Wanted::Named(name) = &self.wanted
            && self.read == 0
            && self.walker.cursor.stream.position() > self.sought_until
        {
            return Err(choice::unknown(name, &self.walker.fields.all));
        }
        let role = field.map(|field| self.role(field));
        match (token.kind, field) {
            (Kind::Comment, _) => self.walker.cursor.record(Event::Comment, token.length),
            (Kind::Word, Some(field)) if role == Some(Role::Late) => self.skip_late(field, token.length)?,
            (Kind::Word, _) if role == Some(Role::Read) => self.read += 1,
            _ => {}
        }
        let is_kept =
            role == Some(Role::Read) && matches!(token.kind, Kind::Word | Kind::Open | Kind::Close | Kind::Separator);
        let text = self.walker.cursor.stream.waiting()[..token.length].iter().enumerate();
        out.extend(
            text.map(|(at, &byte)| if is_kept && token.text.contains(&at) || is_line_end(byte) { byte } else { b' ' }),
        );
        Ok(true)
    }

    fn cursor(&self) -> &Cursor<'_> {
        &self.walker.cursor
    }
}
