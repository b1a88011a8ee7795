//! Tokens and codes from linear generators: each is called predictable, with what to do about it.

use std::io::Cursor;

use super::{BASE62, assert_has, text};
use crate::checks::Flaw;
use crate::testing::{congruential_fractions, twister, xorshift_in_batches};
use crate::{Battery, Report, Run, Source, Verdict};

const CAPITALS_FIRST: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
const HEX: &str = "0123456789abcdef";

fn report(text: String) -> Report {
    Run::new(&Battery::load("quick").unwrap()).test(Source::from_reader(Cursor::new(text)).unwrap()).unwrap()
}

#[track_caller]
fn assert_predictable(text: String, rule: &str) {
    let report = report(text);
    assert_has(
        &report.summary(),
        &[rule, "predictable", "anything secret", "serious", "the system's secure random source"],
    );
    assert!(matches!(report.diagnosis.causes[0].flaw, Flaw::Linear | Flaw::Lattice), "{report}");
}

fn below(word: u64, limit: usize) -> usize {
    ((u128::from(word) * limit as u128) >> 64) as usize
}

fn picked(words: &mut impl Iterator<Item = u64>, alphabet: &str, length: usize) -> String {
    words.take(length).map(|word| char::from(alphabet.as_bytes()[below(word, alphabet.len())])).collect()
}

#[test]
fn characters_drawn_one_by_one_under_any_usual_alphabet() {
    let base64 = format!("{CAPITALS_FIRST}+/");
    let unambiguous = "abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789";
    for (alphabet, count) in [(CAPITALS_FIRST, 20), (BASE62, 20), (unambiguous, 200), (HEX, 100), (&base64, 100)] {
        let mut words = xorshift_in_batches(1).skip(5);
        assert_predictable(text(0, count, |_, _| picked(&mut words, alphabet, 32)), "degree 128");
    }
}

#[test]
fn the_characters_that_the_verdict_names_are_the_upper_half() {
    let mut words = xorshift_in_batches(1);
    let tokens = text(0, 100, |_, _| format!("key_{}", picked(&mut words, CAPITALS_FIRST, 20)));
    assert_predictable(tokens, "character (whether it is one of '0-9f-z')");
}

#[test]
fn characters_scaled_from_a_congruential_generator() {
    let small_letters_first = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";
    for alphabet in [BASE62, small_letters_first, &small_letters_first[26..]] {
        let mut words = congruential_fractions(32, 1);
        assert_predictable(
            text(0, 50, |_, _| picked(&mut words, alphabet, 20)),
            "successive values is nearly constant",
        );
    }
}

#[test]
fn tokens_and_codes_that_are_one_draw_each() {
    let mut words = xorshift_in_batches(2);
    let fraction_in_base_36 = text(0, 600, |_, _| {
        let mut digits = std::iter::successors(words.next(), |word| Some(word.wrapping_mul(36)));
        picked(&mut digits, "0123456789abcdefghijklmnopqrstuvwxyz", 8)
    });
    assert_predictable(fraction_in_base_36, "each token's first random character");
    assert_predictable(
        text(0, 2000, |_, _| (100_000 + below(words.next().unwrap(), 900_000)).to_string()),
        "degree 128",
    );
}

#[test]
fn uuids_of_four_words_with_the_lowest_drawn_first() {
    let mut words = twister();
    let uuid = |_: &mut _, _| {
        let number = (0..4).fold(0u128, |number, index| number | u128::from(words.next().unwrap()) << (32 * index));
        let hex = format!("{:032x}", number & !(0xf << 76) & !(3 << 62) | 4 << 76 | 2 << 62);
        [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
    };
    assert_predictable(text(0, 10_050, uuid), "in every 32 follows a linear recurrence of degree 19,937");
}

#[test]
fn a_pass_promises_no_more_than_the_search_can_find() {
    let odd = report(text(1, 300, |dice, _| dice.token("ABCDEFGHJKMNPQRSTUVWXYZ23456789", 16)));
    assert_has(&odd.summary(), &["odd size, most linear generators pass at any number"]);
    assert_has(
        &report(text(1, 300, |dice, _| dice.hex(32))).summary(),
        &["does not make them secure", "160,800 bytes"],
    );
}

#[test]
fn a_pass_names_the_number_of_tokens_at_which_the_twister_does_fail() {
    let tokens = |count| {
        let mut words = twister().map(|word| word << 32);
        text(0, count, |_, _| picked(&mut words, CAPITALS_FIRST, 32))
    };
    let too_few = report(tokens(1200));
    assert_ne!(too_few.verdict(), Verdict::Fail, "{too_few}");
    assert_has(&too_few.summary(), &["takes 1,257 consecutive tokens if each character is one draw"]);
    assert_predictable(tokens(1257), "degree 19,937");
}
