//! Floats become exactly uniform offsets, whatever grid they came from and however they were printed.

use super::{draws, ends, lines, read, refused};
use crate::source::Range;

type Print = fn(f64) -> String;

const SHORTEST: Print = |value| value.to_string();
const AS_SINGLE: Print = |value| (value as f32).to_string();

/// Each of 0..`count` once, in a scrambled order.
fn shuffled(count: usize) -> Vec<i128> {
    let mut keyed: Vec<(i128, i128)> = draws(0, u64::MAX.into(), count).into_iter().zip(0..).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, value)| value).collect()
}

fn counts(values: &[i128], cells: usize) -> Vec<u64> {
    let mut counts = vec![0; cells];
    values.iter().for_each(|&value| counts[value as usize] += 1);
    counts
}

#[test]
fn the_integers_behind_floats_are_recovered() {
    let cases: [(i128, f64, Print); 15] = [
        (1 << 53, 2f64.powi(53), SHORTEST),
        (1 << 53, 2f64.powi(53), |value| format!("{value:.17}")),
        (1 << 48, 2f64.powi(48), |value| format!("{value:.15}")),
        (1 << 32, 2f64.powi(32), |value| format!("{value:.14e}")),
        (1 << 32, 2f64.powi(32), |value| format!("{value:.10}")),
        (1 << 32, 4_294_967_295.0, SHORTEST),
        (1 << 31, 2_147_483_647.0, SHORTEST),
        (4_294_967_088, 4_294_967_088.0, SHORTEST),
        (1 << 24, 2f64.powi(24), AS_SINGLE),
        (1 << 24, 2f64.powi(24), |value| format!("{value:.8}")),
        (1 << 24, 2f64.powi(24), |value| format!("{value:.8e}")),
        (1 << 15, 32767.0, |value| format!("{value:.6}")),
        (1 << 15, 32767.0, AS_SINGLE),
        (1 << 15, 32768.0, |value| format!("{value:.4e}")),
        (87803, 87803.0, |value| format!("{value:.6}")),
    ];
    for (span, denominator, print) in cases {
        let values = draws(0, span - 1, 3000);
        let outcome = read(lines(&values, |_, value| print(value as f64 / denominator)), "");
        assert!(ends(&outcome) == (0, span - 1) && outcome.values == values, "{denominator}: {}", outcome.description);
    }
}

#[test]
fn cell_centres_and_truncated_decimals_are_recovered_too() {
    let values = draws(0, 32767, 3000);
    assert_eq!(read(lines(&values, |_, value| ((value as f64 + 0.5) / 32768.0).to_string()), "").values, values);
    assert_eq!(read(lines(&values, |_, value| format!("0.{:06}", value * 1_000_000 / 32768)), "").values, values);
}

#[test]
fn rounding_leaves_every_cell_the_same_weight() {
    let even = shuffled(100_000);
    let fixed = read(lines(&even, |_, value| format!("{:.2}", (value as f64 + 0.5) / 1e5)), "");
    assert_eq!(counts(&fixed.values, 100), [1000; 100]);
    // Below 0.1 there is one more place, and a value on the border of two cells goes to either.
    let significant = read(lines(&even, |_, value| format!("{:.2e}", (value as f64 + 0.5) / 1e5)), "");
    let counts = counts(&significant.values, 1000);
    assert!(counts[101..] == [100; 899] && counts.iter().all(|count| count.abs_diff(100) <= 10), "{counts:?}");
}

#[test]
fn hundredths_that_include_both_ends_keep_them_apart() {
    let outcome = read(lines(&draws(0, 100, 20_000), |_, value| (value as f64 * 0.01).to_string()), "");
    assert_eq!(ends(&outcome), (0, 100));
}

#[test]
fn a_grid_that_beats_against_the_decimals_is_traced_back() {
    let values = draws(0, 32767, 100_000);
    let outcome = read(lines(&values, |_, value| format!("{:.4}", value as f64 / 32768.0)), "");
    assert_eq!(ends(&outcome), (0, 32767));
    assert!(outcome.values.iter().zip(&values).all(|(traced, value)| traced.abs_diff(*value) <= 3));
    let fit = crate::stats::fit::uniform(&counts(&outcome.values, 32768));
    assert!((fit.statistic - 32767.0).abs() < 4.0 * 256.0, "{}", fit.statistic);

    for (bits, places) in [(24, 7), (31, 9), (32, 9)] {
        let print = |_, value| format!("{:.places$}", value as f64 / 2f64.powi(bits));
        assert_eq!(read(lines(&draws(0, (1 << bits) - 1, 20_000), print), "").range.span(), 1 << bits);
    }
}

#[test]
fn floats_rounded_from_something_finer_lose_their_last_bit() {
    let words = draws(0, u64::MAX.into(), 20_000);
    let span = |print: Print| read(lines(&words, |_, word| print(word as f64 / 2f64.powi(64))), "").range.span();
    assert_eq!(span(SHORTEST), 1 << 52);
    assert_eq!(span(AS_SINGLE), 1 << 23);
    assert_eq!(span(|value| f64::from(value as f32).to_string()), 1 << 23);
    assert_eq!(span(|value| format!("{:.7}", value as f32)), 1 << 23);
    assert_eq!(span(|value| format!("{value:.6e}")), 10_000_000);
    assert_eq!(span(|value| format!("{value:.8}")), 100_000_000);
}

#[test]
fn flags_override_the_resolution_and_the_interval() {
    let values = draws(0, (1 << 40) - 1, 500);
    let text = lines(&values, |_, value| (value as f64 / 2f64.powi(40)).to_string());
    assert!(read(&text, "--bits 16").values.into_iter().eq(values.iter().map(|value| value >> 24)));
    let signed = lines(&values, |_, value| (value as f64 / 2f64.powi(39) - 1.0).to_string());
    refused(&signed, "", &["outside the range [0, 1]", "--range -1..1"]);
    assert_eq!(read(&signed, "--range -1..1").values, values);
    let lehmer = draws(1, 2_147_483_646, 30);
    let text = lines(&lehmer, |_, value| (value as f64 / 2_147_483_647.0).to_string());
    assert_eq!(read(text, "--range 1..2^31-2").values, lehmer);
}

#[test]
fn at_face_value_floats_stay_as_written() {
    for text in ["0.84 0.87 0.89 0.42 0.11 0.64 0.77 0.53 0.9 0.1 0.0", "0.5 1.0 0.125 0.003 0.75"] {
        let outcome = read(text, "--alpha 0.05");
        let face_value = |range: Range, value: i128| range.face_value((value - range.low()) as u64);
        let written = text.split(' ').map(|word| word.parse::<f64>().unwrap());
        assert!(outcome.values.iter().map(|&value| face_value(outcome.range, value)).eq(written), "{outcome:?}");
    }
}

#[test]
fn other_distributions_are_named() {
    let sums: Vec<i128> = draws(-1000, 1000, 6000).chunks(12).map(|terms| terms.iter().sum()).collect();
    let normal = |sum: i128| sum as f64 / 2000.0;
    refused(lines(&sums, |_, sum| normal(sum).to_string()), "", &["not uniform", "normal"]);
    refused(
        sums.iter().flat_map(|&sum| normal(sum).to_le_bytes()).collect::<Vec<u8>>(),
        "",
        &["not uniform", "normal"],
    );
    refused(lines(&draws(1, 9999, 500), |_, value| (-(value as f64 / 1e4).ln()).to_string()), "", &["exponential"]);
}

#[test]
fn a_skew_is_not_explained_away_as_a_grid() {
    let uniforms = draws(0, (1 << 40) - 1, 6000);
    for power in [1.2, 1.3, 0.8] {
        let outcome =
            read(lines(&uniforms, |_, value| format!("{:.1}", (value as f64 / 2f64.powi(40)).powf(power))), "");
        assert_eq!(outcome.range.span(), 10, "{power}: {}", outcome.description);
    }
    let real = read(lines(&draws(0, 15, 6000), |_, value| format!("{:.1}", value as f64 / 16.0)), "");
    assert_eq!(ends(&real), (0, 15));
}

#[test]
fn a_few_equal_values_off_the_interval_get_advice() {
    refused("2.5\n2.5\n2.5\n", "", &["outside the range [0, 1]", "--range"]);
}
