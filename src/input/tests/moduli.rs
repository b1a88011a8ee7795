//! Grids that hide behind few decimals.

use super::{advised, draws, ends, lines, question, read};
use crate::stats::fit;

fn printed(modulus: i128, places: usize, count: usize) -> String {
    lines(&draws(0, modulus - 1, count), |_, x| format!("{:.places$}", x as f64 / modulus as f64))
}

#[test]
fn any_modulus_is_found_from_the_counts() {
    for (modulus, places) in
        [(65_521, 4), (30_269, 4), (9973, 4), (6075, 3), (233_280, 5), (631, 2), (360, 2), (303, 2), (209, 2)]
    {
        let outcome = read(printed(modulus, places, 130_000), "");
        assert_eq!(ends(&outcome), (0, modulus - 1), "{}", outcome.description);
    }
}

#[test]
fn significant_digits_hide_no_modulus_either() {
    let text = lines(&draws(0, 65_520, 130_000), |_, x| format!("{:.3e}", x as f64 / 65_521.0));
    assert_eq!(ends(&read(text, "")), (0, 65_520));
}

#[test]
fn a_modulus_that_shows_late_is_allowed_for() {
    // Unevenness that is too slight for the first values, and a few counts that stand out.
    for modulus in [47_311, 10_007] {
        let places = if modulus > 20_000 { 3 } else { 4 };
        let outcome = read(printed(modulus, places, 2_000_000), "");
        let mut counts = vec![0u64; outcome.range.span() as usize];
        outcome.values.iter().for_each(|&value| counts[value as usize] += 1);
        assert!(fit::uniform(&counts).significance.tail.get() > 1e-4, "{modulus}: {}", outcome.description);
    }
}

#[test]
fn a_favoured_digit_or_value_is_not_taken_for_a_modulus() {
    let values = draws(0, 999, 100_000);
    let flaws: [fn(usize, i128) -> i128; 2] = [
        |at, value| if at % 5 == 0 { value & !1 } else { value },
        |at, value| if at % 2000 == 0 { 432 } else { value },
    ];
    for flaw in flaws {
        assert_eq!(ends(&read(lines(&values, |at, value| format!("0.{:03}", flaw(at, value))), "")), (0, 999));
    }
}

#[test]
fn tenths_that_lack_their_top_are_asked_about() {
    let values = draws(0, 8, 5000);
    let text = lines(&values, |_, value| format!("0.{value}"));
    let followed: Vec<_> = advised(&question(&text, "")).iter().map(|flags| read(&text, flags)).collect();
    assert_eq!(followed.iter().map(ends).collect::<Vec<_>>(), [(0, 9), (0, 8)]);
    assert!(followed.iter().all(|outcome| outcome.values == values));
}
