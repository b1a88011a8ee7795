//! Move-to-front coding.

/// Up to sixteen small numbers, a nibble each, the most recently used first.
#[derive(Clone, Copy)]
pub(super) struct Recency(u64);

impl Recency {
    pub(super) fn new(items: impl DoubleEndedIterator<Item = u8>) -> Self {
        Self(items.rev().fold(0, |list, item| list << 4 | u64::from(item)))
    }

    /// Moves an item to the front, and says where it was.
    #[inline(always)]
    pub(super) fn promote(&mut self, item: u8) -> u8 {
        const ONES: u64 = u64::MAX / 15;
        let differences = self.0 ^ u64::from(item).wrapping_mul(ONES);
        let found = differences.wrapping_sub(ONES) & !differences & ONES << 3;
        let moving = found ^ found.wrapping_sub(1);
        self.0 = self.0 & !moving | (self.0 << 4 | u64::from(item)) & moving;
        (found.trailing_zeros() / 4) as u8
    }
}

/// Move-to-front places plus one, with each run of zeros as its length in the digits 0 and 1, and an end mark.
pub(super) fn codes(transformed: &[u8], in_use: &[u8]) -> Vec<u8> {
    // The starts of the runs of equal characters, gathered without a branch.
    let (mut starts, mut runs, mut previous) = (vec![0u32; transformed.len() + 1], 0, in_use[0]);
    for (position, &character) in (0..).zip(transformed) {
        starts[runs] = position;
        runs += usize::from(character != previous);
        previous = character;
    }
    starts[runs] = transformed.len() as u32;

    let (mut codes, mut count) = (vec![0; transformed.len() + 9], 0);
    let mut recency = Recency::new(in_use.iter().copied());
    count += write_zeros(&mut codes, starts[0]);
    for run in starts[..=runs].windows(2) {
        codes[count] = recency.promote(transformed[run[0] as usize]) + 1;
        count += 1 + write_zeros(&mut codes[count + 1..], run[1] - run[0] - 1);
    }
    codes[count] = in_use.len() as u8 + 1;
    codes.truncate(count + 1);
    codes
}

/// The digits are the bits of the length plus one, lowest first, without its top bit. Says how many they are.
#[inline(always)]
fn write_zeros(codes: &mut [u8], zeros: u32) -> usize {
    const SPREAD: [[u8; 8]; 256] = {
        let (mut table, mut index) = ([[0; 8]; 256], 0);
        while index < 256 * 8 {
            table[index / 8][index % 8] = ((index / 8) >> (index % 8) & 1) as u8;
            index += 1;
        }
        table
    };
    let (number, digits) = (zeros + 1, (zeros + 1).ilog2() as usize);
    codes[..8].copy_from_slice(&SPREAD[number as usize % 256]);
    for (place, code) in codes[..digits].iter_mut().enumerate().skip(8) {
        *code = (number >> place & 1) as u8;
    }
    digits
}
