//! Counts how often each bit, and the XOR of each two bits, is 1 in a table of words.
//!
//! The words are first transposed into bit planes, so that one instruction compares two bits in hundreds of rows.

use super::transpose_bits;
use crate::machine::simd::vectorised;
use crate::prelude::*;
use crate::source::Word;

/// The rows of a table that are counted at once.
pub const TILE_ROWS: usize = 4096;

/// One bit of each row of a tile. All planes have the rows in the same order, but not in that of the table.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Plane([u64; TILE_ROWS / 64]);

const EMPTY: Plane = Plane([0; TILE_ROWS / 64]);

/// Up to [`TILE_ROWS`] rows of a table, whose words have `width` bits. Bit b of column c has the index c · width + b.
pub struct Tile<W> {
    width: usize,
    /// Row after row.
    words: Vec<W>,
    /// One column at a time is copied here, and transposed in place.
    column: Box<[W; TILE_ROWS]>,
    planes: Vec<Plane>,
}

vectorised! {
    fn copy_column<W: Word>(words: &[W], index: usize, column: &mut [W; TILE_ROWS]) {
        #[inline(always)]
        fn of_rows<W: Word, const COLUMNS: usize>(words: &[W], index: usize, column: &mut [W; TILE_ROWS]) {
            column.iter_mut().zip(words.as_chunks::<COLUMNS>().0).for_each(|(word, row)| *word = row[index % COLUMNS]);
        }
        // The compiler can shuffle whole vectors only if it knows the length of a row.
        match words.len() / TILE_ROWS {
            1 => of_rows::<W, 1>(words, index, column),
            2 => of_rows::<W, 2>(words, index, column),
            4 => of_rows::<W, 4>(words, index, column),
            columns => column.iter_mut().zip(words.chunks_exact(columns)).for_each(|(word, row)| *word = row[index]),
        }
    }
}

vectorised! {
    fn transpose<W: Word>(column: &mut [W; TILE_ROWS]) {
        transpose_bits(column);
    }
}

vectorised! {
    /// Adds to each count the rows in which its plane differs from `plane`.
    fn add_differing(plane: &Plane, planes: &[Plane], counts: &mut [u32]) {
        for (count, other) in counts.iter_mut().zip(planes) {
            // Test builds do not inline the steps of a range, which would take most of their time here.
            let (mut differing, mut word) = (0u64, 0);
            while word < TILE_ROWS / 64 {
                differing = differing.wrapping_add((plane.0[word] ^ other.0[word]).count_ones() as u64);
                word += 1;
            }
            // Otherwise the compiler may vectorise across the planes, with slow gathers, and not along each.
            *count = count.wrapping_add(core::hint::black_box(differing) as u32);
        }
    }
}

impl<W: Word> Tile<W> {
    pub fn new(columns: usize, width: u32) -> Self {
        let (words, column) = (vec![W::default(); columns * TILE_ROWS], Box::new([W::default(); TILE_ROWS]));
        Self { width: width as usize, words, column, planes: vec![EMPTY; columns * width as usize] }
    }

    pub fn bits(&self) -> usize {
        self.planes.len()
    }

    /// `fill` writes the words of this many rows.
    pub fn load(&mut self, rows: usize, fill: impl FnOnce(&mut [W])) {
        let columns = self.words.len() / TILE_ROWS;
        let (used, unused) = self.words.split_at_mut(rows * columns);
        fill(used);
        // Rows of zeros add to no count.
        unused.fill(W::default());
        for (index, planes) in self.planes.chunks_mut(self.width).enumerate() {
            copy_column(&self.words, index, &mut self.column);
            transpose(&mut self.column);
            for (plane, words) in planes.iter_mut().zip(self.column.chunks(TILE_ROWS / W::BITS as usize)) {
                bytemuck::cast_slice_mut(&mut plane.0).copy_from_slice(words);
            }
        }
    }

    /// For each bit, adds the rows in which its XOR with all of `bits` is 1.
    pub fn add_parities(&self, bits: &[usize], counts: &mut [u32]) {
        let mut parity = EMPTY;
        for &bit in bits {
            parity.0.iter_mut().zip(&self.planes[bit].0).for_each(|(parity, word)| *parity ^= word);
        }
        add_differing(&parity, &self.planes, counts);
    }
}

/// The ones of each bit, and of the XOR of each two, in fewer than 2^32 rows.
#[derive(Debug, Clone)]
pub struct PairCounts {
    singles: Vec<u32>,
    /// For each bit, its counts with the bits below it.
    pairs: Vec<u32>,
}

impl PairCounts {
    pub fn new(bits: usize) -> Self {
        Self { singles: vec![0; bits], pairs: vec![0; bits * (bits - 1) / 2] }
    }

    pub fn add<W: Word>(&mut self, tile: &Tile<W>) {
        tile.add_parities(&[], &mut self.singles);
        for (bit, plane) in tile.planes.iter().enumerate().skip(1) {
            add_differing(plane, &tile.planes[..bit], &mut self.pairs[bit * (bit - 1) / 2..][..bit]);
        }
    }

    pub fn singles(&self) -> &[u32] {
        &self.singles
    }

    /// The ones of the XOR of two different bits.
    pub fn of_pair(&self, one: usize, other: usize) -> u32 {
        let (lower, upper) = (one.min(other), one.max(other));
        self.pairs[upper * (upper - 1) / 2 + lower]
    }

    pub fn pair_count(&self) -> usize {
        self.pairs.len()
    }

    /// The two bits, the lower first, whose XOR is furthest from being 1 in half of `rows`, and its ones.
    pub fn most_lopsided_pair(&self, rows: u32) -> ([usize; 2], u32) {
        let (index, ones) = most_lopsided(&self.pairs, rows);
        let upper = (8 * index + 1).isqrt().div_ceil(2);
        ([index - upper * (upper - 1) / 2, upper], ones)
    }
}

/// The place and the size of the count that is furthest from half of `rows`; the first of equals.
pub fn most_lopsided(counts: &[u32], rows: u32) -> (usize, u32) {
    let distance = |ones: u32| ones.abs_diff(rows.wrapping_sub(ones));
    let furthest = counts.iter().fold(0, |furthest, &ones| distance(ones).max(furthest));
    let index = counts.iter().position(|&ones| distance(ones) == furthest).expect("there is at least one count");
    (index, counts[index])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::sound;

    fn assert_counts_match_a_plain_loop<W: Word>(width: u32, rows: usize) {
        let mut words = sound(1).map(|word| word >> (64 - width));
        let mut table: Vec<[u64; 3]> = (0..rows).map(|_| core::array::from_fn(|_| words.next().unwrap())).collect();
        table.iter_mut().skip(7).for_each(|row| row[2] = row[2] & !2 | row[0] >> 4 & 2);
        let bit = |row: &[u64; 3], index: usize| (row[index / width as usize] >> (index % width as usize)) as u32 & 1;
        let ones = |bits: &[usize]| -> u32 {
            table.iter().map(|row| bits.iter().fold(0, |parity, &index| parity ^ bit(row, index))).sum()
        };

        let mut tile = Tile::<W>::new(3, width);
        let mut counts = PairCounts::new(tile.bits());
        let mut triples = vec![0; tile.bits()];
        for part in table.chunks(TILE_ROWS) {
            tile.load(part.len(), |words| {
                words.iter_mut().zip(part.as_flattened()).for_each(|(word, &given)| *word = W::from_low(given));
            });
            counts.add(&tile);
            tile.add_parities(&[3, 20], &mut triples);
        }
        for (index, &triple) in triples.iter().enumerate() {
            assert_eq!((counts.singles[index], triple), (ones(&[index]), ones(&[3, 20, index])));
        }
        assert_eq!(counts.of_pair(40, 9), ones(&[9, 40]));
        let tied = [5, 2 * width as usize + 1];
        assert_eq!(counts.most_lopsided_pair(rows as u32), (tied, ones(&tied)));
    }

    #[test]
    fn counts_match_a_plain_loop() {
        assert_counts_match_a_plain_loop::<u32>(32, 5000);
        assert_counts_match_a_plain_loop::<u32>(24, 100);
        assert_counts_match_a_plain_loop::<u64>(64, 4096);
        assert_counts_match_a_plain_loop::<u64>(53, 9000);
    }
}
