//! Narrow values in wide words get the flags that read them, and words with dead bits are tested as they are.

use super::{advised, draws, ends, read, read_file, read_in_chunks, refused};
use crate::input::Format;

/// Each value shifted up, in a word of the format.
fn packed(values: &[i128], format: &str, shift: u32) -> Vec<u8> {
    let Ok(Format::Raw(word)) = format.parse() else { panic!("{format} is not raw") };
    let mut bytes = Vec::new();
    values.iter().for_each(|&value| word.store((value as u64) << shift, &mut bytes));
    bytes
}

fn asked(bytes: &[u8], flags: &str) -> String {
    read_in_chunks(bytes, flags, &[usize::MAX]).unwrap_err().to_string()
}

#[test]
fn the_advised_flags_give_back_the_values() {
    let designs = [
        (0, 1, "u8", 0, "--bits 1"),
        (0, 15, "u8", 0, "--bits 4"),
        (1, 6, "u8", 0, "--range 1..6"),
        (0, 36, "u8", 0, "--range 0..36"),
        (-8, 7, "i8", 0, "--bits 4"),
        (0, 255, "u16", 0, "--bits 8"),
        (0, 4095, "u16", 0, "--bits 12"),
        (0, 16_383, "u16be", 0, "--bits 14"),
        (0, 1023, "u16", 6, "--bits 10"),
        (0, 4095, "u16be", 4, "--bits 12"),
        (-2048, 2047, "i16", 0, "--bits 12"),
        (0, (1 << 20) - 1, "u24", 0, "--bits 20"),
        (0, 32_767, "u32", 0, "--bits 15"),
        (0, 9, "u32be", 0, "--range 0..9"),
        (0, (1 << 24) - 1, "u32", 0, "--bits 24"),
        (-1 << 23, (1 << 23) - 1, "i32", 0, "--bits 24"),
        (0, (1 << 31) - 1, "u64", 0, "--bits 31"),
        (0, (1 << 32) - 1, "u64be", 0, "--bits 32"),
        (-1 << 31, (1 << 31) - 1, "i64", 0, "--bits 32"),
        (0, (1 << 48) - 1, "u64", 0, "--bits 48"),
    ];
    for (low, high, format, shift, bounds) in designs {
        let values = draws(low, high, 3000);
        let bytes = packed(&values, format, shift);
        let flags = format!("--format {format} {bounds}");
        assert_eq!(advised(&asked(&bytes, "")), [flags.as_str()]);
        let followed = read(&bytes, &flags);
        assert!(ends(&followed) == (low, high) && followed.values == values && followed.warnings.is_empty(), "{flags}");
        // A format that the user names is taken at its word.
        let named = read(&bytes, &format!("--format {format}"));
        assert!(named.range.span() > followed.range.span() && advised(&named.warnings[0]) == [flags]);
    }
}

#[test]
fn bits_that_may_well_be_dead_are_tested_with_advice_that_works() {
    for (bits, format, shift) in [
        (31, "u32", 0),
        (30, "u32", 0),
        (31, "u32be", 0),
        (24, "u32be", 0),
        (7, "u8", 0),
        (63, "u64", 0),
        (31, "u32", 1),
    ] {
        let values = draws(0, (1 << bits) - 1, 3000);
        let bytes = packed(&values, format, shift);
        let outcome = read(&bytes, "");
        assert_eq!((outcome.description.as_str(), ends(&outcome)), ("raw u32 (assumed)", (0, u32::MAX.into())));
        assert_eq!(read(&bytes, &advised(&outcome.warnings[0])[0]).range.span(), 1 << bits);
    }
}

#[test]
fn a_file_is_read_to_its_end_before_advice_is_given() {
    let mut values = draws(0, 87_802, 100_000);
    let bytes = packed(&values, "u32", 0);
    assert!(advised(&asked(&bytes, "")).is_empty());
    let flags = advised(&read_file(&bytes, "").unwrap_err().to_string());
    assert_eq!(read(&bytes, &flags[0]).values, values);

    values.extend(draws(0, u32::MAX.into(), 1000));
    assert_eq!(read_file(packed(&values, "u32", 0), "").unwrap().values, values);
}

#[test]
fn bounds_alone_find_their_words() {
    for (low, high, format, bounds) in [
        (0, 1, "u8", "--bits 1"),
        (1, 6, "u8", "--range 1..6"),
        (0, 4095, "u16be", "--bits 12"),
        (-2048, 2047, "i16", "--bits 12"),
    ] {
        let values = draws(low, high, 2000);
        let outcome = read(packed(&values, format, 0), bounds);
        assert!(outcome.values == values && outcome.description == format!("raw {format} (assumed)"), "{format}");
    }
    let from_rand = draws(0, (1 << 31) - 1, 2000);
    assert_eq!(read(packed(&from_rand, "i32", 0), "--format i32 --bits 31").values, from_rand);
}

#[test]
fn a_format_that_the_bounds_do_not_fit_is_corrected() {
    let samples = draws(-2048, 2047, 2000);
    let bytes = packed(&samples, "i16", 0);
    assert_eq!(read(&bytes, &advised(&asked(&bytes, "--format u16 --bits 12"))[0]).values, samples);

    let mut left_justified = packed(&draws(0, 4095, 2000), "u16", 4);
    left_justified[3000] |= 1;
    assert_eq!(refused(left_justified, "--format u16 --bits 12", &["byte 3000", "low 4 bits"]), 1500);
}

#[test]
fn a_low_bit_that_alternates_is_no_spare_bit_of_a_wider_word() {
    let high = draws(0, (1 << 31) - 1, 3000);
    let values: Vec<i128> = high.iter().zip(0..).map(|(high, index)| 2 * high + index % 2).collect();
    for flags in ["", "--format u32"] {
        assert_eq!(read(packed(&values, "u32", 0), flags).warnings, Vec::<String>::new());
    }
}

#[test]
fn a_log_in_colour_is_not_raw_words() {
    let values = draws(0, 65_535, 2000);
    let log =
        super::lines(&values, |index, value| format!("\x1b[0;32mI ({}) main: v={value}\x1b[0m", 300 + 10 * index));
    assert_eq!(read(log, "").values, values);
}
