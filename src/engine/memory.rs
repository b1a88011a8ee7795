//! Keeping a run under its memory ceiling.

use std::cmp::Reverse;

use super::slot::Slot;
use crate::error::{Result, bail};
use crate::notation::amount::{byte_size, grouped};

pub(super) const DEFAULT_CEILING: u64 = 900 << 20;
/// The program, its reader, the shortest queue of blocks with their derived forms, and the tests' small tables.
const OVERHEAD: u64 = 24 << 20;
const LOWEST_CEILING: u64 = 64 << 20;
const CEILING_PER_THREAD: u64 = 12 << 20;

/// The blocks between the reader and the slowest test. The more there are, the less the others wait for it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Queue(u64);

impl Queue {
    const SHORTEST: u64 = 16;
    const PER_THREAD: u64 = 24;
    /// With its derived forms.
    const BLOCK_MEMORY: u64 = 1 << 20;

    pub(super) fn within(ceiling: u64, threads: usize) -> Self {
        Self((Self::PER_THREAD * threads as u64).clamp(Self::SHORTEST, Self::longest(ceiling)))
    }

    fn longest(ceiling: u64) -> u64 {
        (ceiling / 8 / Self::BLOCK_MEMORY).max(Self::SHORTEST)
    }

    pub(super) fn blocks(self) -> u64 {
        self.0
    }

    /// Beyond the overhead of any run. It is kept for the longest queue, or the threads would decide which tests shrink.
    pub(super) fn room(ceiling: u64) -> u64 {
        (Self::longest(ceiling) - Self::SHORTEST) * Self::BLOCK_MEMORY
    }
}

/// Each thread has a stack and a heap of its own, which no test declares.
pub(super) fn most_threads(ceiling: u64) -> usize {
    (ceiling.max(LOWEST_CEILING) / CEILING_PER_THREAD).try_into().unwrap_or(usize::MAX)
}

/// Interleaved streams cannot shrink, so they must fit as they are.
pub(super) fn check_room(ceiling: u64, streams: u64, each: u64) -> Result<()> {
    let needed = each.saturating_mul(streams).saturating_add(OVERHEAD);
    if streams > 1 && needed > ceiling.max(LOWEST_CEILING) {
        bail!(
            "{} interleaved streams need {} of memory before any test, and the ceiling is {}; \
             interleave fewer, or raise --memory",
            grouped(streams),
            byte_size(needed),
            byte_size(ceiling)
        );
    }
    Ok(())
}

/// Each doubling of the default ceiling doubles the tests that can use it.
pub(super) fn grow(slots: &mut [Slot], ceiling: u64) {
    for _ in 0..(ceiling / DEFAULT_CEILING).max(1).ilog2() {
        slots.iter_mut().for_each(|slot| _ = slot.grow());
    }
}

/// Shrinks the hungriest tests until all fit beside the `reserved` bytes, and drops some only if that is not enough.
/// Returns warnings.
pub(super) fn fit(slots: &mut [Slot], ceiling: u64, reserved: u64) -> Result<Vec<String>> {
    if ceiling < LOWEST_CEILING {
        bail!("the memory ceiling must be at least {}, not {}", byte_size(LOWEST_CEILING), byte_size(ceiling));
    }
    let room = ceiling.saturating_sub(OVERHEAD + reserved);
    let wanted: Vec<u64> = slots.iter().map(Slot::memory).collect();
    let mut dropped = 0;
    while !shrink_into(slots, room) {
        let slot = &mut slots[first_to_go(slots, &wanted)];
        slot.disable(format!("needs {} of memory; raise --memory", byte_size(slot.memory())));
        dropped += 1;
        // The rest may no longer have to give up so much.
        slots.iter_mut().try_for_each(Slot::restore)?;
    }
    let warning = format!("tests skipped to stay within {} of memory: {dropped}", byte_size(ceiling));
    Ok(Vec::from_iter((dropped > 0).then_some(warning)))
}

/// Says whether they fit.
fn shrink_into(slots: &mut [Slot], room: u64) -> bool {
    while slots.iter().map(Slot::memory).sum::<u64>() > room {
        let mut hungriest_first: Vec<&mut Slot> = slots.iter_mut().collect();
        hungriest_first.sort_by_key(|slot| Reverse(slot.memory()));
        if !hungriest_first.iter_mut().any(|slot| slot.shrink()) {
            return false;
        }
    }
    true
}

/// Of the tests that still hold much, the one that `wanted` most. Shrinking has left it little of its power, while a
/// test that was small from the start has all of its own.
fn first_to_go(slots: &[Slot], wanted: &[u64]) -> usize {
    let most_held = slots.iter().map(Slot::memory).max().unwrap_or(0);
    let holds_much = |&index: &usize| slots[index].memory() >= most_held.div_ceil(8);
    (0..slots.len()).filter(holds_much).max_by_key(|&index| wanted[index]).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Battery;
    use crate::engine::schedule::Tempo;
    use crate::source::{Range, Source, SourceInfo};

    /// The memory of each test after fitting, by label.
    fn fitted(battery: &Battery, bits: u32, ceiling: u64) -> Vec<(&str, u64)> {
        let source = SourceInfo::new("test", Range::of_bits(bits));
        let tempo = Tempo { pace: battery.pace, effort: 1.0, width: bits, is_file: false };
        let new_slot = |entry| Slot::new(entry, &source, None, false, tempo).unwrap();
        let mut slots: Vec<Slot> = battery.entries.iter().map(new_slot).collect();
        grow(&mut slots, ceiling);
        fit(&mut slots, ceiling, ceiling / 8).unwrap();
        slots.iter().map(|slot| (slot.entry.label.as_str(), slot.memory())).collect()
    }

    #[test]
    fn the_lowest_ceiling_keeps_the_tests_that_were_small() {
        for (name, bits) in [("standard", 32), ("standard", 64), ("full", 64), ("deep", 32), ("deep", 64)] {
            let battery = Battery::load(name).unwrap();
            let (free, squeezed) = (fitted(&battery, bits, DEFAULT_CEILING), fitted(&battery, bits, LOWEST_CEILING));
            assert!(squeezed.iter().map(|(_, held)| held).sum::<u64>() + OVERHEAD <= LOWEST_CEILING / 8 * 7);
            for ((label, wanted), &(_, held)) in free.into_iter().zip(&squeezed) {
                assert!(
                    held > 0 || !(1..=8 << 20).contains(&wanted),
                    "{name} at {bits} bits drops {label}: {squeezed:?}"
                );
            }
        }
    }

    #[test]
    fn a_higher_ceiling_buys_larger_samples() {
        let battery = Battery::load("deep").unwrap();
        let held = |ceiling| fitted(&battery, 32, ceiling).iter().map(|(_, held)| held).sum::<u64>();
        assert!((2 * held(DEFAULT_CEILING)..4 << 30).contains(&held(4 << 30)));
    }

    #[test]
    fn the_twister_fails_under_the_lowest_ceiling() {
        let battery = Battery::load("standard").unwrap();
        let mut run = crate::Run::new(&battery);
        run.memory = Some(LOWEST_CEILING);
        let report = run.test(Source::from_offsets("test", Range::of_bits(32), crate::testing::twister())).unwrap();
        assert_eq!(report.verdict(), crate::Verdict::Fail);
    }

    #[test]
    fn a_test_that_cannot_fit_costs_the_others_nothing() {
        let [alone, crowded] =
            [&["collision"][..], &["collision", "rank:size=16384"]].map(|tests| Battery::from_tests(tests).unwrap());
        assert_eq!(fitted(&crowded, 32, 90 << 20)[0], fitted(&alone, 32, 90 << 20)[0]);
    }
}
