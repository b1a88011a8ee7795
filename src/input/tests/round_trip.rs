//! What `gen` writes comes back, however the reads fall.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{read, read_in_chunks};
use crate::input::Encoder;
use crate::source::{Blocks, Range, Reading, Source};
use crate::testing::{sound, sound_in};

fn written(format: &str, range: Range, offsets: &[u64]) -> Vec<u8> {
    let mut source = Source::from_offsets("test", range, offsets.iter().copied());
    let count = ["npy", "dieharder"].contains(&format).then_some(offsets.len() as u64);
    let mut encoder = Encoder::new(format.parse().unwrap(), &source.info, count).unwrap();
    let blocks = Blocks::new(&mut source, Reading::Filled, u64::MAX);
    let pieces: Vec<Vec<u8>> =
        blocks.map(|block| encoder.encode(&block, |bytes| Ok(bytes.to_vec())).unwrap()).collect();
    [pieces.concat(), encoder.finish().unwrap()].concat()
}

/// A format, the bits of the values written in it, and whether detection can tell it.
const FORMATS: &[(&str, u32, bool)] = &[
    ("u8", 8, false),
    ("u16", 16, false),
    ("u16be", 16, false),
    ("u24", 24, false),
    ("u32", 32, true),
    ("u32be", 32, false),
    ("u48be", 48, false),
    ("u64", 64, false),
    ("u64be", 64, false),
    ("f16", 11, true),
    ("f16be", 11, true),
    ("f32", 24, true),
    ("f32be", 24, true),
    ("f64", 53, true),
    ("f64", 32, true),
    ("f64be", 53, true),
    ("int", 64, true),
    ("int", 15, true),
    ("float", 53, true),
    ("float", 31, true),
    ("hex", 8, true),
    ("hex", 64, true),
    ("bits", 1, true),
    ("dieharder", 32, true),
    ("csv", 32, true),
    ("tsv", 31, true),
    ("json", 32, true),
    ("npy", 64, true),
    ("gzip", 32, true),
];

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

fn chunk_sizes() -> impl Strategy<Value = Vec<usize>> {
    vec(prop_oneof![1..9usize, 1..5000usize], 1..6)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn every_format_round_trips(seed: u64, count in 300..1500usize, sizes in chunk_sizes()) {
        for &(format, bits, is_detected) in FORMATS {
            let range = Range::of_bits(bits);
            let offsets: Vec<u64> = sound_in(range, seed).take(count).collect();
            let bytes = written(format, range, &offsets);
            for flags in [format!("--format {format}"), String::new()].iter().take(1 + usize::from(is_detected)) {
                let outcome = read_in_chunks(&bytes, flags, &sizes).unwrap();
                prop_assert_eq!((outcome.range.span(), outcome.error), (range.span(), None), "{} {}", format, flags);
                prop_assert!(outcome.values.iter().map(|&value| value as u64).eq(offsets.clone()), "{}", format);
            }
        }
    }

    #[test]
    fn signed_values_round_trip(seed: u64, sizes in chunk_sizes()) {
        let range = Range::new(-32768, 32767).unwrap();
        let offsets: Vec<u64> = sound_in(range, seed).take(500).collect();
        for format in ["i16", "i16be", "int", "npy", "csv", "json"] {
            let outcome = read_in_chunks(&written(format, range, &offsets), &format!("--format {format}"), &sizes).unwrap();
            prop_assert!(outcome.values.iter().map(|&value| (value + 32768) as u64).eq(offsets.clone()), "{}", format);
        }
    }

    #[test]
    fn words_survive_being_cut_to_other_sizes(seed: u64, sizes in chunk_sizes()) {
        let range = Range::of_bits(32);
        let offsets: Vec<u64> = sound_in(range, seed).take(600).collect();
        let expected = read(written("u32", range, &offsets), "").values;
        for format in ["u8", "u24", "u64", "xxd"] {
            prop_assert_eq!(&read_in_chunks(&written(format, range, &offsets), "", &sizes).unwrap().values, &expected);
        }
        let bits = read_in_chunks(&written("bits", range, &offsets), "", &sizes).unwrap().values;
        let words: Vec<i128> = bits.chunks(32).map(|bits| bits.iter().fold(0, |word, bit| 2 * word + bit)).collect();
        prop_assert_eq!(words, expected);
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_text_reads_the_same_however_the_reads_fall(
        text in "([0-9]{1,21}|0\\.[0-9]{1,9}|[ \n\n\r,;\t\"#e\\[\\]-]|0x|\n|\n|ab|é){0,60}",
        flags in "|--column 2|--column all|--format bits|--format hex|--format float|--range 0\\.\\.9|--limit 40",
        sizes in chunk_sizes(),
    ) {
        prop_assert_eq!(read_in_chunks(text.as_bytes(), &flags, &sizes), read_in_chunks(text.as_bytes(), &flags, &[1 << 20]));
    }
}

#[test]
fn random_bytes_are_always_raw_words() {
    let marks: [&[u8]; 5] = [b"", b"\xff\xfe", b"\xfe\xff", b"\x1f\x8b\x08\xff", b"\xef\xbb\xbf"];
    for seed in 0..4000 {
        let mut bytes: Vec<u8> = sound(seed).take(10 + seed as usize % 40).flat_map(u64::to_le_bytes).collect();
        let mark = marks[seed as usize % marks.len()];
        bytes[..mark.len()].copy_from_slice(mark);
        let outcome = read(&bytes, "");
        assert_eq!((outcome.description.as_str(), outcome.warnings.len()), ("raw u32 (assumed)", 0), "seed {seed}");
    }
}

#[test]
fn flawed_binary_is_tested_rather_than_refused() {
    let words = |word: &dyn Fn(u32) -> u32| (0..2000).map(word).flat_map(u32::to_le_bytes).collect::<Vec<u8>>();
    let noise: Vec<u32> = sound(1).take(2000).map(|word| word as u32).collect();
    let masked = |mask: u32| words(&|index| noise[index as usize] & mask);
    let streams = [0, !0, 0x5555_5555, 0x2020_2020, 0x3f00_0000].map(|stuck| words(&|_| stuck)).into_iter();
    let streams = streams.chain([words(&|index| noise[index as usize] | 0xffff_0000)]);
    let counters = [0, 0x3f00_0000, 0x4141_4141].map(|start| words(&|index| start + index));
    for bytes in
        streams.chain(counters).chain([0x3fff_ffff, 0x7f7f_7f7f, 0xf7f7_f7f7, 0xffff_00ff, 0xffff_ff00].map(masked))
    {
        assert_eq!(read(&bytes, "").description, "raw u32 (assumed)", "{:x?}", &bytes[..8]);
    }
}
