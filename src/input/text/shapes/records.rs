//! The text of each deck, draw or token, with its line number.

use crate::error::Result;
use crate::input::ledger::Event;
use crate::input::text::cursor::Cursor;
use crate::input::text::token::{Class, Comma};
use crate::input::text::top::{self, MOST_TITLE_LINES};
use crate::input::text::{summary, token};
use crate::shapes::{ReadRows, Row};

const LONGEST_RECORD: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Framing {
    Lines,
    /// Tokens may begin with a comment's mark, so a comment needs a blank too.
    Tokens,
    /// Square brackets that hold no others, however the lines fall.
    Lists,
    /// The strings of a list on one line.
    Words,
}

impl Framing {
    /// Those at the top of a text, and the titles among them.
    pub(super) fn records(self, top: &[u8]) -> Vec<&[u8]> {
        if self == Self::Words {
            return token::items(top).collect();
        } else if self == Self::Lists {
            let opened = top.split(|&byte| byte == b'[').skip(1);
            return opened.filter_map(|rest| Some(&rest[..memchr::memchr(b']', rest)?])).collect();
        }
        top::lines(top).iter().map(top::Line::text).filter(|line| !self.is_comment(line) && has_word(line)).collect()
    }

    fn is_comment(self, line: &[u8]) -> bool {
        token::is_comment(line) && (self == Self::Lines || line.contains(&b' '))
    }
}

fn has_word(line: &[u8]) -> bool {
    token::items(token::trim(line)).next().is_some()
}

/// Turns a record into symbols.
pub(super) trait Parse {
    fn is_title(&self, record: &[u8]) -> bool;

    fn parse(&self, record: &[u8]) -> Result<Vec<u32>>;
}

pub(super) struct Records<'a, P> {
    cursor: Cursor<'a>,
    framing: Framing,
    parser: P,
    /// Of the record at the cursor.
    length: usize,
}

impl<'a, P: Parse> Records<'a, P> {
    /// Steps over the titles and headers, and returns them.
    pub(super) fn open(cursor: Cursor<'a>, framing: Framing, parser: P) -> Result<(Self, Vec<Vec<u8>>)> {
        let (mut records, mut titles) = (Self { cursor, framing, parser, length: 0 }, Vec::new());
        while titles.len() < MOST_TITLE_LINES && records.advance()? && records.parser.is_title(records.record()) {
            titles.push(records.record().to_vec());
        }
        // The first row is to be found again.
        records.length = 0;
        Ok((records, titles))
    }

    fn record(&self) -> &[u8] {
        self.cursor.stream.waiting()[..self.length].trim_ascii_end()
    }

    fn advance(&mut self) -> Result<bool> {
        let since = self.cursor.stream.position();
        loop {
            self.cursor.advance(std::mem::take(&mut self.length));
            let length = match self.framing {
                Framing::Lines | Framing::Tokens => self.next_line(since)?,
                Framing::Lists => self.next_list(since)?,
                Framing::Words => self.next_word(since)?,
            };
            self.length = match length {
                None => return Ok(false),
                Some(LONGEST_RECORD..) => return Err(self.cursor.error("the row is longer than 1 MiB")),
                Some(length) => length,
            };
            if self.framing.is_comment(self.record()) {
                self.cursor.record(Event::Comment, self.length);
            } else if has_word(self.record()) {
                return Ok(true);
            }
        }
    }

    fn next_line(&mut self, since: u64) -> Result<Option<usize>> {
        let Some(length) = self.cursor.next_line(LONGEST_RECORD, since)? else { return Ok(None) };
        let indent = self.cursor.stream.waiting()[..length].iter().take_while(|&&byte| byte == b' ').count();
        self.cursor.advance(indent);
        Ok(Some(length - indent))
    }

    fn next_word(&mut self, since: u64) -> Result<Option<usize>> {
        while let Some(byte) = self.cursor.next_byte(since)? {
            if Comma::Separator.class(byte) == Class::Word {
                return self.cursor.word_length(Comma::Separator);
            }
            self.cursor.step(byte);
        }
        self.cursor.stream.ended_by_itself().map(|_| None)
    }

    /// The record starts at its opening bracket.
    fn next_list(&mut self, since: u64) -> Result<Option<usize>> {
        while let Some(byte) = self.cursor.next_byte(since)? {
            let mut length = 1;
            while byte == b'[' && length < LONGEST_RECORD {
                match self.cursor.stream.peek(length + 1).get(length).copied() {
                    Some(b']') => return Ok(Some(length)),
                    Some(b'[') => break,
                    Some(_) => length += 1,
                    None if self.cursor.stream.ended_by_itself()? => {
                        return Err(self.cursor.error("the list is never closed"));
                    }
                    None => return Ok(None),
                }
            }
            if length == LONGEST_RECORD {
                return Ok(Some(length));
            }
            self.cursor.step(byte);
        }
        self.cursor.stream.ended_by_itself().map(|_| None)
    }
}

impl<P: Parse> ReadRows for Records<'_, P> {
    fn next(&mut self) -> Result<Option<Row>> {
        while self.advance()? {
            let record = self.record();
            if record.len() < 256 && record.iter().any(|byte| b" ,;\t".contains(byte)) && summary::is_line(record) {
                self.cursor.record(Event::Summary, self.length);
                continue;
            }
            let symbols = self.parser.parse(record).map_err(|error| self.cursor.error(error))?;
            return Ok(Some(Row { line: self.cursor.line(), symbols }));
        }
        Ok(None)
    }

    fn bytes_read(&self) -> u64 {
        self.cursor.stream.position()
    }
}
