//! Berlekamp–Massey on packed bits.
//!
//! It keeps the product of the sequence with each connection polynomial rather than the polynomial itself. A
//! discrepancy is then one bit to read, and an update is one shifted XOR.

#[cfg(target_arch = "x86_64")]
mod carryless;
mod taps;

pub use taps::{packed, taps};

/// Words before the sequence, so that shifted reads stay in bounds.
const PAD: usize = 2;

/// The length of the shortest linear recurrence that gives the first `length` bits. Bit i is bit i % 64 of word i / 64.
#[allow(unsafe_code)]
pub fn linear_complexity(bits: &[u64], length: usize) -> usize {
    #[cfg(target_arch = "x86_64")]
    if crate::machine::simd::level() >= crate::machine::simd::Level::Avx2 {
        // SAFETY: the function is safe Rust, and this level is named only if the CPU has AVX2 and PCLMULQDQ.
        return unsafe { carryless::linear_complexity(bits, length) };
    }
    portable(bits, length)
}

fn portable(bits: &[u64], length: usize) -> usize {
    let (origin, words) = (64 * PAD, PAD + length.div_ceil(64));
    let mut current = [&[0; PAD], &bits[..words - PAD]].concat();
    let (mut previous, mut next) = (current.clone(), current.clone());
    // Positions count from the padding. The recurrence last grew just before the sequence began.
    let (mut complexity, mut last_growth, mut position) = (0, origin - 1, origin);
    while position < origin + length {
        let ahead = current[position / 64] >> (position % 64);
        if ahead == 0 {
            position = (position / 64 + 1) * 64;
            continue;
        }
        position += ahead.trailing_zeros() as usize;
        let (step, first) = (position - origin, position / 64);
        if step >= length {
            break;
        }
        let shift = position - last_growth;
        let (source, up) = (&previous[first - shift / 64 - 1..words - shift / 64], shift % 64);
        for (((out, &own), &below), &above) in
            next[first..].iter_mut().zip(&current[first..]).zip(source).zip(&source[1..])
        {
            *out = own ^ (above << up | below >> 1 >> (63 - up));
        }
        if 2 * complexity <= step {
            (complexity, last_growth) = (step + 1 - complexity, position);
            core::mem::swap(&mut previous, &mut current);
        }
        core::mem::swap(&mut current, &mut next);
        position += 1;
    }
    complexity
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complexities_of_all_short_sequences_follow_rueppels_count() {
        let mut counts = [0u64; 13];
        (0..1 << 12).for_each(|bits| counts[linear_complexity(&[bits], 12)] += 1);
        let rueppel = |l: u64| if l == 0 { 1 } else { 1 << (2 * l - 1).min(24 - 2 * l) };
        assert_eq!(counts.to_vec(), (0..=12).map(rueppel).collect::<Vec<u64>>());
    }

    /// Sparse words and a late change make the complexity jump, within words and across them.
    #[test]
    fn the_vector_path_agrees_with_the_portable_one() {
        for seed in 0..300 {
            let mut words = crate::testing::sound(seed);
            let mut sparse = || words.by_ref().take(1 + seed as usize % 9).fold(u64::MAX, |all, word| all & word);
            let mut bits: Vec<u64> =
                (0..1 + seed % 7).map(|_| sparse()).collect::<Vec<_>>().repeat(1 + seed as usize % 5);
            bits.extend([sparse(), sparse()]);
            for length in (0..=64 * bits.len()).rev().step_by(37) {
                assert_eq!(linear_complexity(&bits, length), portable(&bits, length), "seed {seed}, {length} bits");
            }
        }
    }

    #[test]
    fn finds_the_degree_of_a_primitive_trinomial() {
        let mut bits: Vec<u64> = crate::testing::sound(1).take(607).map(|word| word & 1).collect();
        (607..1500).for_each(|n| bits.push(bits[n - 607] ^ bits[n - 273]));
        let packed: Vec<u64> =
            bits.chunks(64).map(|chunk| chunk.iter().rev().fold(0, |word, bit| word << 1 | bit)).collect();
        assert_eq!(linear_complexity(&packed, 1500), 607);
    }
}
