//! Holds the beginning of the stream and one later stretch of it.
//!
//! At first each stretch is as long as all that came before. Once stretches have their full length, only those that
//! begin at one or three times a power of two are held, so the work grows with the logarithm of the stream.

use crate::prelude::*;
use crate::source::Word;
use crate::state::State;

/// The values before the first stretch, and its length.
pub(super) const SHORTEST: u64 = 128;

/// A stretch that is complete, beside the beginning of the stream: all that came before it, or half of a full stretch.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a, W> {
    pub start: u64,
    pub words: &'a [W],
    pub opening: &'a [W],
    /// The bits in use in each word.
    pub width: u32,
}

pub(super) struct Stretches<W> {
    /// The full length of a stretch, a power of two.
    pub longest: u64,
    width: u32,
    values: u64,
    /// Of the stretch that is being filled, or that comes next.
    start: u64,
    opening: Vec<W>,
    latest: Vec<W>,
    /// Where the last complete stretch ended.
    pub tested: u64,
}

impl<W: Word> Stretches<W> {
    pub(super) fn new(longest: u64, width: u32) -> Self {
        Self { longest, width, values: 0, start: 0, opening: Vec::new(), latest: Vec::new(), tested: 0 }
    }

    /// Passes over this many values, unless it needs one of them.
    pub(super) fn skips(&mut self, values: u64) -> bool {
        let is_unneeded = self.values + values <= self.start;
        if is_unneeded {
            self.values += values;
        }
        is_unneeded
    }

    /// Calls `test` with each stretch that these words complete.
    pub(super) fn feed(&mut self, mut words: &[W], mut test: impl FnMut(Stretch<W>)) {
        while !self.skips(words.len() as u64) {
            let length = self.start.clamp(SHORTEST, self.longest);
            let unneeded = self.start.saturating_sub(self.values) as usize;
            let room = length as usize - self.latest.len();
            let (taken, rest) = words[unneeded..].split_at(room.min(words.len() - unneeded));
            self.latest.reserve_exact(room);
            self.latest.extend_from_slice(taken);
            (self.values, words) = (self.values + (unneeded + taken.len()) as u64, rest);
            if taken.len() < room {
                return;
            }
            if self.start > 0 {
                test(Stretch { start: self.start, words: &self.latest, opening: &self.opening, width: self.width });
                self.tested = self.values;
            }
            if self.start < self.longest / 2 {
                self.opening.extend_from_slice(&self.latest);
            }
            self.latest.clear();
            self.start += length.max((self.start + 1).next_power_of_two() / 4);
        }
    }

    pub(super) fn state(&mut self, state: &mut State) {
        state.carry(&mut self.values);
        state.carry(&mut self.start);
        state.carry(&mut self.opening);
        state.carry(&mut self.latest);
        state.carry(&mut self.tested);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stretches_double_and_then_begin_at_one_and_three_times_each_power_of_two() {
        let (mut stretches, mut seen) = (Stretches::<u32>::new(512, 32), Vec::new());
        for piece in Vec::from_iter(0..9000).chunks(700) {
            stretches.feed(piece, |Stretch { start, words, opening, .. }| {
                assert!(words.iter().copied().eq(start as u32..start as u32 + words.len() as u32));
                assert!(opening.iter().copied().eq(0..start.min(256) as u32));
                seen.push(start / 128);
            });
        }
        assert_eq!(seen, [1, 2, 4, 8, 12, 16, 24, 32, 48, 64]);
    }
}
