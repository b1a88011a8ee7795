//! The regular inputs that a mixer is fed. No pattern gives an input twice before it has given them all.

use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pattern {
    /// 0, 1, 2 and so on. It is reversed first, then rotated, and then complemented.
    Counter { is_reversed: bool, turn: u32, is_complemented: bool },
    /// The multiples of an odd number.
    Step(u64),
    /// Each input differs from the one before in one bit.
    Gray { is_reversed: bool },
    /// The words with no one, then those with one, then those with two, and so on.
    LowWeight { is_complemented: bool },
}

impl Pattern {
    pub(super) const PLAIN_COUNTER: Self = Self::Counter { is_reversed: false, turn: 0, is_complemented: false };

    /// The plainest come first.
    pub(crate) fn all(width: u32) -> Vec<Self> {
        let both = [false, true];
        let counters = both.into_iter().flat_map(|is_complemented| {
            both.into_iter().flat_map(move |is_reversed| {
                (0..width).map(move |turn| Self::Counter { is_reversed, turn, is_complemented })
            })
        });
        let (ones, half) = (u64::MAX >> (64 - width), 1 << (width / 2));
        let golden_ratio = 0x9e37_79b9_7f4a_7c15 >> (64 - width);
        // An even step is an odd one, shifted. The large ones repeat a few bits all along the word.
        let steps = [3, 5, 7, 9, 255, 257, half - 1, half + 1, ones / 255, ones / 15, ones / 3, golden_ratio];
        let others = both
            .into_iter()
            .flat_map(|is_so| [Self::Gray { is_reversed: is_so }, Self::LowWeight { is_complemented: is_so }]);
        counters.chain(steps.map(Self::Step)).chain(others).collect()
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let word = |is_so: bool, word| if is_so { word } else { "" };
        match *self {
            Self::Counter { is_reversed, turn, is_complemented } => {
                write!(out, "{}{}counter", word(is_complemented, "complemented "), word(is_reversed, "bit-reversed "))?;
                if turn > 0 { write!(out, " rotated left by {turn}") } else { Ok(()) }
            }
            Self::Step(step @ ..1000) => write!(out, "counter with step {step}"),
            Self::Step(step) => write!(out, "counter with step {step:#x}"),
            Self::Gray { is_reversed } => write!(out, "{}Gray code", word(is_reversed, "bit-reversed ")),
            Self::LowWeight { is_complemented } => {
                write!(out, "inputs of {} weight", if is_complemented { "high" } else { "low" })
            }
        }
    }
}

/// The inputs of a pattern, from its first on.
pub(super) struct Inputs {
    pattern: Pattern,
    width: u32,
    position: u64,
    next_by_weight: u64,
}

impl Inputs {
    pub(super) fn new(pattern: Pattern, width: u32) -> Self {
        Self { pattern, width, position: 0, next_by_weight: 0 }
    }

    pub(super) fn take(&mut self, count: u64) -> Vec<u64> {
        let (width, positions) = (self.width, self.position..self.position + count);
        self.position += count;
        let ones = u64::MAX >> (64 - width);
        let reversed = |word: u64, is_so: bool| if is_so { word.reverse_bits() >> (64 - width) } else { word };
        let complement = |is_so: bool| if is_so { ones } else { 0 };
        match self.pattern {
            Pattern::Counter { is_reversed, turn, is_complemented } => {
                let rotated = |word: u64| (word << turn | word >> ((width - turn) % width)) & ones;
                positions.map(|n| rotated(reversed(n, is_reversed)) ^ complement(is_complemented)).collect()
            }
            Pattern::Step(step) => positions.map(|n| n.wrapping_mul(step) & ones).collect(),
            Pattern::Gray { is_reversed } => positions.map(|n| reversed(n ^ n >> 1, is_reversed)).collect(),
            Pattern::LowWeight { is_complemented } => {
                let next = |_| {
                    let word = self.next_by_weight;
                    self.next_by_weight = after_by_weight(word, ones);
                    word ^ complement(is_complemented)
                };
                positions.map(next).collect()
            }
        }
    }
}

/// The next larger word with as many ones, or else the least with one more. `ones` is the largest word.
fn after_by_weight(word: u64, ones: u64) -> u64 {
    match word.checked_add(word & word.wrapping_neg()).filter(|&carried| word < carried && carried <= ones) {
        // The lowest run of ones has moved its top one up, and its others go back to the bottom.
        Some(carried) => carried | (word ^ carried) >> 2 >> word.trailing_zeros(),
        None => !(u64::MAX << 1 << (word.count_ones() % 64)) & ones,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_give_the_inputs_that_their_names_say() {
        let first = |name: &str| {
            let pattern = Pattern::all(32).into_iter().find(|pattern| pattern.to_string() == name).unwrap();
            Inputs::new(pattern, 32).take(4)
        };
        assert_eq!(first("counter rotated left by 31"), [0, 0x8000_0000, 1, 0x8000_0001]);
        assert_eq!(
            first("complemented bit-reversed counter rotated left by 1"),
            [0xffff_ffff, 0xffff_fffe, 0x7fff_ffff, 0x7fff_fffe]
        );
        assert_eq!(first("counter with step 0x55555555"), [0, 0x5555_5555, 0xaaaa_aaaa, 0xffff_ffff]);
        assert_eq!(first("Gray code"), [0, 1, 3, 2]);
        assert_eq!(first("inputs of low weight"), [0, 1, 2, 4]);
    }

    #[test]
    fn no_pattern_repeats_an_input_before_it_has_given_them_all() {
        for (width, count) in [(16, 1 << 16), (32, 6000), (64, 6000)] {
            for pattern in Pattern::all(width) {
                let mut source = Inputs::new(pattern, width);
                let mut inputs = [source.take(100), source.take(count - 100)].concat();
                if pattern == (Pattern::LowWeight { is_complemented: false }) {
                    assert!(inputs.is_sorted_by_key(|word| word.count_ones()));
                }
                inputs.sort_unstable();
                inputs.dedup();
                assert_eq!(inputs.len() as u64, count, "{pattern}");
                assert!(inputs.iter().all(|&input| input <= u64::MAX >> (64 - width)), "{pattern}");
            }
        }
    }
}
