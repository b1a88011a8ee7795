//! Each result must find a flaw that it has not been told of, with figures that a plain count confirms.

use serde_json::Value;

use crate::result::{Status, TestResult};
use crate::source::Range;
use crate::testing::{assert_close, results, sound};

fn result_of(spec: &str, name: &str, width: u32, words: &[u64]) -> TestResult {
    let mut results = results(spec, Range::of_bits(width), words.iter().copied()).into_iter();
    let result = results.find(|result| result.label.ends_with(name)).unwrap();
    assert_eq!(result.status, Status::Fail, "{result:#?}");
    result
}

fn number(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The XOR of the bits that the details name, in a block whose values `value` gives.
fn parity(bits: &Value, value: impl Fn(usize) -> u64) -> u64 {
    bits.as_array().unwrap().iter().fold(0, |sum, bit| sum ^ value(number(&bit["value"])) >> number(&bit["bit"]) & 1)
}

/// Counts the claim again from the details alone, and returns its sentence.
#[track_caller]
fn assert_parity_is_true(spec: &str, width: u32, words: &[u64]) -> String {
    let result = result_of(spec, "parity", width, words);
    let claim = result.details.unwrap();
    let flipped = claim["counter_bits"].as_array().unwrap().iter().fold(0, |flipped, bit| flipped | 1 << number(bit));
    let later_blocks = (number(&claim["first_block"])..).filter(|block| block ^ flipped < *block);
    let of_pair = |block: usize| {
        parity(&claim["bits"], |value| {
            let [later, earlier] = [block, block ^ flipped].map(|block| words[block * number(&claim["block"]) + value]);
            if claim["difference"] == "xor" { later ^ earlier } else { later.wrapping_sub(earlier) }
        })
    };
    assert_eq!(later_blocks.take(number(&claim["pairs"])).map(of_pair).sum::<u64>(), claim["ones"], "{claim}");
    result.note
}

/// Sound blocks, in which `tie` then changes the later block of each pair by the earlier one.
fn tied(width: u32, block: usize, flipped: usize, mut tie: impl FnMut(&mut [u64], &[u64])) -> Vec<u64> {
    let mut words: Vec<u64> = sound(1).take(1 << 16).map(|word| word >> (64 - width)).collect();
    for later in (0..words.len() / block).filter(|later| later ^ flipped < *later) {
        let (before, own) = words.split_at_mut(later * block);
        tie(&mut own[..block], &before[(later ^ flipped) * block..]);
    }
    words
}

#[test]
fn parity_names_the_block_the_distance_and_the_bits() {
    const SPEC: &str = "differential:work=100";
    let mut noise = sound(2);
    let mut is_often = move || noise.next().unwrap() > u64::MAX / 4;
    let across = tied(32, 3, 8, |later, earlier| {
        later[2] ^=
            (later[2] >> 9 ^ earlier[2] >> 9 ^ later[0] >> 4 ^ earlier[0] >> 4) << 9 & u64::from(is_often()) << 9;
    });
    let note = assert_parity_is_true(SPEC, 32, &across);
    assert!(note.contains("XOR of blocks of 3 values that are 8 blocks apart"), "{note}");
    assert!(note.contains("bit 4 of value 0 and bit 9 of value 2 is 1 in 1"), "{note}");

    // A borrow hides this bit of the difference from any XOR of a few bits.
    let in_top = tied(53, 2, 32, |later, earlier| later[1] = (earlier[1] + (later[1] & !(1 << 40))) % (1 << 53));
    let note = assert_parity_is_true(SPEC, 53, &in_top);
    assert!(note.contains("arithmetic difference") && note.contains("bit 40 of value 1 is 1 in 0.0%"), "{note}");

    let two_bits = tied(64, 1, 0b10010, |later, earlier| later[0] = later[0] & !4 | earlier[0] & 4);
    let note = assert_parity_is_true("differential:block=1,work=200", 64, &two_bits);
    assert!(note.contains("positions differ only in bits 1 and 4, bit 2 is 1 in 0.0%"), "{note}");
}

#[test]
fn a_mask_grows_from_a_faint_pair_to_the_bits_behind_it() {
    let mut noise = sound(2);
    let words = tied(64, 1, 4, |later, earlier| {
        let mut is_one = |eighths: u64| u64::from(noise.next().unwrap() % 8 < eighths);
        let (of_pair, of_all, difference) = (is_one(3), is_one(1), later[0] ^ earlier[0]);
        let chosen = (difference >> 19 & 1 ^ of_pair) << 7 | (of_pair ^ of_all) << 30;
        later[0] = earlier[0] ^ (difference & !(1 << 7 | 1 << 30) | chosen);
    });
    let note = assert_parity_is_true("differential:block=1", 64, &words);
    assert!(note.contains("the XOR of bits 7, 19 and 30 is 1 in 1"), "{note}");
}

/// In 256 values, there are 7 distances within the stretch and 1 to the beginning, each with two kinds of difference.
/// The last has 64 pairs to search, and 64 for the trial.
#[test]
fn parity_has_the_p_value_of_its_closed_form() {
    let words = tied(64, 1, 128, |later, earlier| later[0] = later[0] & !4 | earlier[0] & 4);
    let result = result_of("differential:block=1", "parity", 64, &words[..256]);
    assert_close(result.log10_p().unwrap(), (16.0 * 2.0 * 0.5f64.powi(64)).log10(), 1e-9);
}

#[test]
fn speck_with_seven_rounds_fails_by_default() {
    let keys: Vec<u64> = sound(3).take(7).collect();
    let round = |[y, x]: [u64; 2], key: &u64| {
        let x = x.rotate_right(8).wrapping_add(y) ^ key;
        [y.rotate_left(3) ^ x, x]
    };
    let words: Vec<u64> = (0..1 << 17).flat_map(|counter| keys.iter().fold([counter, 0], round)).collect();
    assert!(assert_parity_is_true("differential", 64, &words).contains("blocks of 2 values"));
}

/// SciPy gives `binom.sf(2, 3648, P(at most 3 of 64 bits)) * 195`: 15 weights, at 12 distances and at all together.
#[test]
fn weight_finds_a_few_near_matches() {
    let mut words: Vec<u64> = sound(1).take(4096).collect();
    [2500, 3000, 3333].into_iter().for_each(|at| words[at] = words[at - 64] ^ 7 << (at % 50));
    let result = result_of("differential", "weight", 64, &words);
    assert!(
        result.note.contains("in 3 cases, a value differs in at most 3 of its 64 bits from the one 64 values back")
    );
    assert_close(result.log10_p().unwrap(), -31.677_283_286_6, 1e-9);
}

#[test]
fn weight_adds_up_matches_that_are_too_few_at_any_one_distance() {
    let mut words: Vec<u64> = sound(1).take(4096).collect();
    (0..10).for_each(|power| words[3000 + 7 * power] = words[3000 + 7 * power - (1 << power)] ^ 0x3ff << power);
    assert!(result_of("differential", "weight", 64, &words).note.contains("in 10 cases"));
}

#[test]
fn runs_find_bits_of_low_degree() {
    // The XOR of a function of the low bits of the counter and one of its high bits is 0 over any longer run.
    let table: Vec<u64> = sound(2).take(1 << 15).collect();
    let low_degree = |number: usize| (table[number % 8] ^ table[8 + number / 8]) & 1;
    for (block, is_pair, bits) in
        [(2, false, "bit 5 of value 1 is"), (3, true, "bit 0 of value 0 and bit 5 of value 1 is")]
    {
        let mut words: Vec<u64> = sound(1).take(1 << 18).map(|word| word >> 32).collect();
        for (number, words) in words.chunks_exact_mut(block).enumerate() {
            words[1] = words[1] & !32 | (low_degree(number) ^ words[0] & u64::from(is_pair)) << 5;
        }
        // Larger blocks have more such bits, and so may be the ones that are named.
        result_of("differential", "runs", 32, &words);
        let result = result_of(&format!("differential:block={block}"), "runs", 32, &words);
        assert!(
            result.note.contains(&format!("blocks of {block} values")) && result.note.contains(bits),
            "{result:#?}"
        );
        let claim = result.details.unwrap();
        let runs = words[number(&claim["start"])..].chunks(block * number(&claim["run"])).take(number(&claim["runs"]));
        let sum = |run: &[u64], value: usize| run.iter().skip(value).step_by(block).fold(0, |sum, word| sum ^ word);
        let zeros = runs.filter(|run| parity(&claim["parities"][0], |value| sum(run, value)) == 0).count();
        assert_eq!((zeros, zeros), (number(&claim["zeros"]), number(&claim["runs"])));
    }
}
