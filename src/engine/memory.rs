//! Keeping a run under its memory ceiling.

use std::cmp::Reverse;

use rngbattery_core::pass::{ScheduledTest, Sizing};

use crate::error::{Result, bail};
use crate::notation::amount::{byte_size, grouped};
use crate::source::Range;

pub(super) const DEFAULT_CEILING: u64 = 900 << 20;
/// The program, its reader, the shortest queue of blocks with their derived forms, and the tests' small tables.
const OVERHEAD: u64 = 24 << 20;
const LOWEST_CEILING: u64 = 64 << 20;
const CEILING_PER_THREAD: u64 = 12 << 20;

/// The blocks that [`OVERHEAD`] allows for.
const FEWEST_BLOCKS: usize = 16;
const BLOCKS_PER_THREAD: usize = 24;
/// Below this, no test is copied for other threads.
const CEILING_FOR_COPIES: u64 = 256 << 20;

/// What became of the tests under a ceiling.
pub(super) struct MemoryFit {
    /// The bytes that blocks may take.
    pub queue_room: u64,
    pub warnings: Vec<String>,
}

/// Beyond the overhead of any run. It is kept whatever the threads, or they would decide which tests shrink.
fn reserved_for_queue(ceiling: u64) -> u64 {
    ((ceiling / 8) >> 20).saturating_sub(FEWEST_BLOCKS as u64) << 20
}

/// How many blocks fit in this room, each with the forms that tests derive from it.
pub(super) fn most_blocks(room: u64, range: Range) -> usize {
    let each = match range.exact_bits() {
        Some(32) => 320 << 10,
        Some(64) => 576 << 10,
        _ => 1 << 20,
    };
    FEWEST_BLOCKS + usize::try_from(room / each).unwrap_or(0)
}

/// The more blocks there are, the less the threads wait for each other, but the fewer stay in cache.
pub(super) fn queue_length(most_blocks: usize, threads: usize) -> usize {
    (BLOCKS_PER_THREAD * threads).clamp(FEWEST_BLOCKS, most_blocks)
}

pub(super) fn allows_copies(ceiling: u64) -> bool {
    ceiling >= CEILING_FOR_COPIES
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
pub(super) fn grow(tests: &mut [ScheduledTest], ceiling: u64) {
    for _ in 0..(ceiling / DEFAULT_CEILING).max(1).ilog2() {
        tests.iter_mut().for_each(ScheduledTest::grow);
    }
}

/// Shrinks the hungriest tests until all fit beside the `reserved` bytes, and drops some only if that is not enough.
pub(super) fn fit(tests: &mut [ScheduledTest], ceiling: u64, reserved: u64) -> Result<MemoryFit> {
    if ceiling < LOWEST_CEILING {
        bail!("the memory ceiling must be at least {}, not {}", byte_size(LOWEST_CEILING), byte_size(ceiling));
    }
    let room = ceiling.saturating_sub(OVERHEAD + reserved + reserved_for_queue(ceiling));
    let wanted: Vec<u64> = tests.iter().map(ScheduledTest::memory).collect();
    let mut dropped = 0;
    while !shrink_into(tests, room) {
        let test = &mut tests[first_to_go(tests, &wanted)];
        test.disable(format!("needs {} of memory; raise --memory", byte_size(test.memory())));
        dropped += 1;
        // The rest may no longer have to give up so much.
        tests.iter_mut().for_each(|test| test.resize(Sizing::default()));
    }
    let warning = format!("tests skipped to stay within {} of memory: {dropped}", byte_size(ceiling));
    // Half of what the tests leave goes to the blocks, and half to copies of tests.
    let unused = room - tests.iter().map(ScheduledTest::memory).sum::<u64>();
    let warnings = Vec::from_iter((dropped > 0).then_some(warning));
    Ok(MemoryFit { queue_room: reserved_for_queue(ceiling) + unused / 2, warnings })
}

/// Says whether they fit.
fn shrink_into(tests: &mut [ScheduledTest], room: u64) -> bool {
    while tests.iter().map(ScheduledTest::memory).sum::<u64>() > room {
        let mut hungriest_first: Vec<&mut ScheduledTest> = tests.iter_mut().collect();
        hungriest_first.sort_by_key(|test| Reverse(test.memory()));
        if !hungriest_first.iter_mut().any(|test| test.shrink()) {
            return false;
        }
    }
    true
}

/// Of the tests that still hold much, the one that `wanted` most. Shrinking has left it little of its power, while a
/// test that was small from the start has all of its own.
fn first_to_go(tests: &[ScheduledTest], wanted: &[u64]) -> usize {
    let most_held = tests.iter().map(ScheduledTest::memory).max().unwrap_or(0);
    let holds_much = |&index: &usize| tests[index].memory() >= most_held.div_ceil(8);
    (0..tests.len()).filter(holds_much).max_by_key(|&index| wanted[index]).unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Battery;
    use crate::engine::retainer::SampleRetainer;
    use crate::source::Source;

    /// The memory of each test after fitting, by label.
    fn fitted(battery: &Battery, bits: u32, ceiling: u64) -> Vec<(String, u64)> {
        let conditions = crate::testing::conditions(Range::of_bits(bits), None);
        let new_test = |entry| ScheduledTest::new(entry, conditions).unwrap();
        let mut tests: Vec<ScheduledTest> = battery.entries.iter().map(new_test).collect();
        grow(&mut tests, ceiling);
        fit(&mut tests, ceiling, SampleRetainer::new(Range::of_bits(bits), ceiling).memory()).unwrap();
        tests.iter().map(|test| (test.entry.label.clone(), test.memory())).collect()
    }

    #[test]
    fn the_lowest_ceiling_keeps_the_tests_that_were_small() {
        for (name, bits) in [("standard", 32), ("standard", 64), ("full", 64), ("deep", 32), ("deep", 64)] {
            let battery = Battery::load(name).unwrap();
            let (free, squeezed) = (fitted(&battery, bits, DEFAULT_CEILING), fitted(&battery, bits, LOWEST_CEILING));
            let sample = SampleRetainer::new(Range::of_bits(bits), LOWEST_CEILING).memory();
            assert!(squeezed.iter().map(|(_, held)| held).sum::<u64>() + OVERHEAD + sample <= LOWEST_CEILING);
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
        let report = run
            .observed(&mut Source::from_offsets("test", Range::of_bits(32), crate::testing::twister()), |_| {})
            .unwrap();
        assert_eq!(report.verdict, crate::Verdict::Fail);
    }

    #[test]
    fn a_test_that_cannot_fit_costs_the_others_nothing() {
        let [alone, crowded] =
            [&["collision"][..], &["collision", "rank:size=16384"]].map(|tests| Battery::from_tests(tests).unwrap());
        assert_eq!(fitted(&crowded, 32, 90 << 20)[0], fitted(&alone, 32, 90 << 20)[0]);
    }
}
