//! The recurrence itself, where only a stream that has one needs more than its degree.

use crate::prelude::*;

/// Bit i is bit i % 64 of word i / 64. A few words of zeros follow, so that shifted reads stay in bounds.
pub fn packed(bits: impl ExactSizeIterator<Item = bool>) -> Vec<u64> {
    let mut words = vec![0; bits.len() / 64 + 3];
    bits.enumerate().for_each(|(index, bit)| words[index / 64] |= u64::from(bit) << (index % 64));
    words
}

/// The lags whose XOR gives each next bit, by Berlekamp and Massey's method. It reads the first 2 · `degree` bits.
pub fn taps(bits: &[u64], degree: usize) -> Vec<usize> {
    let length = 2 * degree;
    // Backwards, so that the past of each bit lines up with the polynomial.
    let backwards = packed((0..length).rev().map(|index| bits[index / 64] >> (index % 64) & 1 == 1));
    let size = degree / 64 + 2;
    let (mut current, mut previous, mut spare) = (vec![0u64; size], vec![0u64; size], vec![0u64; size]);
    (current[0], previous[0]) = (1, 1);
    let (mut complexity, mut previous_complexity, mut shift) = (0, 0, 1);
    for step in 0..length {
        let (past, down) = (&backwards[(length - 1 - step) / 64..], (length - 1 - step) % 64);
        let terms = current[..=complexity / 64].iter().zip(past.iter().zip(&past[1..]));
        let sum = terms.fold(0, |sum, (taps, (low, high))| sum ^ taps & (low >> down | high << 1 << (63 - down)));
        if sum.count_ones() % 2 == 1 {
            let grows = 2 * complexity <= step;
            if grows {
                spare[..=complexity / 64].copy_from_slice(&current[..=complexity / 64]);
            }
            add_shifted(&mut current[shift / 64..], &previous[..=previous_complexity / 64], shift % 64);
            if grows {
                core::mem::swap(&mut previous, &mut spare);
                (previous_complexity, complexity, shift) = (complexity, step + 1 - complexity, 0);
            }
        }
        shift += 1;
        if shift / 64 >= size {
            break;
        }
    }
    (1..=complexity).filter(|lag| current[lag / 64] >> (lag % 64) & 1 == 1).collect()
}

fn add_shifted(target: &mut [u64], source: &[u64], up: usize) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target ^= source << up);
    target.iter_mut().skip(1).zip(source).for_each(|(target, source)| *target ^= source >> 1 >> (63 - up));
}
