//! The Burrows-Wheeler transform of a text of few different words.
//!
//! A word ends with its space, so no word begins another. A rotation is therefore placed by the rest of the word in
//! which it starts, and then by the rotation that starts at the next word. Only those need sorting.

use std::collections::BTreeMap;

use super::{Block, SPACE, ring, spelling};
use crate::entropy::samples::histogram;

/// The characters before each of the block's rotations, in the rotations' order.
pub(super) fn burrows_wheeler(block: &Block) -> Vec<u8> {
    let Some(words) = Words::of(block) else { return by_plain_sort(block.text) };

    // The rotations that start with one ending of a word lie together.
    let mut sizes = BTreeMap::<&[u8], usize>::new();
    for (word, count) in words.vocabulary.iter().zip(&words.counts) {
        (0..word.len()).for_each(|start| *sizes.entry(&word[start..]).or_default() += count);
    }
    let endings: Vec<&[u8]> = sizes.keys().copied().collect();
    let starts = sizes.values().chain([&0]).scan(0, |end, size| Some(std::mem::replace(end, *end + size)));
    let mut next_free: Vec<usize> = starts.collect();
    let marks: Vec<Vec<Mark>> = words.vocabulary.iter().map(|word| Mark::all(word, &endings, words.longest)).collect();

    let mut transformed = vec![SPACE; block.text.len() + words.ranks.len() * words.longest];
    for rank in ring::words_before_rotations(words.ranks, &words.counts) {
        for mark in &marks[usize::from(rank)] {
            transformed[next_free[mark.ending]] = mark.before;
            next_free[mark.ending] += 1;
        }
    }
    transformed.truncate(block.text.len());
    transformed
}

/// For the last few digits of a text, which may be a block of their own.
fn by_plain_sort(text: &[u8]) -> Vec<u8> {
    let mut rotations: Vec<Vec<u8>> = (0..text.len()).map(|start| [&text[start..], &text[..start]].concat()).collect();
    rotations.sort();
    rotations.iter().map(|rotation| rotation[text.len() - 1]).collect()
}

/// One place in a word.
struct Mark {
    /// The number of the rest of the word, among all endings.
    ending: usize,
    before: u8,
}

impl Mark {
    /// A short word is padded with marks that fall past the end of the text, which makes the loop over them predictable.
    fn all(word: &[u8], endings: &[&[u8]], padded: usize) -> Vec<Self> {
        let mark = |start: usize| Self {
            ending: endings.partition_point(|&ending| start >= word.len() || ending < &word[start..]),
            before: start.checked_sub(1).and_then(|before| word.get(before)).copied().unwrap_or(SPACE),
        };
        (0..word.len().max(padded)).map(mark).collect()
    }
}

/// A block read as a ring of words.
struct Words {
    /// In order, each with its space.
    vocabulary: Vec<Vec<u8>>,
    counts: Vec<usize>,
    /// The ring, as places in the vocabulary.
    ranks: Vec<u16>,
    /// The length of the longest sample's word.
    longest: usize,
}

impl Words {
    /// `None` if the block has no space.
    fn of(block: &Block) -> Option<Self> {
        let (text, values) = (block.text, block.inner_values);
        // The ring joins the two ends of the text into one more word, of up to six digits.
        let joined = [&text[memchr::memrchr(SPACE, text)? + 1..], &text[..=memchr::memchr(SPACE, text)?]].concat();
        let in_use = (0..=u8::MAX).zip(histogram(values)).filter(|&(_, count)| count > 0);
        let mut counts: BTreeMap<Vec<u8>, usize> =
            in_use.map(|(value, count)| (spelling(value), count as usize)).collect();
        let longest = counts.keys().map(Vec::len).max().unwrap_or(0);
        *counts.entry(joined.clone()).or_default() += 1;

        let (vocabulary, counts): (Vec<_>, Vec<_>) = counts.into_iter().unzip();
        let rank_of = |word: &Vec<u8>| vocabulary.partition_point(|other| other < word) as u16;
        let of_value: [u16; 256] = std::array::from_fn(|value| rank_of(&spelling(value as u8)));
        let ranks = values.iter().map(|&value| of_value[usize::from(value)]).chain([rank_of(&joined)]).collect();
        Some(Self { vocabulary, counts, ranks, longest })
    }
}
