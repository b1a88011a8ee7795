//! Draws from linear generators must give back the size of their state, in any range and any usual order.

use crate::result::Status;
use crate::source::Range;
use crate::testing::{assert_catches, assert_close, results, sound, twister, xorshift_in_batches};

const TEST: &str = "linear-complexity:bits=drawn";

fn scaled(words: impl Iterator<Item = u64>, span: u64) -> impl Iterator<Item = u64> {
    words.map(move |word| ((u128::from(word) * u128::from(span)) >> 64) as u64)
}

/// Two sequences are each read forwards at two lengths, and from each start of four sizes of batch.
#[test]
fn the_p_value_is_that_of_96_hits_in_the_best_of_484_orders() {
    let result = &results(TEST, Range::up_to(5), scaled(xorshift_in_batches(1).skip(17), 6).take(600))[0];
    assert!(result.note.contains("upper half of the range) follows a linear recurrence of degree 128"), "{result:#?}");
    assert!(result.note.contains("backwards in groups of 64"), "{result:#?}");
    assert_close(result.log10_p().unwrap(), (484.0 * 0.5f64.powi(96)).log10(), 1e-9);
}

#[test]
fn the_middle_of_an_odd_range_does_not_hide_the_rule() {
    for span in [57, 99, 999_999] {
        let note = assert_catches(TEST, Range::up_to(span - 1), scaled(xorshift_in_batches(2), span).take(5000));
        assert!(note.contains("degree 128"), "{note}");
    }
}

#[test]
fn the_twister_shows_in_remainders_and_in_digits() {
    let note =
        assert_catches(TEST, Range::up_to(99), twister().map(|word| word % 100).take(super::BITS_TO_RULE_OUT as usize));
    assert!(note.contains("(whether it is odd) follows a linear recurrence of degree 19,937, and"), "{note}");

    let digits: Vec<u64> = scaled(twister().map(|word| word << 32), 10).collect();
    let codes = digits.chunks_exact(6).map(|digits| digits.iter().fold(0, |code, digit| 10 * code + digit));
    assert!(assert_catches(TEST, Range::up_to(999_999), codes).contains("each digit (whether it is 5 or more)"));
}

#[test]
fn bytes_show_the_draws_that_they_spell_at_any_word_size() {
    let words: Vec<u64> = twister().collect();
    let highest_first =
        words.chunks_exact(4).flat_map(|words| words.iter().rev().flat_map(|&word| (word as u32).to_be_bytes()));
    let nibbles: Vec<u64> = scaled(xorshift_in_batches(3), 16).take(2048).collect();
    let of_nibbles = nibbles.chunks_exact(2).map(|pair| (pair[0] << 4 | pair[1]) as u8);
    let cases: [(Vec<u8>, _); 2] =
        [(highest_first.collect(), "backwards in groups of 4"), (of_nibbles.collect(), "degree 128")];
    for (bytes, rule) in cases {
        for size in [1, 4, 8] {
            let values = bytes
                .chunks_exact(size)
                .map(|bytes| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)));
            let note = assert_catches(TEST, Range::of_bits(8 * size as u32), values);
            assert!(note.contains(rule), "{note}");
        }
    }
}

#[test]
fn a_rule_that_ends_before_its_trial_is_no_failure() {
    let words: Vec<u64> = xorshift_in_batches(1).take(384).collect();
    let in_order = words.chunks(64).flat_map(|batch| batch.iter().rev().copied());
    let result = &results(TEST, Range::up_to(5), scaled(in_order.chain(sound(1).take(96)), 6))[0];
    assert_eq!(
        (result.status, &result.details.as_ref().unwrap()["degree"]),
        (Status::Pass, &128.into()),
        "{result:#?}"
    );
}
