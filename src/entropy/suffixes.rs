//! Sorted suffixes, in linear time whatever the text.

use super::samples::Symbols;

const SIZES_FIT: &str = "the limit on samples keeps every index within 31 bits";

/// The starts of the suffixes, in the suffixes' order, of a text over `0..alphabet`.
pub(super) fn sorted(mut text: Vec<i32>, alphabet: usize) -> Vec<i32> {
    // With this much room for its buckets, the sort takes its fastest path.
    let room = 6 * alphabet + 1024;
    let mut starts = vec![0; text.len() + room];
    assert_eq!(libsais_rs::libsais_int(&mut text, &mut starts, alphabet as i32, room as i32), 0, "{SIZES_FIT}");
    starts.truncate(text.len());
    starts
}

/// For each suffix in sorted order, how many symbols it shares with the one before; 0 for the first.
pub(super) fn shared_prefixes(symbols: &Symbols) -> Vec<i32> {
    let mut starts = vec![0; symbols.len()];
    assert_eq!(libsais_rs::libsais(&symbols.values, &mut starts, 0, None), 0, "{SIZES_FIT}");
    Packed::new(symbols).shared_prefixes(&starts).unwrap_or_else(|| {
        let mut by_start = vec![0; symbols.len()];
        assert_eq!(libsais_rs::libsais_plcp(&symbols.values, &starts, &mut by_start), 0, "{SIZES_FIT}");
        starts.into_iter().map(|start| by_start[start as usize]).collect()
    })
}

/// A text at 1, 2, 4 or 8 bits a symbol: small enough for the cache, and compared a word at a time.
struct Packed {
    bytes: Vec<u8>,
    /// log2 of the bits of a symbol.
    scale: u32,
}

impl Packed {
    /// The bits that one load of a word is sure to hold.
    const STRIDE: usize = 56;

    fn new(symbols: &Symbols) -> Self {
        let width = symbols.alphabet.next_power_of_two().ilog2().next_power_of_two();
        let pack = |group: &[u8]| (0..).zip(group).fold(0, |byte, (index, symbol)| byte | symbol << (index * width));
        let bytes = symbols.values.chunks(8 / width as usize).map(pack).chain([0; 8]).collect();
        Self { bytes, scale: width.ilog2() }
    }

    fn word_at(&self, bit: usize) -> u64 {
        u64::from_le_bytes(*self.bytes[bit / 8..].first_chunk().expect("the end is padded")) >> (bit % 8)
    }

    /// By plain comparison, which is quickest for noise; `None` once long repeats make it more than linear.
    fn shared_prefixes(&self, starts: &[i32]) -> Option<Vec<i32>> {
        let mut words_left = 4 * starts.len();
        let mut shared = vec![0; starts.len()];
        for (shared, pair) in shared[1..].iter_mut().zip(starts.windows(2)) {
            let [first, second] = [pair[0], pair[1]].map(|start| (start as usize) << self.scale);
            let (most, mut equal) = ((starts.len() << self.scale) - first.max(second), 0);
            loop {
                let agreeing = (self.word_at(first + equal) ^ self.word_at(second + equal)).trailing_zeros() as usize;
                equal += agreeing.min(Self::STRIDE);
                if agreeing < Self::STRIDE || equal >= most {
                    break;
                }
                words_left = words_left.checked_sub(1)?;
            }
            *shared = (equal.min(most) >> self.scale) as i32;
        }
        Some(shared)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::sound;

    #[test]
    fn shared_prefixes_are_those_of_a_plain_sort() {
        for (alphabet, period) in [(2, 900), (2, 7), (3, 900), (11, 450), (256, 900), (256, 1)] {
            let noise: Vec<u8> = sound(1).take(period).map(|word| (word % alphabet as u64) as u8).collect();
            let values: Vec<u8> = noise.into_iter().cycle().take(900).collect();
            let mut suffixes: Vec<&[u8]> = (0..values.len()).map(|start| &values[start..]).collect();
            suffixes.sort();
            let shared = |pair: &[&[u8]]| pair[0].iter().zip(pair[1]).take_while(|(a, b)| a == b).count() as i32;
            let expected: Vec<i32> = [0].into_iter().chain(suffixes.windows(2).map(shared)).collect();
            assert_eq!(shared_prefixes(&Symbols { values, alphabet }), expected, "{alphabet} {period}");
        }
    }
}
