//! Finds twins in bounded memory.
//!
//! A table remembers the last place that fell in each cell. Only keys in one part of all are kept, and that part halves
//! as the stream doubles: twins have the same key, so they are found at the same rate with ever less work.

use super::likeness::{Likeness, MOST_WORDS, Surroundings, WINDOW};
use crate::checks::kernels::Overlap;
use crate::checks::kernels::picked::push_flagged;
use crate::system::simd::vectorised;

const SPREAD: u32 = 0x9e37_79b1;
const EMPTY: Surroundings = [u32::MAX; WINDOW + 1];
/// With longer keys, the first values hold too few twins to be worth keeping them all.
const LONGEST_UNSIEVED_KEY: u32 = 30;
const STRETCH: usize = 512;
const AT_ONCE: usize = 16 * STRETCH;

pub(super) struct Matcher {
    overlap: Overlap<u32>,
    table: Table,
}

struct Table {
    likeness: Likeness,
    cell_bits: u32,
    cells: Vec<Surroundings>,
    /// How many there have been.
    windows: u64,
    skipped: u64,
}

/// Puts the hash of each window into `hashes`, and returns the least. `newest` begins three words before the first x[n].
#[inline(always)]
fn hash_each(newest: &[u32], index: u32, hash: impl Fn([u32; MOST_WORDS], u32) -> u32, hashes: &mut [u32]) -> u32 {
    let words = newest.iter().zip(&newest[1..]).zip(&newest[2..]).zip(&newest[3..]);
    let (mut least, mut index) = (u32::MAX, index);
    for (slot, (((&a, &b), &c), &d)) in hashes.iter_mut().zip(words) {
        *slot = hash([a, b, c, d], index);
        (least, index) = (least.min(*slot), index.wrapping_add(1));
    }
    least
}

#[inline(always)]
fn sieve<const USED: usize>(words: &[u32], first_index: u32, likeness: Likeness, zeros: u32) -> Vec<u32> {
    let (windows, highest) = (words.len() + 1 - WINDOW, u32::MAX >> zeros);
    let hash = likeness.key_times::<USED>(SPREAD << (32 - likeness.total_bits()));
    let (mut kept, mut hashes, mut flags) = (Vec::with_capacity(64), [0; STRETCH], [0u8; STRETCH]);
    for start in (0..windows).step_by(STRETCH) {
        let (length, index) = (STRETCH.min(windows - start), first_index.wrapping_add(start as u32));
        // Late in a stream most stretches hold none.
        if hash_each(&words[start + likeness.newest() - 3..], index, hash, &mut hashes[..length]) <= highest {
            for (flag, &hash) in flags.iter_mut().zip(&hashes) {
                *flag = (hash <= highest).into();
            }
            flags[length..].fill(0);
            push_flagged(&flags, start as u32, zeros > 7, &mut kept);
        }
    }
    kept
}

vectorised! {
    /// Of the windows in `words`, those whose keys hash to a number that begins with `zeros` zeros.
    fn kept_windows(words: &[u32], first_index: u32, likeness: Likeness, zeros: u32) -> Vec<u32> {
        match likeness.words() {
            1 => sieve::<1>(words, first_index, likeness, zeros),
            2 => sieve::<2>(words, first_index, likeness, zeros),
            _ => sieve::<MOST_WORDS>(words, first_index, likeness, zeros),
        }
    }
}

impl Table {
    /// The part of the keys that is kept is one in 2 to this power.
    fn zeros(&self) -> u32 {
        let to_fit = (self.windows >> self.cell_bits).max(1).ilog2();
        to_fit.max(self.fewest_zeros()).min(self.likeness.total_bits() - self.cell_bits)
    }

    fn fewest_zeros(&self) -> u32 {
        self.likeness.total_bits().saturating_sub(LONGEST_UNSIEVED_KEY)
    }

    /// Takes the next windows, of which there are at most [`AT_ONCE`] and none beyond a power of two.
    fn add(&mut self, words: &[u32], found: &mut impl FnMut(Surroundings)) {
        let (newest, cell_mask, hash) =
            (self.likeness.newest(), (1 << self.cell_bits) - 1, self.likeness.key_times::<MOST_WORDS>(SPREAD));
        let hash_of = |around: &[u32], index| hash([3, 2, 1, 0].map(|back| around[newest - back]), index);
        let first_index = (self.windows + self.skipped + newest as u64) as u32;
        let kept = kept_windows(words, first_index, self.likeness, self.zeros());
        self.windows += (words.len() + 1 - WINDOW) as u64;
        // Reading them all before writing any lets the cache misses overlap.
        let hashes: Vec<u32> =
            kept.iter().map(|&start| hash_of(&words[start as usize..], first_index.wrapping_add(start))).collect();
        std::hint::black_box(hashes.iter().fold(0, |all, hash| all ^ self.cells[(hash & cell_mask) as usize][WINDOW]));
        for (start, hash) in kept.into_iter().zip(hashes) {
            let mut later = [first_index.wrapping_add(start); WINDOW + 1];
            later[..WINDOW].copy_from_slice(&words[start as usize..][..WINDOW]);
            let earlier = std::mem::replace(&mut self.cells[(hash & cell_mask) as usize], later);
            if hash_of(&earlier, earlier[WINDOW]) == hash && earlier != EMPTY {
                found(std::array::from_fn(|word| later[word] ^ earlier[word]));
            }
        }
    }
}

impl Matcher {
    pub(super) fn new(likeness: Likeness, cell_bits: u32) -> Self {
        let table = Table { likeness, cell_bits, cells: Vec::new(), windows: 0, skipped: 0 };
        Self { overlap: Overlap::new(WINDOW - 1), table }
    }

    pub(super) fn cell_bits(&self) -> u32 {
        self.table.cell_bits
    }

    pub(super) fn memory(&self) -> usize {
        size_of::<Surroundings>() << self.table.cell_bits
    }

    /// About how many words of a sound source hold this many twins, with some to spare.
    pub(super) fn words_for(&self, twins: usize) -> u64 {
        let keys_each = twins as f64 * f64::from(self.table.likeness.total_bits()).exp2();
        let while_filling = (3.0 * keys_each * f64::from(1 << self.table.fewest_zeros())).sqrt();
        let once_full = 2.0 * keys_each / f64::from(self.table.cell_bits).exp2();
        (while_filling.max(once_full) as u64).next_power_of_two()
    }

    pub(super) fn skip(&mut self, words: u64) {
        self.table.skipped += words;
    }

    /// Calls `found` with the XOR of the surroundings of each new pair of twins.
    pub(super) fn feed(&mut self, words: &[u32], mut found: impl FnMut(Surroundings)) {
        let table = &mut self.table;
        if table.cells.is_empty() {
            table.cells = vec![EMPTY; 1 << table.cell_bits];
        }
        // A run holds fewer old words than make a window, so every window in it is new.
        self.overlap.feed(words, |mut run, _| {
            while run.len() >= WINDOW {
                let to_doubling = (table.windows + 1).next_power_of_two() - table.windows;
                let windows = (run.len() + 1 - WINDOW).min(to_doubling.min(AT_ONCE as u64) as usize);
                table.add(&run[..windows + WINDOW - 1], &mut found);
                run = &run[windows..];
            }
        });
    }
}
