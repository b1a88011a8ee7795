//! Integers some step apart: a design is read as such, a dead bit is kept, and what could be either is asked about.

use super::{advised, draws, ends, plain, question, read, read_file, refused};

fn scaled(places: &[i128], first: i128, step: i128) -> Vec<i128> {
    places.iter().map(|place| first + step * place).collect()
}

#[test]
fn designed_steps_are_assumed_with_a_warning_whose_flag_undoes_them() {
    for (first, step, last) in [(10, 10, 9), (0, 255, 1), (0, 128, 1), (-15, 5, 6), (0, 17, 15), (100, 100, 1999)] {
        let places = draws(0, last, 20_000);
        let values = scaled(&places, first, step);
        let outcome = read(plain(&values), "");
        assert!(ends(&outcome) == (0, last) && outcome.values == places, "{}", outcome.description);
        assert_eq!(read(plain(&values), &advised(&outcome.warnings.concat())[0]).values, values);
    }
}

#[test]
fn a_step_that_a_weak_low_bit_would_make_is_asked_about() {
    for (first, step, last) in [(0, 2, 49), (1, 2, 2), (1, 4, 249)] {
        let places = draws(0, last, 5000);
        let values = scaled(&places, first, step);
        let followed =
            advised(&question(plain(&values), "")).into_iter().map(|flags| read(plain(&values), &flags).values);
        assert_eq!(followed.collect::<Vec<_>>(), [places, values]);
    }
    refused(plain(&scaled(&draws(0, 9, 100), 5, 10)), "--alpha 0.05", &["--range 5..95:10", "--range 5..95"]);
}

#[test]
fn dead_low_bits_of_a_word_are_kept_and_a_warning_says_how_to_drop_them() {
    for (bits, first, step) in [(31, 1, 2), (32, 0, 2), (16, 0, 16), (8, 1, 2)] {
        let values = scaled(&draws(0, (1 << bits) / step - 1, 3000), first, step);
        let outcome = read(plain(&values), "");
        assert!(outcome.values == values && outcome.range.span() + step as u128 > 1 << bits, "{}", outcome.description);
        let stepped = read(plain(&values), &advised(&outcome.warnings[0])[0]);
        assert!(stepped.range.span() <= (1 << bits) / step as u128 && stepped.values.len() == 3000);
    }
}

#[test]
fn a_value_off_the_steps_is_refused_in_a_pipe_and_foreseen_in_a_file() {
    let values = [scaled(&draws(1, 9, 140_000), 0, 10), vec![37]].concat();
    refused(plain(&values), "", &["line 140001: 37 is not on the steps of 10"]);
    assert_eq!(read_file(plain(&values), "").unwrap().values, values);
}

#[test]
fn steps_are_given_after_the_range() {
    assert_eq!(read("10 30 20", "--range 10..30:10").values, [0, 2, 1]);
    assert_eq!(read([0, 255, 255, 0], "--format u8 --range 0..255:255").values, [0, 1, 1, 0]);
    for range in ["0..10:3", "0..10:0", "0.5..1.5:1"] {
        refused("1 2 3", &format!("--range {range}"), &["lead from one end to the other"]);
    }
}
