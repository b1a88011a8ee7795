//! Finds the few items that pass a test, without a branch for each. Call these from a vectorised function.

/// Flags are made for this many items at a time.
pub(crate) const FLAGS: usize = 2048;

/// Flags that are 0 or 1, as bits from the lowest up.
#[inline(always)]
pub(super) fn as_mask(flags: &[u8; 64]) -> u64 {
    let gather = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |mask, bytes| mask << 8 | gather(bytes))
}

/// Appends the indices of the flags that are 1, counting from `first`. There are a multiple of 64 flags.
#[inline(always)]
pub(crate) fn push_flagged(flags: &[u8], first: u32, is_rare: bool, found: &mut Vec<u32>) {
    for (flags, start) in flags.as_chunks::<64>().0.iter().zip((first..).step_by(64)) {
        if is_rare && flags.as_chunks::<8>().0.iter().fold(0, |any, bytes| any | u64::from_le_bytes(*bytes)) == 0 {
            continue;
        }
        let mut mask = as_mask(flags);
        // Writing a fixed number and then dropping the surplus avoids a mispredicted branch.
        let length = found.len() + mask.count_ones() as usize;
        loop {
            found.extend_from_slice(&std::array::from_fn::<_, 4, _>(|_| {
                let index = start.wrapping_add(mask.trailing_zeros());
                mask &= mask.wrapping_sub(1);
                index
            }));
            if mask == 0 {
                break;
            }
        }
        found.truncate(length);
    }
}

/// `is_rare` says that most runs of 64 items have none that is picked, and only affects the speed.
#[inline(always)]
pub(crate) fn indices_where<T: Copy>(items: &[T], is_rare: bool, is_picked: impl Fn(T) -> bool) -> Vec<u32> {
    let mut found = Vec::with_capacity(items.len() / 32);
    for (run, start) in items.chunks(FLAGS).zip((0u32..).step_by(FLAGS)) {
        let flags = &mut [0u8; FLAGS][..run.len().next_multiple_of(64)];
        flags.iter_mut().zip(run).for_each(|(flag, &item)| *flag = is_picked(item).into());
        push_flagged(flags, start, is_rare, &mut found);
    }
    found
}
