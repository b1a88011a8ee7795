//! Reads every number of a text in turn, whatever separates them and however long its lines.

use std::ops::RangeInclusive;

use super::cursor::Cursor;
use super::spelling::Spelling;
use super::stride::{in_stride, starts_line};
use super::token::{self, Class, Comma, Notation};
use super::{numerals, summary};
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
    spelling: Spelling,
    comma: Comma,
    labels: Labels,
    /// Decimals, with nothing but separators between them.
    is_plain: bool,
    is_first_item: bool,
    open_brackets: u64,
    /// The separators since the last number or line end.
    separators: u64,
    /// Where the last value ended.
    last_end: Option<u64>,
    /// Where the last line began that [`Self::scan`] has entered.
    line_start: u64,
    /// Nothing but blanks has come on that line.
    is_line_fresh: bool,
    /// Of the last word, where each digit is a value.
    word_start: u64,
    word_line: u64,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(cursor: Cursor<'a>, spelling: Spelling, comma: Comma, labels: Labels) -> Self {
        let line_start = cursor.stream.position();
        Self {
            cursor,
            is_plain: spelling.is_decimal() && comma == Comma::Separator && labels == Labels::None,
            spelling,
            comma,
            labels,
            is_first_item: false,
            open_brackets: 0,
            separators: 0,
            last_end: None,
            line_start,
            is_line_fresh: true,
            word_start: 0,
            word_line: 0,
        }
    }

    /// The value ahead and its length, if it has a usual form and is wholly at hand.
    #[inline]
    fn quick_value(&self) -> Option<(Number, usize)> {
        let text = self.cursor.stream.waiting();
        if let Some(vocabulary) = &self.spelling.vocabulary {
            return vocabulary.letter(*text.first()?).map(|number| (number, 1));
        }
        let (number, length) = match self.spelling.notation {
            Notation::Decimal if self.comma == Comma::AfterDots => return None,
            Notation::Decimal => numerals::quick_decimal(text)?,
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
        if let Notation::Digits(radix) = self.spelling.notation {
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
        let is_digits = matches!(self.spelling.notation, Notation::Digits(_));
        let is_row_label = self.labels == Labels::InBrackets && self.open_brackets > 0;
        let row_label = || token::parse(word, Notation::Decimal, self.comma).filter(|_| is_row_label);
        if let Some(number) = self.spelling.parse(word, self.comma).or_else(row_label).filter(|_| !is_digits) {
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
            let complaint = self.cursor.error(self.spelling.complaint(word));
            let rest = self.cursor.line_length(numerals::LONGEST_TOKEN)?.unwrap_or(0);
            if since > self.line_start || !summary::is_line(&self.cursor.stream.waiting()[..rest]) {
                return Err(complaint);
            }
            self.cursor.skip(Event::Summary, since)?;
        }
        Ok(None)
    }

    /// Skips the line ahead if it is one such as `(2000 rows)`, whose number is no value.
    fn skips_footer(&mut self) -> Result<bool> {
        let Some(length) = self.cursor.line_length(summary::LONGEST_FOOTER)? else { return Ok(false) };
        let line = &self.cursor.stream.waiting()[..length];
        let is_footer = summary::is_footer(line) && !token::is_comment(line) && !self.spelling.has_label(line);
        if is_footer {
            self.cursor.skip(Event::Summary, self.last_end.unwrap_or(0))?;
        }
        Ok(is_footer)
    }

    /// Holds the words to their usual length, as a value of this length is about to be taken.
    fn measure(&mut self, length: usize) -> Result<()> {
        let (Some(widths), position) = (&self.spelling.widths, self.cursor.stream.position()) else { return Ok(()) };
        if self.spelling.notation != Notation::Digits(16) {
            return widths.check(length, self.cursor.line(), &self.cursor.ledger);
        }
        if self.last_end != Some(position) {
            if let Some(end) = self.last_end {
                widths.check((end - self.word_start) as usize, self.word_line, &self.cursor.ledger)?;
            }
            (self.word_start, self.word_line) = (position, self.cursor.line());
        }
        Ok(())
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
            let class = self.comma.class(byte);
            if !matches!(class, Class::Blank | Class::LineEnd)
                && std::mem::take(&mut self.is_line_fresh)
                && self.skips_footer()?
            {
                continue;
            }
            match class {
                Class::Word => {
                    let value = match self.quick_value() {
                        None => self.slow_value()?,
                        quick => quick,
                    };
                    let Some((number, length)) = value else { continue };
                    if self.separators > 1 {
                        return Err(self.cursor.error("a value is missing between two separators"));
                    }
                    self.measure(length)?;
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
                Class::LineEnd => {
                    (self.separators, self.line_start, self.is_line_fresh) = (0, self.cursor.stream.position(), true)
                }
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

    #[inline(always)]
    fn next_in_stride(&mut self) -> Option<Number> {
        let text = self.cursor.stream.waiting();
        let (number, length) = if self.is_plain && !self.is_line_fresh { in_stride(text)? } else { return None };
        self.pass(length, starts_line(text).into());
        Some(number)
    }

    /// Steps over values in stride.
    #[inline(always)]
    fn pass(&mut self, length: usize, lines: u64) {
        self.cursor.pass(length, lines);
        self.last_end = Some(self.cursor.stream.position());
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

    fn floats(&mut self, within: &RangeInclusive<f64>, out: &mut [f64]) -> usize {
        if !self.is_plain || self.is_line_fresh {
            return 0;
        }
        let (text, mut at, mut lines, mut count) = (self.cursor.stream.waiting(), 0, 0, 0);
        while count < out.len()
            && let Some((Number::Float(value), length)) = in_stride(&text[at..])
            && within.contains(&value)
        {
            out[count] = value;
            (count, lines, at) = (count + 1, lines + u64::from(starts_line(&text[at..])), at + length);
        }
        self.pass(at, lines);
        count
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
