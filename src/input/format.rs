//! The names of the formats, for reading and writing alike.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::source::Range;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Raw(RawFormat),
    Int,
    Float,
    Hex,
    /// Written as an unbroken run of hex digits, like `xxd -p`; read in any of `xxd`'s forms.
    HexDump,
    Bits,
    Dieharder,
    Csv,
    Tsv,
    Json,
    Npy,
    Gzip,
    Foreign(Foreign),
}

/// Formats that are read, and not written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Foreign {
    Hexdump,
    Od,
    Base32,
    Base64,
    JsonLines,
    /// `name=value`.
    Log,
    /// An array in source code.
    CArray,
    Xlsx,
    Ods,
    Shuffles,
    Draws,
    Tally,
    Tokens,
}

const NAMES: [(&str, Format); 24] = [
    ("int", Format::Int),
    ("float", Format::Float),
    ("hex", Format::Hex),
    ("xxd", Format::HexDump),
    ("bits", Format::Bits),
    ("dieharder", Format::Dieharder),
    ("csv", Format::Csv),
    ("tsv", Format::Tsv),
    ("json", Format::Json),
    ("npy", Format::Npy),
    ("gzip", Format::Gzip),
    ("hexdump", Format::Foreign(Foreign::Hexdump)),
    ("od", Format::Foreign(Foreign::Od)),
    ("base32", Format::Foreign(Foreign::Base32)),
    ("base64", Format::Foreign(Foreign::Base64)),
    ("jsonl", Format::Foreign(Foreign::JsonLines)),
    ("log", Format::Foreign(Foreign::Log)),
    ("c", Format::Foreign(Foreign::CArray)),
    ("xlsx", Format::Foreign(Foreign::Xlsx)),
    ("ods", Format::Foreign(Foreign::Ods)),
    ("shuffles", Format::Foreign(Foreign::Shuffles)),
    ("draws", Format::Foreign(Foreign::Draws)),
    ("tally", Format::Foreign(Foreign::Tally)),
    ("tokens", Format::Foreign(Foreign::Tokens)),
];

impl Format {
    #[cfg(feature = "cli")]
    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::Float | Self::Raw(RawFormat { kind: Kind::Float, .. }))
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase();
        let named = NAMES.iter().find(|(known, _)| *known == name).map(|&(_, format)| format);
        named.or_else(|| RawFormat::named(&name).map(Self::Raw)).ok_or_else(|| {
            let raw = ["u8", "u16", "u32", "u64", "u16be", "u32be", "u64be", "i32", "i64", "f16", "f32", "f64"];
            let error = Error::unknown("format", text, raw.into_iter().chain(NAMES.map(|(name, _)| name)));
            Error::new(format!("{error} (choices: {}, {})", raw.join(", "), NAMES.map(|(name, _)| name).join(", ")))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Raw(raw) => raw.fmt(out),
            _ => NAMES.iter().filter(|(_, format)| format == self).try_for_each(|(name, _)| out.write_str(name)),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Unsigned,
    Signed,
    Float,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

/// Binary words of one size.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RawFormat {
    pub kind: Kind,
    pub bytes: usize,
    pub order: ByteOrder,
}

impl RawFormat {
    pub(crate) const fn unsigned(bytes: usize) -> Self {
        Self { kind: Kind::Unsigned, bytes, order: ByteOrder::Little }
    }

    /// The 32- or 64-bit word that holds the values of `range` as they are.
    pub(crate) fn native(range: Range) -> Self {
        let kind = if range.low() < 0 { Kind::Signed } else { Kind::Unsigned };
        let narrow = Self { kind, ..Self::unsigned(4) };
        if narrow.holds(range) { narrow } else { Self { bytes: 8, ..narrow } }
    }

    /// `u32`, `i16be`, `f64le`.
    fn named(name: &str) -> Option<Self> {
        let (name, order) = match name.strip_suffix("be") {
            Some(name) => (name, ByteOrder::Big),
            None => (name.strip_suffix("le").unwrap_or(name), ByteOrder::Little),
        };
        let (letter, bits) = name.split_at_checked(1)?;
        let bits = bits.parse::<usize>().ok().filter(|bits| bits.is_multiple_of(8))?;
        Self::new(letter, bits / 8, order)
    }

    /// From the letter that both we and NumPy give the kind.
    pub(super) fn new(letter: &str, bytes: usize, order: ByteOrder) -> Option<Self> {
        let kind = match (letter, bytes) {
            ("u", 1..=8) => Kind::Unsigned,
            ("i", 1..=8) => Kind::Signed,
            ("f", 2 | 4 | 8) => Kind::Float,
            _ => return None,
        };
        Some(Self { kind, bytes, order })
    }

    pub(super) fn letter(self) -> char {
        match self.kind {
            Kind::Unsigned => 'u',
            Kind::Signed => 'i',
            Kind::Float => 'f',
        }
    }

    pub(super) fn bits(self) -> u32 {
        8 * self.bytes as u32
    }

    /// Every integer that a word can hold.
    pub(crate) fn range(self) -> Range {
        if self.kind == Kind::Signed { signed_range(self.bits()) } else { Range::of_bits(self.bits()) }
    }

    pub(super) fn holds(self, range: Range) -> bool {
        self.range().low() <= range.low() && range.high() <= self.range().high()
    }

    /// The bits of one word.
    #[inline]
    pub(super) fn load(self, word: &[u8]) -> u64 {
        let little = match *word {
            [a] => a.into(),
            [a, b] => u16::from_le_bytes([a, b]).into(),
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
            [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]),
            _ => word.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        if self.order == ByteOrder::Big { little.swap_bytes() >> (64 - self.bits()) } else { little }
    }

    #[inline]
    pub(super) fn integer(self, word: &[u8]) -> i128 {
        let (bits, spare) = (self.load(word), 64 - self.bits());
        if self.kind == Kind::Signed { ((bits << spare) as i64 >> spare).into() } else { bits.into() }
    }

    #[inline]
    pub(super) fn float(self, word: &[u8]) -> f64 {
        let bits = self.load(word);
        match self.bytes {
            2 => half::f16::from_bits(bits as u16).to_f64(),
            4 => f32::from_bits(bits as u32).into(),
            _ => f64::from_bits(bits),
        }
    }

    /// Appends the low bits of `bits` as one word.
    #[inline]
    pub(super) fn store(self, bits: u64, out: &mut Vec<u8>) {
        let little = if self.order == ByteOrder::Big { bits.swap_bytes() >> (64 - self.bits()) } else { bits };
        out.extend_from_slice(&little.to_le_bytes());
        out.truncate(out.len() - (8 - self.bytes));
    }
}

impl fmt::Display for RawFormat {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}{}{}", self.letter(), self.bits(), if self.order == ByteOrder::Big { "be" } else { "" })
    }
}

/// Two's complement integers of 1 to 64 bits.
pub(super) fn signed_range(bits: u32) -> Range {
    let half = 1i128 << (bits - 1);
    Range::new(-half, half - 1).unwrap_or(Range::of_bits(bits))
}
