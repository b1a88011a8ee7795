//! Keeping a run under its memory ceiling.

use super::slot::Slot;
use crate::amount::{byte_size, grouped};
use crate::error::{Result, bail};

/// The program, the queue of blocks with their derived forms, and the tests' small tables.
const OVERHEAD: u64 = 48 << 20;
const LOWEST_CEILING: u64 = 64 << 20;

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

/// Shrinks the hungriest tests until all fit, and drops them only if none can shrink. Returns warnings.
///
/// `reserved` is what the run holds besides its tests.
pub(super) fn fit(slots: &mut [Slot], ceiling: u64, reserved: u64) -> Result<Vec<String>> {
    if ceiling < LOWEST_CEILING {
        bail!("the memory ceiling must be at least {}, not {}", byte_size(LOWEST_CEILING), byte_size(ceiling));
    }
    let mut dropped = 0;
    let room = ceiling.saturating_sub(OVERHEAD + reserved);
    while slots.iter().map(Slot::memory).sum::<u64>() > room {
        let mut hungriest_first: Vec<&mut Slot> = slots.iter_mut().collect();
        hungriest_first.sort_by_key(|slot| std::cmp::Reverse(slot.memory()));
        if !hungriest_first.iter_mut().any(|slot| slot.shrink()) {
            let needed = byte_size(hungriest_first[0].memory());
            hungriest_first[0].disable(format!("needs {needed} of memory; raise --memory"));
            dropped += 1;
        }
    }
    let warning = format!("tests skipped to stay within {} of memory: {dropped}", byte_size(ceiling));
    Ok(Vec::from_iter((dropped > 0).then_some(warning)))
}
