//! Keeps a bounded sample of the stream for the diagnosis: its start, its end, windows spread between them, and the
//! blocks in which a test's alarm began or ceased.

use std::collections::VecDeque;

use crate::results::Excerpt;
use crate::source::{Buffer, Range, Word, with_words};

const LONGEST_HEAD: u64 = 1 << 20;
/// The sample and the copy that a failure takes of it have at most this part of the memory ceiling.
const SHARE_OF_MEMORY: u64 = 16;
/// In heads: the head, the windows, and the blocks at the end and at alarms.
const HEADS_IN_ALL: u64 = 3;
const MOST_WINDOWS: usize = 64;
const RECENT_BLOCKS: usize = 2;

pub(super) struct Keeper {
    head: u64,
    word_bytes: u64,
    whole_blocks: Vec<Excerpt>,
    /// One at each multiple of `stride`, which doubles to keep their number down.
    windows: Vec<Excerpt>,
    stride: u64,
    recent: VecDeque<Recent>,
    alarms: u64,
    was_alarmed: bool,
    room_for_alarms: u64,
}

struct Recent {
    excerpt: Excerpt,
    is_wanted: bool,
}

impl Keeper {
    pub(super) fn new(range: Range, ceiling: u64) -> Self {
        let word_bytes = if range.is_wide() { 8 } else { 4 };
        let affordable = ceiling / (SHARE_OF_MEMORY * 2 * HEADS_IN_ALL * word_bytes);
        let head = 1 << affordable.clamp(1 << 17, LONGEST_HEAD).ilog2();
        Self {
            head,
            word_bytes,
            whole_blocks: Vec::new(),
            windows: Vec::new(),
            stride: head / MOST_WINDOWS as u64,
            recent: VecDeque::new(),
            alarms: 0,
            was_alarmed: false,
            room_for_alarms: head / 2,
        }
    }

    pub(super) fn memory(&self) -> u64 {
        2 * HEADS_IN_ALL * self.head * self.word_bytes
    }

    /// Takes the next block, with the tests' count of alarms up to its end. Gives back memory that it has done with.
    pub(super) fn keep(&mut self, excerpt: Excerpt, alarms: u64) -> Option<Buffer> {
        let is_alarmed = alarms > std::mem::replace(&mut self.alarms, alarms);
        let turns = is_alarmed != std::mem::replace(&mut self.was_alarmed, is_alarmed);
        if excerpt.start < self.head {
            self.whole_blocks.push(excerpt);
            return None;
        }
        self.copy_windows(&excerpt);
        // A fault begins a little before its alarm, and may end a little after it.
        let is_wanted = turns && self.room_for_alarms > 0;
        if let Some(previous) = self.recent.back_mut() {
            previous.is_wanted |= is_wanted;
        }
        self.recent.push_back(Recent { excerpt, is_wanted });
        if self.recent.len() <= RECENT_BLOCKS {
            return None;
        }
        let oldest = self.recent.pop_front()?;
        if !oldest.is_wanted {
            return Some(oldest.excerpt.offsets);
        }
        self.room_for_alarms = self.room_for_alarms.saturating_sub(oldest.excerpt.offsets.words().len() as u64);
        self.whole_blocks.push(oldest.excerpt);
        None
    }

    fn copy_windows(&mut self, block: &Excerpt) {
        let (length, end) = (self.head / MOST_WINDOWS as u64, block.start + block.offsets.words().len() as u64);
        let mut start = block.start.next_multiple_of(self.stride);
        while start < end {
            if self.windows.len() < MOST_WINDOWS {
                let part = (start - block.start) as usize..((start + length).min(end) - block.start) as usize;
                let offsets = with_words!(block.offsets.words(), |offsets| Word::buffer(offsets[part].to_vec()));
                self.windows.push(Excerpt { start, offsets });
                start += self.stride;
            } else {
                self.stride *= 2;
                self.windows.retain(|window| window.start.is_multiple_of(self.stride));
                start = start.next_multiple_of(self.stride);
            }
        }
    }

    /// In order of their starts. They may overlap.
    pub(super) fn excerpts(&self) -> Vec<Excerpt> {
        let recent = self.recent.iter().map(|recent| &recent.excerpt);
        let mut excerpts: Vec<Excerpt> = self.whole_blocks.iter().chain(recent).chain(&self.windows).cloned().collect();
        excerpts.sort_by_key(|excerpt| excerpt.start);
        excerpts
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_both_ends_and_an_alarm_within_its_memory() {
        const BLOCK: u64 = 1 << 16;
        let mut keeper = Keeper::new(Range::of_bits(32), 900 << 20);
        let memory = keeper.memory();
        for block in 0..1000 {
            let excerpt = Excerpt { start: block * BLOCK, offsets: Buffer::U32(vec![0; BLOCK as usize]) };
            keeper.keep(excerpt, u64::from(block >= 333) + block.saturating_sub(500) / 3);
        }
        let excerpts = keeper.excerpts();
        let length = |excerpt: &Excerpt| excerpt.offsets.words().len() as u64;
        for block in [0, 15, 332, 333, 334, 998, 999] {
            assert!(
                excerpts.iter().any(|excerpt| excerpt.start == block * BLOCK && length(excerpt) == BLOCK),
                "{block}"
            );
        }
        assert!(2 * 4 * excerpts.iter().map(length).sum::<u64>() <= memory);
    }
}
