//! Turns words into bit planes, in place.

use crate::source::Word;

/// Makes the b-th of `W::BITS` equal parts of the words hold bit b of them all, by swapping ever smaller blocks of
/// bits. If there are just `W::BITS` words, bit j of word i moves to bit i of word j.
#[inline(always)]
pub fn transpose_bits<W: Word, const WORDS: usize>(words: &mut [W; WORDS]) {
    let (mut shift, mut mask) = (W::BITS / 2, !W::default() >> (W::BITS / 2));
    while shift > 0 {
        let half = shift as usize * WORDS / W::BITS as usize;
        for part in words.chunks_exact_mut(2 * half) {
            let (low, high) = part.split_at_mut(half);
            for (low, high) in low.iter_mut().zip(high) {
                let swapped = (*low >> shift ^ *high) & mask;
                (*low, *high) = (*low ^ swapped << shift, *high ^ swapped);
            }
        }
        shift /= 2;
        mask = mask ^ mask << shift;
    }
}
