//! How a dump prints its bytes.

use crate::input::format::ByteOrder;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    Hex,
    Binary,
    Octal,
    /// Signed or not.
    Decimal,
    Float,
    /// `od -c`: a character, an escape or three octal digits.
    Character,
}

/// One group of bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Cell {
    pub style: Style,
    pub bytes: usize,
    pub order: ByteOrder,
}

const CHARACTER_WIDTH: usize = 4;

impl Cell {
    /// The kinds that a line may have, if this is its first word. Where two fit, the earlier is the more usual.
    pub(super) fn kinds(word: &[u8], order: ByteOrder) -> Vec<Self> {
        let digits = word.strip_prefix(b"0x").unwrap_or(word).len();
        let by_width = [(Style::Hex, digits / 2), (Style::Binary, digits / 8)];
        let sized =
            [Style::Octal, Style::Decimal].into_iter().flat_map(|style| [1, 2, 4, 8].map(|bytes| (style, bytes)));
        let all =
            by_width.into_iter().chain(sized).chain([(Style::Float, 4), (Style::Float, 8), (Style::Character, 1)]);
        all.filter(|&(_, bytes)| bytes > 0).map(|(style, bytes)| Self { style, bytes, order }).collect()
    }

    /// Whether `od` or `hexdump` gives a cell so many columns. Decimals look the same in any other table.
    pub(super) fn has_pitch(self, columns: usize) -> bool {
        match (self.style, self.bytes) {
            (Style::Decimal, 1) => matches!(columns, 4 | 5),
            (Style::Decimal, 2) => matches!(columns, 6..=8),
            (Style::Decimal, 4) => matches!(columns, 11 | 12),
            (Style::Decimal, _) => columns == 21,
            (Style::Float, 4) => matches!(columns, 15 | 16),
            (Style::Float, _) => matches!(columns, 24 | 25),
            _ => true,
        }
    }

    /// Appends the bytes of these cells. The error is the first cell that is not of this kind.
    pub(super) fn decode<'t>(self, cells: &'t [u8], out: &mut Vec<u8>) -> Result<(), &'t [u8]> {
        if self.style == Style::Character {
            return cells
                .chunks(CHARACTER_WIDTH)
                .try_for_each(|cell| character(cell).map(|byte| out.push(byte)).ok_or(cell));
        }
        let mut words = cells.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty()).peekable();
        while let Some(word) = words.next() {
            let start = out.len();
            self.most_significant_first(word, words.peek().is_none(), out).ok_or(word)?;
            if self.order == ByteOrder::Little {
                out[start..].reverse();
            }
        }
        Ok(())
    }

    fn most_significant_first(self, word: &[u8], is_last: bool, out: &mut Vec<u8>) -> Option<()> {
        let (text, bits) = (str::from_utf8(word).ok()?, 8 * self.bytes);
        let value = match self.style {
            Style::Hex => return self.whole_bytes(word.strip_prefix(b"0x").unwrap_or(word), 16, is_last, out),
            Style::Binary => return self.whole_bytes(word, 2, is_last, out),
            Style::Octal => i128::from_str_radix(text, 8).ok().filter(|_| word.len() == bits.div_ceil(3))?,
            // Only `hexdump -d` pads decimals with zeros.
            Style::Decimal if matches!(word, [b'0', _, ..]) && word.len() != 5 => return None,
            Style::Decimal => text.parse().ok()?,
            Style::Float if self.bytes == 4 => text.parse::<f32>().ok()?.to_bits().into(),
            Style::Float | Style::Character => text.parse::<f64>().ok()?.to_bits().into(),
        };
        let fits = (-1 << (bits - 1)..1 << bits).contains(&value);
        fits.then(|| out.extend(&value.to_be_bytes()[size_of::<i128>() - self.bytes..]))
    }

    /// `xxd` shortens the last group of a line to the bytes that there are.
    fn whole_bytes(self, digits: &[u8], radix: u32, is_last: bool, out: &mut Vec<u8>) -> Option<()> {
        let each = 8 / radix.ilog2() as usize;
        let is_short = is_last && (1..each * self.bytes).contains(&digits.len()) && digits.len().is_multiple_of(each);
        if digits.len() != each * self.bytes && !is_short {
            return None;
        }
        for byte in digits.chunks(each) {
            out.push(number(byte, radix)? as u8);
        }
        Some(())
    }
}

/// `None` unless all are digits, and fit.
pub(super) fn number(digits: &[u8], radix: u32) -> Option<u64> {
    digits.iter().try_fold(0u64, |value, &digit| {
        value.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    })
}

fn character(cell: &[u8]) -> Option<u8> {
    const ESCAPES: [(u8, u8); 8] =
        [(b'0', 0), (b'a', 7), (b'b', 8), (b't', 9), (b'n', 10), (b'v', 11), (b'f', 12), (b'r', 13)];
    match *cell {
        [b' ', b' ', b' ', plain] => Some(plain),
        [b' ', b' ', b'\\', letter] => ESCAPES.iter().find(|(known, _)| *known == letter).map(|&(_, byte)| byte),
        [b' ', _, _, _] => number(&cell[1..], 8)?.try_into().ok(),
        _ => None,
    }
}
