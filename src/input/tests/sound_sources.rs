//! Sound floats and integers pass, however they were made and however many there are.

use std::fmt::Write;

use super::{Outcome, draws, plain, read, read_file};
use crate::source::Range;
use crate::stats::discrete::poisson;
use crate::testing::{run_battery, sound, sound_in};
use crate::{Battery, Status};

/// Makes a uniform from a sound word, for a grid of this size.
type Make = fn(u64, u64) -> f64;
type Store = fn(f64) -> f64;
/// Given a number of digits.
type Print = fn(f64, usize) -> String;

fn below(word: u64, size: u64) -> f64 {
    ((u128::from(word) * u128::from(size)) >> 64) as f64
}

const MAKERS: [(&str, Make); 11] = [
    ("x/m", |word, m| below(word, m) / m as f64),
    ("(x+0.5)/m", |word, m| (below(word, m) + 0.5) / m as f64),
    ("1-x/m", |word, m| (m as f64 - below(word, m)) / m as f64),
    ("x/(m-1)", |word, m| below(word, m) / (m - m.is_power_of_two() as u64) as f64),
    ("(x+1)/(m+1)", |word, m| {
        (below(word, m - !m.is_power_of_two() as u64) + 1.0) / (m + m.is_power_of_two() as u64) as f64
    }),
    ("0..=m over m", |word, m| below(word, m + 1) / m as f64),
    ("x*(1/(2^k-1))", |word, m| below(word, m.next_power_of_two()) * (1.0 / (m.next_power_of_two() - 1) as f64)),
    ("u", |word, _| word as f64 / 2f64.powi(64)),
    ("1-u", |word, _| 1.0 - word as f64 / 2f64.powi(64)),
    ("(u+v) mod 1", |word, _| {
        ((word >> 11) as f64 + (word.wrapping_mul(word | 1).swap_bytes() >> 11) as f64) / 2f64.powi(53) % 1.0
    }),
    ("53 bits", |word, _| (word >> 11) as f64 / 2f64.powi(53)),
];

const STORES: [(&str, Store); 6] = [
    ("f64", |value| value),
    ("f64", |value| value),
    ("f64", |value| value),
    ("f32", |value| f64::from(value as f32)),
    ("f32", |value| f64::from(value as f32)),
    ("f16", |value| half::f16::from_f64(value).to_f64()),
];

const PRINTERS: [(&str, Print); 7] = [
    ("shortest", |value, _| value.to_string()),
    ("%.18e", |value, _| format!("{value:.18e}")),
    ("%.Nf", |value, places| format!("{value:.places$}")),
    ("%.Nf", |value, places| format!("{value:.places$}")),
    ("%.Ng", |value, digits| format!("{value:.0$e}", digits - 1)),
    ("cut to N", |value, places| {
        let scale = 10f64.powi(places as i32);
        ((value * scale).floor() / scale).to_string()
    }),
    ("round to N", |value, places| {
        let scale = 10f64.powi(places as i32);
        ((value * scale).round_ties_even() / scale).to_string()
    }),
];

/// What is wrong with offsets that should be sound.
fn complaint(outcome: &Outcome) -> Option<String> {
    let offsets = || outcome.values.iter().map(|value| (value - outcome.range.low()) as u64);
    let (span, count) = (outcome.range.span() as f64, outcome.values.len() as f64);
    // A count of every value, and of each end, sees more of a wrong grid than any battery.
    if span <= count / 5.0 {
        let mut counts = vec![0u64; span as usize];
        offsets().for_each(|offset| counts[offset as usize] += 1);
        let misfit = crate::stats::fit::uniform(&counts).statistic;
        if crate::stats::gamma::chi_square(misfit, span - 1.0).upper.get() < 1e-7 {
            return Some(format!("a misfit of {misfit:.0} in {span} cells"));
        }
    }
    for end in [0, outcome.range.max_offset()] {
        let found = offsets().filter(|&offset| offset == end).count() as u64;
        let tails = poisson(found, count / span);
        if tails.upper.get().min(tails.lower.get()) < 1e-8 && count / span > 1e-3 {
            return Some(format!("{found} values at offset {end}, for {:.1}", count / span));
        }
    }
    let tests =
        ["frequency", "moments", "bit-correlation:lags=0..0,with=all", "birthday:dims=1", "repeats", "residues"];
    let report = run_battery(&Battery::from_tests(tests).unwrap(), outcome.range, None, offsets().take(1 << 17));
    report.results.iter().find(|result| result.status == Status::Fail).map(|result| result.note.clone())
}

const INTERVALS: [(f64, f64); 5] = [(-1.0, 1.0), (0.0, 10.0), (5.0, 8.0), (-0.5, 0.5), (0.0, std::f64::consts::TAU)];

struct Floats {
    name: String,
    text: String,
    low: f64,
    high: f64,
}

/// A source of floats, picked by the seed.
fn floats(seed: u64, count: usize) -> Floats {
    let mut picks = sound(!seed);
    let mut pick = |count: usize| (picks.next().unwrap() % count as u64) as usize;
    let size = match pick(6) {
        0 => 10u64.pow(1 + pick(9) as u32),
        1 | 2 => 1 << [8, 15, 16, 23, 24, 31, 32, 52][pick(8)],
        _ => 1 << (3 + pick(50)),
    };
    let ((maker, make), (storage, store)) = (MAKERS[pick(MAKERS.len())], STORES[pick(STORES.len())]);
    let most_digits = [4, 9, 15][pick(3)];
    let ((printer, print), digits) = (PRINTERS[pick(PRINTERS.len())], 1 + pick(most_digits));
    // floor(0.29 * 100) is 28, which is a real flaw.
    let size = if printer == "cut to N" { size.next_power_of_two() } else { size };
    let (low, high) = INTERVALS.get(pick(4 * INTERVALS.len())).copied().unwrap_or((0.0, 1.0));
    // One digit leaves only whole numbers above 1.
    let digits = digits + usize::from(high > 1.0);
    let mut text = String::new();
    for word in sound(seed).take(count) {
        writeln!(text, "{}", print(store(low + (high - low) * make(word, size)), digits)).unwrap();
    }
    let name =
        format!("seed {seed}: {count} of {maker} on {low}..{high}, m = {size}, {storage}, {printer}, N = {digits}");
    Floats { name, text, low, high }
}

#[test]
fn any_grid_rounding_and_printing_passes() {
    let mut complaints = Vec::new();
    for seed in 0..240 {
        let Floats { name, text, low, high } = floats(seed, [40, 1000, 20_000][seed as usize % 3]);
        let outcome =
            read(text, &if (low, high) == (0.0, 1.0) { String::new() } else { format!("--range {low}..{high}") });
        complaints.extend(complaint(&outcome).map(|complaint| format!("{name}\n{}: {complaint}", outcome.description)));
    }
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

/// The first values confirm none of these, and a count of each value would fail them all by the end.
#[test]
fn what_the_first_floats_could_not_show_is_learnt_from_later_ones() {
    let sources: [(usize, Store); 4] = [
        (1 << 21, |u| ((u * 1024.0).floor() / 1024.0 * 10.0).round_ties_even() / 10.0),
        (1 << 22, |u| ((u * 8192.0).floor() / 8192.0 * 100.0).round_ties_even() / 100.0),
        (1 << 22, |u| (u * 100_001.0).floor() / 1e5),
        (1 << 21, |u| ((u * 65_535.0).floor() + 1.0) / 65_536.0),
    ];
    for (seed, (count, shape)) in (0..).zip(sources) {
        let uniforms = sound(seed).take(count).map(|word| (word >> 11) as f64 / 2f64.powi(53));
        let bytes: Vec<u8> = uniforms.flat_map(|uniform| shape(uniform).to_le_bytes()).collect();
        let outcome = read(bytes, "--format f64");
        assert_eq!((outcome.values.len(), complaint(&outcome)), (count, None), "{seed}: {}", outcome.description);
    }
}

#[test]
fn any_range_of_integers_passes() {
    for seed in 0..90 {
        let mut picks = sound(seed);
        let mut pick = |count: u64| picks.next().unwrap() % count;
        let size = 1 << (4 + pick(46));
        let span = i128::from(size + pick(size * 3 / 4));
        let low = [0, 1, -span / 2, i128::from(pick(1 << 40))][pick(4) as usize];
        let count = [30, 1000, 20_000][seed as usize % 3];
        let outcome = read(plain(&draws(low, low + span - 1, count)), "");
        assert_eq!(complaint(&outcome), None, "{count} of {span} from {low}");
    }
}

#[test]
fn ends_that_the_first_integers_could_not_show_pass_in_a_pipe_and_are_found_in_a_file() {
    for (low, high) in [(1, 32_767), (0, 19_998), (0, 32_768), (1, 20_000)] {
        let range = Range::new(low, high).unwrap();
        let values: Vec<i128> = sound_in(range, 1).take(1 << 20).map(|offset| low + i128::from(offset)).collect();
        let text = plain(&values);
        let piped = read(&text, "");
        assert_eq!((piped.values.len(), complaint(&piped)), (values.len(), None), "{range}");
        let changed = piped.values.iter().zip(&values).filter(|(read, written)| read != written).count();
        assert!(changed < 100 && (changed == 0 || piped.warnings.concat().contains("replaced")), "{range}: {changed}");
        let file = read_file(&text, "").unwrap();
        assert!(file.range == range && file.values == values, "{range}: {}", file.range);
    }
}
