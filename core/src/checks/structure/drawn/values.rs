//! The bits that draws leave in plain values: in numbers of any range, in the digits of codes, and in bytes.

use super::{BITS_TO_RULE_OUT, Choice, Drawn, DrawnBit, FEWEST_BITS, LONGEST, Sequence, USUAL_LENGTH, upper_half};
use crate::checks::{Check, Context, Merging, Outcome, Skip};
use crate::prelude::*;
use crate::source::{Block, Range, Units};
use crate::state::State;

/// Bytes may have been drawn as hex digits, as base64 characters, one by one, or as words.
const BITS_IN_DRAW: [usize; 6] = [4, 6, 8, 16, 32, 64];
const USUAL_WORD: usize = 32;
/// A long number may have been drawn as so many such words, the lowest first.
const WORDS_IN_NUMBER: [usize; 6] = [2, 3, 4, 5, 6, 8];
/// The other settings of `linear-complexity` read the ends of such words forwards, and to a greater length.
const WHOLE_WORD_LENGTH: usize = 1024;

/// How many digits a code has, if the range is all those with that many, with or without leading zeros.
fn digits_in_code(range: Range) -> Option<u32> {
    let digits = range.high().checked_ilog10()? + 1;
    let lowest = [0, 1, 10i128.pow(digits - 1)];
    (digits >= 4 && range.high() == 10i128.pow(digits) - 1 && lowest.contains(&range.low())).then_some(digits)
}

/// Whether the integers of this range look like PINs or one-time codes.
pub fn are_codes(range: Range) -> bool {
    digits_in_code(range).is_some()
}

/// The bits of a value, if it is whole bytes. Hex and base64 are read as such words, the first byte lowest.
fn bits_in_word(range: Range) -> Option<usize> {
    range.exact_bits().filter(|bits| matches!(bits, 8 | 16 | 32 | 64)).map(|bits| bits as usize)
}

/// How many values it takes to find any of the usual linear generators, if each draw is one value or four bytes.
/// In a range of odd size, too many bits may be unknown for that.
pub fn values_to_rule_out(range: Range) -> Option<u64> {
    let of_words = bits_in_word(range).map(|bits| BITS_TO_RULE_OUT * USUAL_WORD as u64 / bits as u64);
    of_words.or(range.span().is_multiple_of(2).then_some(BITS_TO_RULE_OUT))
}

pub(crate) struct DrawnValues {
    range: Range,
    digits: u32,
    sequences: Vec<Sequence>,
    values: u64,
    /// Those that some sequence took a bit of.
    needed: u64,
}

impl DrawnValues {
    /// No sequence takes more than `longest` bits.
    pub(crate) fn new(&Context { range, units, .. }: &Context, longest: usize) -> Self {
        let digits = digits_in_code(range).filter(|_| range.low() == 0 && units == Units::Integers).unwrap_or(0);
        let is_word = range.exact_bits().is_some_and(|bits| bits > 1);
        let [usual, long] = if is_word { [WHOLE_WORD_LENGTH; 2] } else { [USUAL_LENGTH, LONGEST] };
        let mut sequences = Vec::new();
        let mut add = |choice, length: usize, groups: &[usize]| {
            sequences.push(Sequence::new(choice, length.min(longest), groups.iter().copied()));
        };
        if units != Units::Derived {
            add(Choice::UpperHalf(Drawn::Value), usual, &[]);
        }
        if units == Units::Integers && bits_in_word(range).is_some() {
            let groups = |bits| if bits == USUAL_WORD { &WORDS_IN_NUMBER[..] } else { &[] };
            BITS_IN_DRAW
                .into_iter()
                .for_each(|bits| add(Choice::OneBitIn(bits), BITS_TO_RULE_OUT as usize, groups(bits)));
        } else if units == Units::Integers && range.span() > 2 && range.span().is_multiple_of(2) {
            add(Choice::Odd(Drawn::Value), long, &[]);
        }
        if digits > 0 {
            add(Choice::UpperHalf(Drawn::Digit), usual, &[digits as usize]);
            add(Choice::Odd(Drawn::Digit), long, &[digits as usize]);
        }
        Self { range, digits, sequences, values: 0, needed: 0 }
    }
}

impl Check for DrawnValues {
    fn feed(&mut self, block: &Block) {
        let Self { range, digits, values, .. } = *self;
        let offsets = block.offsets();
        let each_digit = |code: u64| (0..digits).rev().map(move |place| code / 10u64.pow(place) % 10);
        let is_odd = |number: u64| -> DrawnBit { Some(number % 2 == 1) };
        for sequence in self.sequences.iter_mut().filter(|sequence| !sequence.is_full()) {
            let before = sequence.bits.len();
            let mut bits_in_value = 1.0;
            match sequence.choice {
                Choice::UpperHalf(Drawn::Digit) => {
                    sequence.extend(offsets.iter().flat_map(each_digit).map(|digit| upper_half(digit, 10)));
                    bits_in_value = digits.into();
                }
                Choice::Odd(Drawn::Digit) => {
                    sequence.extend(offsets.iter().flat_map(each_digit).map(is_odd));
                    bits_in_value = digits.into();
                }
                Choice::Odd(_) => sequence.extend(offsets.iter().map(|offset| is_odd(offset ^ range.low() as u64))),
                Choice::OneBitIn(step) => {
                    let width = range.width() as usize;
                    let first = (before + 1) * step - 1 - width * values as usize;
                    // The bits of each byte count from its top.
                    let bit = |place: usize| is_odd(offsets.get(place / width) >> ((place % width) ^ 7));
                    sequence.extend((first..width * offsets.len()).step_by(step).map(bit));
                    bits_in_value = width as f64 / step as f64;
                }
                _ => sequence.extend(offsets.iter().map(|offset| upper_half(offset, range.span()))),
            }
            self.needed = self.needed.max((sequence.bits.len() as f64 / bits_in_value).ceil() as u64);
        }
        self.values += block.len() as u64;
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        // Variates and shuffles have their values made for them, and tokens have a test of their own.
        if self.sequences.is_empty() {
            return Vec::new();
        }
        let found = super::finding(&mut self.sequences, self.needed.min(self.values));
        Outcome::only(found.ok_or(Skip::Needs(FEWEST_BITS as u64)))
    }

    fn state(&mut self, state: &mut State) {
        state.carry(&mut self.values);
        state.carry(&mut self.needed);
        self.sequences.iter_mut().for_each(|sequence| sequence.state(state));
    }

    fn merging(&self) -> Merging {
        Merging::Strongest
    }

    fn is_sated(&self) -> bool {
        self.sequences.iter().all(Sequence::is_full)
    }

    fn has_own_end(&self) -> bool {
        true
    }
}
