//! Reads every number of a text in turn, whatever separates them and however long its lines.

use super::cursor::Cursor;
use super::summary;
use super::token::{self, Class, Comma, Notation};
use crate::error::Result;
use crate::input::ledger::Event;
use crate::input::number::{Number, Numbers, Place};

/// Numbers that only count the values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Labels {
    None,
    /// R prints `[17]` before the values of each line.
    InBrackets,
    /// `[[0, 0.84], [1, 0.39]]`.
    FirstItems,
}

pub(super) struct Scanner<'a> {
    cursor: Cursor<'a>,
    notation: Notation,
    comma: Comma,
    labels: Labels,
    is_first_item: bool,
    open_brackets: u64,
    /// The separators since the last number or line end.
    separators: u64,
    /// Where the last value ended.
    last_end: Option<u64>,
    /// Where the last line began that [`Self::scan`] has entered.
    line_start: u64,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(cursor: Cursor<'a>, notation: Notation, comma: Comma, labels: Labels) -> Self {
        let line_start = cursor.stream.position();
        Self {
            cursor,
            notation,
            comma,
            labels,
            is_first_item: false,
            open_brackets: 0,
            separators: 0,
            last_end: None,
            line_start,
        }
    }

    /// The value ahead and its length, if it has a usual form and is wholly at hand.
    #[inline]
    fn quick_value(&self) -> Option<(Number, usize)> {
        let text = self.cursor.stream.waiting();
        let (number, length) = match self.notation {
            Notation::Decimal => token::quick_decimal(text)?,
            Notation::Digits(radix) => {
                let digit = char::from(*text.first()?).to_digit(radix)?;
                let is_prefix = digit == 0 && *text.get(1)? == token::radix_prefix(radix)[1];
                return (!is_prefix).then_some((Number::Int(digit.into()), 1));
            }
            Notation::Radix(_) => return None,
        };
        (self.comma.class(*text.get(length)?) != Class::Word).then_some((number, length))
    }

    /// Any other word: a rarer form of number, a comment, padding or a mistake. `None` if it was no value.
    #[inline(never)]
    fn slow_value(&mut self) -> Result<Option<(Number, usize)>> {
        if let Notation::Digits(radix) = self.notation {
            let is_prefix = self.cursor.stream.starts_with(token::radix_prefix(radix));
            if is_prefix && self.last_end != Some(self.cursor.stream.position()) {
                self.cursor.stream.consume(2);
                return Ok(None);
            }
            if let Some(digit) = char::from(self.cursor.stream.waiting()[0]).to_digit(radix) {
                return Ok(Some((Number::Int(digit.into()), 1)));
            }
        }
        let length = self.cursor.word_length(self.comma)?;
        let text = self.cursor.stream.waiting();
        let Some(length) = length else {
            self.cursor.stream.consume(text.len());
            return Ok(None);
        };
        let word = token::trim(&text[..length]);
        let is_digits = matches!(self.notation, Notation::Digits(_));
        if let Some(number) = token::parse(word, self.notation, self.comma).filter(|_| !is_digits) {
            return Ok(Some((number, length)));
        }
        // `array(` and `np.float64(` only wrap what follows.
        let is_wrapper =
            text.get(length) == Some(&b'(') && word.first().is_some_and(u8::is_ascii_alphabetic) || word == b"vec!";
        let since = self.last_end.unwrap_or(0);
        if token::is_comment(word) && text[0] != b'%' || text[0] == b'%' && self.last_end != Some(self.bytes_read()) {
            self.cursor.skip(Event::Comment, since)?;
        } else if word.is_empty() || is_wrapper && !summary::is_label(word) {
            self.cursor.stream.consume(length);
        } else {
            let complaint = self.cursor.error(token::complaint(word, self.notation));
            let rest = self.cursor.line_length(token::LONGEST_TOKEN)?.unwrap_or(0);
            if since > self.line_start || !summary::is_line(&self.cursor.stream.waiting()[..rest]) {
                return Err(complaint);
            }
            self.cursor.skip(Event::Summary, since)?;
        }
        Ok(None)
    }

    fn finish(&self) -> Result<()> {
        if self.cursor.stream.ended_by_itself()? && self.open_brackets > 0 {
            return Err(self.cursor.error("the input ends before its list is closed"));
        }
        Ok(())
    }

    #[inline(never)]
    fn scan(&mut self) -> Result<Option<Number>> {
        while let Some(byte) = self.cursor.next_byte(self.last_end.unwrap_or(0))? {
            match self.comma.class(byte) {
                Class::Word => {
                    let value = match self.quick_value() {
                        None => self.slow_value()?,
                        quick => quick,
                    };
                    let Some((number, length)) = value else { continue };
                    if self.separators > 1 {
                        return Err(self.cursor.error("a value is missing between two separators"));
                    }
                    self.cursor.stream.consume(length);
                    (self.separators, self.last_end) = (0, Some(self.cursor.stream.position()));
                    let is_label = match self.labels {
                        Labels::None => false,
                        Labels::InBrackets => self.open_brackets > 0,
                        Labels::FirstItems => std::mem::take(&mut self.is_first_item),
                    };
                    if is_label {
                        continue;
                    }
                    return Ok(Some(number));
                }
                Class::Blank => {}
                Class::LineEnd => (self.separators, self.line_start) = (0, self.cursor.stream.position()),
                Class::Separator => self.separators += 1,
                Class::Open => {
                    (self.open_brackets, self.separators, self.is_first_item) = (self.open_brackets + 1, 0, true)
                }
                Class::Close => (self.open_brackets, self.separators) = (self.open_brackets.saturating_sub(1), 0),
            }
            self.cursor.step(byte);
        }
        self.finish().map(|()| None)
    }

    /// The commonest case by far: one separator straight after the last value, then a usual number.
    #[inline(always)]
    fn next_in_stride(&mut self) -> Option<Number> {
        let &[gap @ (b'\n' | b' ' | b','), ref text @ ..] = self.cursor.stream.waiting() else { return None };
        let is_plain =
            self.notation == Notation::Decimal && self.comma == Comma::Separator && self.labels == Labels::None;
        let (number, length) = if is_plain { token::quick_decimal(text)? } else { return None };
        if Comma::Separator.class(*text.get(length)?) == Class::Word {
            return None;
        }
        self.cursor.step(gap);
        self.cursor.stream.consume(length);
        self.last_end = Some(self.cursor.stream.position());
        Some(number)
    }
}

impl Numbers for Scanner<'_> {
    #[inline(always)]
    fn next(&mut self) -> Result<Option<Number>> {
        match self.next_in_stride() {
            None => self.scan(),
            number => Ok(number),
        }
    }

    fn place(&self) -> Place {
        self.cursor.place()
    }

    fn bytes_read(&self) -> u64 {
        self.cursor.stream.position()
    }

    fn ended_by_itself(&self) -> Result<bool> {
        self.cursor.stream.ended_by_itself()
    }
}
