//! One part of a row: the number on a ball, or a name.

use super::cut::integer;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item<'t> {
    Number(i64),
    Name(&'t [u8]),
}

impl<'t> Item<'t> {
    pub(super) fn of(part: &'t [u8]) -> Self {
        // `1E5` and `2D` may be cards.
        let is_numeral = !part.iter().any(u8::is_ascii_alphabetic) || part.iter().any(|byte| b".+".contains(byte));
        let number = if is_numeral { integer(part) } else { None };
        number
            .and_then(|number| i32::try_from(number).ok())
            .map_or(Self::Name(part), |number| Self::Number(number.into()))
    }

    pub(super) fn number(self) -> Option<i64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
}
