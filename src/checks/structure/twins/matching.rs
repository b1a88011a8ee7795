//! Finds twins in bounded memory.
//!
//! A table remembers the last place that fell in each cell. Only keys in one part of all are kept, and that part halves
//! as the stream doubles: twins have the same key, so they are found at the same rate with ever less work.

use super::likeness::{Likeness, MOST_WORDS, Surroundings, WINDOW};
use crate::checks::kernels::picked::{GROUP, group_mask, push_indices};
use crate::checks::kernels::{BigTable, Overlap};
use crate::system::simd::vectorised;

const SPREAD: u32 = 0x9e37_79b1;
const EMPTY: Surroundings = [u32::MAX; WINDOW + 1];
/// With longer keys, the first values hold too few twins to be worth keeping them all.
const LONGEST_UNSIEVED_KEY: u32 = 30;
/// The cells of this many windows are fetched together, which lets their cache misses overlap.
const BATCH: usize = 128;

pub(super) struct Matcher {
    overlap: Overlap<u32>,
    table: Table,
}

struct Table {
    likeness: Likeness,
    cell_bits: u32,
    cells: BigTable<Surroundings>,
    /// How many there have been.
    windows: u64,
    skipped: u64,
}

#[inline(always)]
fn sieve<const USED: usize>(words: &[u32], first_index: u32, likeness: Likeness, zeros: u32) -> Vec<u32> {
    let (windows, highest) = (words.len() + 1 - WINDOW, u32::MAX >> zeros);
    let hash = likeness.key_times::<USED>(SPREAD << (32 - likeness.total_bits()));
    // It begins with the first word that the first window's key may take in.
    let keyed = &words[likeness.newest() + 1 - MOST_WORDS..];
    let (mut kept, in_groups) = (Vec::with_capacity(windows >> zeros), windows / GROUP * GROUP);
    for start in (0..in_groups).step_by(GROUP) {
        let (group, index) = (&keyed[start..][..GROUP + MOST_WORDS - 1], first_index.wrapping_add(start as u32));
        let mask = group_mask(
            #[inline(always)]
            |at| {
                hash([group[at], group[at + 1], group[at + 2], group[at + 3]], index.wrapping_add(at as u32)) <= highest
            },
        );
        // Late in a stream most groups hold none.
        if zeros < 8 || mask != 0 {
            push_indices(mask, start, &mut kept);
        }
    }
    let is_kept = |&start: &u32| {
        hash(std::array::from_fn(|word| keyed[start as usize + word]), first_index.wrapping_add(start)) <= highest
    };
    kept.extend((in_groups as u32..windows as u32).filter(is_kept));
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

    /// Takes the next windows, of which none lies beyond a power of two.
    fn add(&mut self, words: &[u32], found: &mut impl FnMut(Surroundings)) {
        let (newest, hash) = (self.likeness.newest(), self.likeness.key_times::<MOST_WORDS>(SPREAD));
        let hash_of = |around: &[u32], index| {
            hash([around[newest - 3], around[newest - 2], around[newest - 1], around[newest]], index)
        };
        let first_index = (self.windows + self.skipped + newest as u64) as u32;
        let kept = kept_windows(words, first_index, self.likeness, self.zeros());
        self.windows += (words.len() + 1 - WINDOW) as u64;
        let (cell_mask, cells, mut hashes) = (self.cells.len() - 1, &mut *self.cells, [0; BATCH]);
        for batch in kept.chunks(BATCH) {
            for (hash, &start) in hashes.iter_mut().zip(batch) {
                *hash = hash_of(&words[start as usize..], first_index.wrapping_add(start));
            }
            let hashes = &hashes[..batch.len()];
            std::hint::black_box(hashes.iter().fold(0, |all, &hash| all ^ cells[hash as usize & cell_mask][0]));
            for (&start, &hash) in batch.iter().zip(hashes) {
                let (window, index) = (&words[start as usize..][..WINDOW], first_index.wrapping_add(start));
                let cell = &mut cells[hash as usize & cell_mask];
                if hash_of(cell, cell[WINDOW]) == hash && *cell != EMPTY {
                    found(std::array::from_fn(|word| cell[word] ^ window.get(word).unwrap_or(&index)));
                }
                cell[..WINDOW].copy_from_slice(window);
                cell[WINDOW] = index;
            }
        }
    }
}

impl Matcher {
    pub(super) fn new(likeness: Likeness, cell_bits: u32) -> Self {
        let table = Table { likeness, cell_bits, cells: BigTable::default(), windows: 0, skipped: 0 };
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
            table.cells = BigTable::filled(EMPTY, 1 << table.cell_bits);
        }
        // A run holds fewer old words than make a window, so every window in it is new.
        self.overlap.feed(words, |mut run, _| {
            while run.len() >= WINDOW {
                let to_doubling = (table.windows + 1).next_power_of_two() - table.windows;
                let windows = (run.len() + 1 - WINDOW).min(to_doubling.try_into().unwrap_or(usize::MAX));
                table.add(&run[..windows + WINDOW - 1], &mut found);
                run = &run[windows..];
            }
        });
    }
}
