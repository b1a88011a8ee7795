//! The bits that draws leave in tokens, under each usual way to make a token.

use super::{Alphabet, Letter, Slot, Tokens, letter};
use crate::checks::Skip;
use crate::checks::structure::drawn::{
    Choice, Drawn, DrawnBit, FEWEST_BITS, LONGEST, Sequence, USUAL_LENGTH, finding, upper_half,
};
use crate::machine::{Mutex, PoisonError};
use crate::prelude::*;
use crate::shapes::check::Found;

/// Hex and base64 may spell draws of this many bits.
const BITS_IN_DRAW: [usize; 4] = [8, 16, 32, 64];

/// For each alphabet, the bit that each of its characters stands for.
type Meaning = Vec<Vec<DrawnBit>>;

/// Which bits of a token go into one sequence.
#[derive(PartialEq)]
enum Pick {
    Characters(Drawn, Meaning),
    /// The positions, each with the meaning of the main alphabet there.
    Positions(Vec<(usize, Vec<DrawnBit>)>),
}

pub(super) struct DrawnCharacters {
    picks: Vec<Pick>,
    /// One for each pick. A sequence remembers what it has tried, which is why asking for a finding changes it.
    sequences: Mutex<Vec<Sequence>>,
}

/// One bit in every `step` of those that the token spells, if some such choice has only random ones.
fn one_bit_in(step: usize, tokens: &Tokens, indices: &[u64]) -> Option<Pick> {
    let (length, alphabet) = (tokens.length?, &tokens.alphabets[0]);
    let width = alphabet.len().is_power_of_two().then(|| alphabet.len().ilog2() as usize)?;
    // A UUID's version takes the place of a random digit, but its dashes do not.
    let is_digit = |&position: &usize| match tokens.slot(position, length) {
        Slot::Fixed(fixed) => alphabet.place_of(fixed).is_some() && fixed.is_alphanumeric(),
        Slot::Untested | Slot::Random(_) => true,
    };
    let digits: Vec<usize> = (tokens.random_slots(length).next()?..length).filter(is_digit).collect();
    let bit = |place: usize| {
        let (position, shift) = (digits[place / width], width - 1 - place % width);
        let meaning = || indices.iter().map(|index| Some(index >> shift & 1 == 1)).collect();
        (tokens.slot(position, length) == Slot::Random(0)).then(|| (position, meaning()))
    };
    let from = |first: usize| (first..digits.len() * width).step_by(step).map(bit).collect::<Option<Vec<_>>>();
    (0..step.min(digits.len() * width)).find_map(from).map(Pick::Positions)
}

impl DrawnCharacters {
    pub(super) fn new(tokens: &Tokens) -> Self {
        let (mut picks, mut sequences) = (Vec::new(), Vec::new());
        let mut add = |pick: Pick, choice: Choice, capacity: usize| {
            let bits_in_token = match &pick {
                Pick::Characters(Drawn::Character, _) => {
                    tokens.length.map(|length| tokens.random_slots(length).count())
                }
                Pick::Characters(..) => None,
                Pick::Positions(positions) => Some(positions.len()),
            };
            if !picks.contains(&pick) {
                picks.push(pick);
                sequences.push(Sequence::new(choice, capacity, bits_in_token));
            }
        };
        let (main, orders): (_, Vec<_>) =
            (&tokens.alphabets[0], tokens.alphabets.iter().map(Alphabet::usual_indices).collect());
        for order in 0..orders[0].len() {
            let meaning = |bit: fn(u64, u128) -> DrawnBit| -> Meaning {
                let of = |indices: &Vec<u64>| indices.iter().map(|&index| bit(index, indices.len() as u128)).collect();
                orders.iter().map(|orders| of(&orders[order])).collect()
            };
            let halves = meaning(upper_half);
            let upper = main.only(|letter| main.place_of(letter).is_some_and(|place| halves[0][place] == Some(true)));
            for drawn in [Drawn::Character, Drawn::FirstCharacter] {
                let is_of_one_alphabet = tokens.alphabets.len() == 1;
                let choice =
                    if is_of_one_alphabet { Choice::Among(drawn, upper.to_string()) } else { Choice::UpperHalf(drawn) };
                add(Pick::Characters(drawn, halves.clone()), choice, USUAL_LENGTH);
            }
            let parities = meaning(|index, count| count.is_multiple_of(2).then_some(index % 2 == 1));
            for drawn in [Drawn::Character, Drawn::FirstCharacter, Drawn::LastCharacter] {
                let capacity = if drawn == Drawn::Character { LONGEST } else { USUAL_LENGTH };
                if main.len().is_multiple_of(2) {
                    add(Pick::Characters(drawn, parities.clone()), Choice::Odd(drawn), capacity);
                }
            }
            for step in BITS_IN_DRAW {
                if let Some(pick) = one_bit_in(step, tokens, &orders[0][order]) {
                    add(pick, Choice::OneBitIn(step), USUAL_LENGTH);
                }
            }
        }
        Self { picks, sequences: Mutex::new(sequences) }
    }

    pub(super) fn add(&mut self, tokens: &Tokens, token: &[u32]) {
        let sequences = self.sequences.get_mut().unwrap_or_else(PoisonError::into_inner);
        if sequences.iter().all(Sequence::is_full) {
            return;
        }
        let letters: Vec<Letter> = tokens.letters(token).collect();
        for (pick, sequence) in self.picks.iter().zip(sequences) {
            match pick {
                Pick::Characters(drawn, meaning) => {
                    let picked = match drawn {
                        Drawn::FirstCharacter => &letters[..letters.len().min(1)],
                        Drawn::LastCharacter => &letters[letters.len().saturating_sub(1)..],
                        _ => &letters,
                    };
                    sequence.extend(picked.iter().map(|letter| meaning[letter.alphabet][letter.place]));
                }
                Pick::Positions(positions) => {
                    let place = |position: usize| tokens.alphabets[0].place_of(letter(token[position]));
                    sequence.extend(positions.iter().map(|(position, meaning)| meaning[place(*position)?]));
                }
            }
        }
    }

    pub(super) fn finding(&self) -> Found {
        let mut sequences = self.sequences.lock().unwrap_or_else(PoisonError::into_inner);
        finding(&mut sequences, 0).ok_or(Skip::Needs(FEWEST_BITS as u64))
    }
}
