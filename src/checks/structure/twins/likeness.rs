//! What twins have in common, and which of their bits are left to compare.

use std::fmt;

use crate::error::{Result, bail};
use crate::notation::params::Params;

pub(super) const WINDOW: usize = 7;
/// The words around a place, oldest first, and then its index.
pub(super) type Surroundings = [u32; WINDOW + 1];

pub(super) const MOST_WORDS: usize = 4;
const FEWEST_BITS: u32 = 16;

#[derive(Debug, Clone, Copy)]
pub(super) struct Likeness {
    bits: u32,
    words: usize,
    shift: u32,
    place: u32,
}

/// One bit of the [`Surroundings`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Bit {
    pub word: usize,
    pub position: u32,
}

impl Likeness {
    pub(super) fn new(params: &Params) -> Result<Self> {
        let bits: u32 = params.integer("bits");
        let shift = if params.text("end") == "high" { 32 - bits } else { 0 };
        let likeness = Self { bits, words: params.integer("words"), shift, place: params.integer("place") };
        if !(FEWEST_BITS..=32).contains(&likeness.total_bits()) {
            bail!("bits times words, plus place, must be from {FEWEST_BITS} to 32, not {}", likeness.total_bits());
        }
        Ok(likeness)
    }

    pub(super) fn total_bits(self) -> u32 {
        self.bits * self.words as u32 + self.place
    }

    /// Where x[n], the last word with shared bits, lies in the window.
    pub(super) fn newest(self) -> usize {
        (WINDOW + self.words - 1) / 2
    }

    fn shared_words(self) -> std::ops::RangeInclusive<usize> {
        self.newest() + 1 - self.words..=self.newest()
    }

    pub(super) fn words(self) -> usize {
        self.words
    }

    /// The shared bits side by side, times `factor`. `words` end with x[n], which is at `index`. Only the last `USED` of
    /// them are read, which must be all that are shared.
    #[inline(always)]
    pub(super) fn key_times<const USED: usize>(self, factor: u32) -> impl Fn([u32; MOST_WORDS], u32) -> u32 + Copy {
        let place_value = |later_words: usize| factor.checked_shl(self.bits * later_words as u32).unwrap_or(0);
        let of_words =
            [3, 2, 1, 0].map(|later_words| if later_words < self.words { place_value(later_words) } else { 0 });
        let (of_index, index_mask, mask) =
            (place_value(self.words), !(u32::MAX << self.place), u32::MAX >> (32 - self.bits));
        #[inline(always)]
        move |words, index| {
            let term = |at: usize| match at + USED >= MOST_WORDS {
                true => (words[at].wrapping_shr(self.shift) & mask).wrapping_mul(of_words[at]),
                false => 0,
            };
            let earlier = term(0).wrapping_add(term(1)).wrapping_add((index & index_mask).wrapping_mul(of_index));
            earlier.wrapping_add(term(2)).wrapping_add(term(3))
        }
    }

    /// The bits that twins need not share. The lowest of the index is among them, since a counter's follows it.
    pub(super) fn free_bits(self) -> Vec<Bit> {
        let is_shared = |bit: &Bit| {
            self.shared_words().contains(&bit.word) && (self.shift..self.shift + self.bits).contains(&bit.position)
        };
        let of_words = (0..WINDOW).flat_map(|word| (0..32).map(move |position| Bit { word, position }));
        let of_index = (self.place == 0).then_some(Bit { word: WINDOW, position: 0 });
        of_words.filter(|bit| !is_shared(bit)).chain(of_index).collect()
    }

    fn word_name(self, word: usize) -> String {
        match word as i32 - self.newest() as i32 {
            _ if word == WINDOW => "n".into(),
            0 => "x[n]".into(),
            offset => format!("x[n{offset:+}]"),
        }
    }

    pub(super) fn name(self, bit: Bit) -> String {
        format!("bit {} of {}", bit.position, self.word_name(bit.word))
    }
}

impl fmt::Display for Likeness {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if self.bits < 32 {
            write!(out, "the {} {} bits of ", if self.shift > 0 { "high" } else { "low" }, self.bits)?;
        }
        if self.words > 1 {
            write!(out, "{} to ", self.word_name(*self.shared_words().start()))?;
        }
        out.write_str("x[n]")?;
        if self.place > 0 {
            write!(out, " and the low {} bits of n", self.place)?;
        }
        Ok(())
    }
}
