//! The exact size that `bzip2 -5` gives samples written in decimal with spaces between, as section 5.1.11 asks.
//!
//! Running bzip2 on every shuffle is nearly all of the IID tests' cost. Only the size is wanted, and the text has
//! just eleven characters and a few hundred words, which makes each of its stages several times cheaper.

mod huffman;
mod recency;
mod ring;
mod tables;
mod transform;

use rayon::prelude::*;

/// A block ends at the first change of character from this length on.
const BLOCK_LENGTH: usize = 499_981;
/// The stream's signature, end mark and checksum.
const STREAM_BITS: u64 = 32 + 48 + 32;
/// A block's mark, checksum, flag, origin and map of the rows of ASCII in use.
const BLOCK_BITS: u64 = 48 + 32 + 1 + 24 + 16;

/// A space is 0, and the digits are 1 to 10, which keeps their order in ASCII.
const SPACE: u8 = 0;
const CHARACTERS: u8 = 11;

/// A part of the text that is compressed on its own.
struct Block<'t> {
    text: &'t [u8],
    /// The samples between its first space and its last.
    inner_values: &'t [u8],
}

/// In bytes.
pub(super) fn compressed_size(values: &[u8]) -> u64 {
    let text = decimal(values);
    let bits: u64 = blocks(&text, values).par_iter().map(block_bits).sum();
    (STREAM_BITS + bits).div_ceil(8)
}

/// A sample's word: its digits and a space.
fn spelling(value: u8) -> Vec<u8> {
    value.to_string().bytes().map(|digit| digit - b'0' + 1).chain([SPACE]).collect()
}

fn decimal(values: &[u8]) -> Vec<u8> {
    let words: [([u8; 4], usize); 256] = std::array::from_fn(|value| {
        let word = spelling(value as u8);
        (std::array::from_fn(|index| word.get(index).copied().unwrap_or(SPACE)), word.len())
    });
    let (mut text, mut length) = (vec![SPACE; 4 * values.len()], 0);
    for &value in values {
        let (word, size) = words[usize::from(value)];
        text[length..length + 4].copy_from_slice(&word);
        length += size;
    }
    text.truncate(length - 1);
    text
}

/// No character comes four times in a row, so bzip2's first run-length stage changes nothing.
fn blocks<'t>(mut text: &'t [u8], mut values: &'t [u8]) -> Vec<Block<'t>> {
    let mut blocks = Vec::new();
    while !text.is_empty() {
        // A last character on its own stays with the block before.
        let end = (BLOCK_LENGTH..text.len() - 1).find(|&end| text[end] != text[end - 1]).unwrap_or(text.len());
        let spaces = memchr::memchr_iter(SPACE, &text[..end]).count();
        blocks.push(Block { text: &text[..end], inner_values: values.get(1..spaces).unwrap_or_default() });
        (text, values) = (&text[end..], &values[spaces..]);
    }
    blocks
}

fn block_bits(block: &Block) -> u64 {
    let transformed = transform::burrows_wheeler(block);
    let in_use: Vec<u8> = (0..CHARACTERS).filter(|&character| block.text.contains(&character)).collect();
    // Spaces and digits lie in different rows of ASCII, and each row in use has a map of its own.
    let rows = u64::from(in_use.contains(&SPACE)) + u64::from(in_use != [SPACE]);
    BLOCK_BITS + 16 * rows + tables::coded_bits(&recency::codes(&transformed, &in_use), in_use.len() + 2)
}

#[cfg(test)]
mod tests {
    use bzip2::{Action, Compress, Compression};

    use super::*;
    use crate::testing::sound;

    #[track_caller]
    fn assert_is_bzip2(values: &[u8]) {
        let text = values.iter().map(u8::to_string).collect::<Vec<_>>().join(" ");
        let mut compressed = Vec::with_capacity(text.len() + 1000);
        // In one call, as NIST's tool does: a stream would put a lone last character in a block of its own.
        Compress::new(Compression::new(5), 0).compress_vec(text.as_bytes(), &mut compressed, Action::Finish).unwrap();
        assert_eq!(compressed_size(values), compressed.len() as u64, "{} values", values.len());
    }

    #[test]
    fn short_texts_have_the_size_that_bzip2_gives() {
        for (seed, length) in (0..).zip([1, 2, 3, 10, 50, 130, 400, 1000, 3000, 20_000]) {
            for mask in [0, 1, 3, 0x11, 0x7f, 0xff] {
                let noise = || sound(seed).map(|word| word as u8 & mask);
                assert_is_bzip2(&noise().take(length).collect::<Vec<_>>());
                assert_is_bzip2(&noise().take(7).cycle().take(length).collect::<Vec<_>>());
                assert_is_bzip2(&noise().map(|value| value / 250 + value / 255).take(length).collect::<Vec<_>>());
            }
        }
    }

    #[test]
    fn blocks_may_end_anywhere_in_a_word() {
        // Each further short word at the start moves the end of the first block by two characters.
        for (shift, after) in [(0, 1), (0, 2), (1, 1), (1, 300), (2, 0), (3, 300)] {
            let long_words = sound(shift).map(|word| 100 + (word % 156) as u8).take(BLOCK_LENGTH / 4 - 2);
            let short_words = [7, 42, 0].into_iter().take(shift as usize);
            assert_is_bzip2(&short_words.chain(long_words).chain(vec![111; after + 1]).chain([5]).collect::<Vec<_>>());
        }
    }
}
