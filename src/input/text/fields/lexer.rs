//! The tokens of JSON, of source code and of logs, which are alike enough for one lexer.

use std::ops::Range;

use crate::input::text::dialect::is_comma_of_time;
use crate::input::text::row::is_line_end;
use crate::input::text::token::{self, Class, Comma};

/// What follows a token may decide its kind, but nothing further on than this.
pub(super) const LOOKAHEAD: usize = 96;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// Blanks, and what only decorates a value: `np.float64`, a colour code.
    Gap,
    Comment,
    LineEnd,
    Separator,
    Open,
    Close,
    /// `name:` or `name = `, which may be followed by several values.
    Key,
    /// `name=`, with its value straight after it.
    TightKey,
    Word,
}

#[derive(Debug, Clone)]
pub(super) struct Token {
    pub kind: Kind,
    pub length: usize,
    /// The name or the word, without quotes.
    pub text: Range<usize>,
}

impl Token {
    fn plain(kind: Kind, length: usize) -> Self {
        Self { kind, length, text: 0..length }
    }
}

fn class(byte: u8) -> Class {
    Comma::Separator.class(byte)
}

/// The first token of a text that is not empty. One that reaches the end of the text may be longer still.
pub(super) fn first(text: &[u8]) -> Token {
    let until = |stop: &dyn Fn(u8) -> bool| text.iter().position(|&byte| stop(byte)).unwrap_or(text.len());
    match text[0] {
        b'"' | b'\'' => quoted(text),
        b' ' | b'\t' => {
            Token::plain(Kind::Gap, text.iter().take(LOOKAHEAD).take_while(|byte| b" \t".contains(byte)).count())
        }
        0x1b => {
            Token::plain(Kind::Gap, text.iter().take(16).position(u8::is_ascii_alphabetic).map_or(1, |end| end + 1))
        }
        b'/' if text.starts_with(b"/*") => {
            Token::plain(Kind::Comment, memchr::memmem::find(text, b"*/").map_or(text.len(), |end| end + 2))
        }
        b'#' | b'%' | b'/' if token::is_remark(text) => Token::plain(Kind::Comment, until(&is_line_end)),
        byte => match class(byte) {
            Class::Blank => Token::plain(Kind::Gap, 1),
            Class::LineEnd => Token::plain(Kind::LineEnd, 1),
            Class::Separator => Token::plain(Kind::Separator, 1),
            Class::Close => Token::plain(Kind::Close, 1),
            // Rust's `[u8; 32] =` is the end of a key.
            Class::Open => key(text, 0..0, 0).unwrap_or(Token::plain(Kind::Open, 1)),
            Class::Word => word(text),
        },
    }
}

fn quoted(text: &[u8]) -> Token {
    let mut end = 1;
    while text.get(end).is_some_and(|&byte| byte != text[0] && !is_line_end(byte)) {
        end += if text[end] == b'\\' && text.get(end + 1).is_some_and(|&next| !is_line_end(next)) { 2 } else { 1 };
    }
    match text.get(end) {
        None => Token { kind: Kind::Word, length: text.len(), text: 1..text.len() },
        Some(&byte) if is_line_end(byte) => Token::plain(Kind::Gap, 1),
        Some(_) => key(text, 1..end, end + 1).unwrap_or(Token { kind: Kind::Word, length: end + 1, text: 1..end }),
    }
}

fn word(text: &[u8]) -> Token {
    let mut end = 0;
    let is_within = |at: usize, byte: u8| match byte {
        b',' => is_comma_of_time(text, at),
        _ => class(byte) == Class::Word && byte != 0x1b,
    };
    while text.get(end).is_some_and(|&byte| is_within(end, byte)) && !ends_name(text, end) {
        end += 1;
    }
    let is_wrapper = text[0].is_ascii_alphabetic() && text.get(end).is_some_and(|&byte| class(byte) == Class::Open);
    key(text, 0..end, end).unwrap_or(Token::plain(if is_wrapper { Kind::Gap } else { Kind::Word }, end.max(1)))
}

/// Whether a key's mark stands at `at`. Times have colons too, and base64 ends in `=`.
fn ends_name(text: &[u8], at: usize) -> bool {
    const LONGEST_NAME: usize = 16;
    let is_last = |at: usize| text.get(at).is_none_or(|&next| class(next) != Class::Word);
    match text[at] {
        b'=' => at < LONGEST_NAME || !(is_last(at + 1) || text[at + 1] == b'=' && is_last(at + 2)),
        b':' if is_last(at + 1) => true,
        b':' => {
            let is_name = text[0].is_ascii_alphabetic() && !(at == 2 && text.get(5) == Some(&b':'));
            is_name && at > 0 && !text[..at].contains(&b':') && !b":/".contains(&text[at + 1])
        }
        _ => false,
    }
}

/// The key with this name, if a mark comes at `from` or after subscripts such as `[256]`.
fn key(text: &[u8], name: Range<usize>, from: usize) -> Option<Token> {
    let near = &text[from..text.len().min(from + LOOKAHEAD - 2)];
    let mut at = 0;
    while near.get(at).is_some_and(|byte| b"[(".contains(byte)) {
        let inside = near[at + 1..]
            .iter()
            .position(|&byte| matches!(class(byte), Class::Open | Class::Close | Class::LineEnd))?;
        at += inside + 2;
        if class(near[at - 1]) != Class::Close {
            return None;
        }
    }
    let gap = near[at..].iter().take_while(|&&byte| byte == b' ').count();
    let (kind, mark) = match near[at + gap..] {
        [b'=', b'>', ..] => (Kind::Key, 2),
        [b'=', next, ..] if gap == 0 && next != b' ' => (Kind::TightKey, 1),
        [b'=', ..] => (Kind::Key, 1),
        [b':', ..] if from > 0 || at == 0 => (Kind::Key, 1),
        _ => return None,
    };
    Some(Token { kind, length: from + at + gap + mark, text: name })
}
