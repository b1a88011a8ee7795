//! Each solver must give back the constants of rules that it has never seen, with the p-value of its closed form.

use crate::source::Range;
use crate::testing::{assert_catches, assert_close, assert_names, results, sound, sound_in, sound32};

/// Each value from all those before it, after `seeded` sound ones.
fn following(range: Range, seeded: usize, mut next: impl FnMut(&[u64]) -> u64) -> impl Iterator<Item = u64> {
    let mut past: Vec<u64> = sound_in(range, 3).take(seeded).collect();
    core::iter::repeat_with(move || {
        past.push(next(&past) & range.max_offset());
        past[past.len() - 1]
    })
}

fn back(past: &[u64], lag: usize) -> u64 {
    past[past.len() - lag]
}

/// Asserts what the test says, and that all 256 trials were hits of this chance in the best of `stages` searches.
#[track_caller]
fn assert_solves(test: &str, range: Range, values: impl Iterator<Item = u64>, rule: &str, chance: f64, stages: f64) {
    let result = &results(test, range, values)[0];
    assert!(result.note().contains(rule), "{result:#?}");
    assert_close(result.log10_p().unwrap(), 256.0 * chance.log10() + stages.log10(), 1e-9);
}

#[test]
fn parity() {
    for (width, far) in [(8, 40), (31, 13), (64, 6)] {
        let (range, mut noise) = (Range::of_bits(width), sound(1));
        let tied =
            following(range, far, |past| noise.next().unwrap() << 1 | (back(past, 2) >> 5 ^ !back(past, far) >> 7) & 1);
        let rule = format!("bit 0 of x[n] xor bit 5 of x[n-2] xor bit 7 of x[n-{far}] is 1");
        assert_solves("parity", range, tied.take(1024), &rule, 0.5, 1.0);
    }
    // The lowest bit of a sum is linear, and the rotations carry it to where no single position shows it.
    let turn = |word: u64, by: u32| u64::from((word as u32).rotate_left(by));
    let mixed =
        following(Range::of_bits(32), 40, |past| turn(back(past, 40) + turn(back(past, 9), 11), 3) ^ back(past, 1));
    assert_names(
        "parity",
        1 << 13,
        mixed,
        "bit 3 of x[n] xor bit 3 of x[n-1] xor bit 21 of x[n-9] xor bit 0 of x[n-40]",
    );
}

#[test]
fn multiplier() {
    let cases = [
        (32, 0, 809_430_660, 256, false),
        (32, 1, 18_782, 300, true),
        (16, 0, 60_013, 41, false),
        (32, 0, 4095, 511, true),
    ];
    for (width, less, multiplier, lag, is_complementary) in cases {
        let (range, base, mut carry) = (Range::of_bits(width), (1u64 << width) - less, 7);
        let values = following(range, lag, |past| {
            let product = multiplier * back(past, lag) + carry;
            carry = product / base;
            if is_complementary { base - 1 - product % base } else { product % base }
        });
        let rule = format!("x[n] = {}{multiplier}*x[n-{lag}]", if is_complementary { "-" } else { "" });
        assert_solves("multiplier", range, values.take(1024), &rule, 1.0 / 64.0, 1.0);
    }
    let taking_turns = following(Range::of_bits(32), 5000, |past| 1_664_525 * back(past, 5000) + 1_013_904_223);
    assert_names("multiplier", 1 << 14, taking_turns, "x[n] = 1664525*x[n-5000]");
}

#[test]
fn long_sum() {
    let wide = Range::of_bits(64);
    let four = following(wide, 128, |past| {
        back(past, 7).wrapping_sub(back(past, 55)).wrapping_add(back(past, 90)).wrapping_sub(back(past, 128))
    });
    let rule = "x[n] = x[n-7] - x[n-55] + x[n-90] - x[n-128] holds";
    assert_solves("long-sum", Range::of_bits(32), four.map(|x| x >> 32).take(4096), rule, 17.0 / 2f64.powi(32), 2.0);
    let three = following(wide, 31, |past| {
        back(past, 3).wrapping_add(back(past, 31)).wrapping_add(back(past, 20)).wrapping_add(1 << 61)
    });
    let (rule, chance) = ("x[n] = x[n-3] + x[n-20] + x[n-31] holds", f64::from(16 << 16 | 1) / 2f64.powi(32));
    assert_solves("long-sum", Range::of_bits(16), three.map(|x| x >> 48).take(400), rule, chance, 1.0);
}

#[test]
fn noisy_sum() {
    let lagged = || following(Range::of_bits(32), 55, |past| back(past, 24).wrapping_sub(back(past, 55)));
    let with_noise = lagged().zip(sound32(5)).map(|(word, noise)| (word + noise / 2) % (1 << 32));
    assert_names("noisy-sum", 1 << 14, with_noise, "x[n] - x[n-24] + x[n-55], taken modulo the range");
    // With no noise, all 4,096 trials are hits.
    let exact = &results("noisy-sum", Range::of_bits(32), lagged().take(1 << 14))[0];
    assert_close(exact.log10_p().unwrap(), 4096.0 * 0.5f64.log10(), 1e-9);
}

#[test]
fn noisy_xor() {
    let range = Range::of_bits(32);
    let lagged = |near, far| following(range, far, move |past| back(past, near) + back(past, far));
    let multiplied = |word: u64, factor: u64| (word ^ word >> 13).wrapping_mul(factor) % (1 << 32);
    for factor in [0x85eb_ca6b, 0xc2b2_ae35] {
        let once = lagged(24, 55).map(|word| multiplied(word, factor));
        assert_names("noisy-xor", 1 << 16, once, "of x[n] xor x[n-24] xor x[n-55] is");
        let folded = lagged(37, 100).map(|word| multiplied(word, factor)).map(|word| word ^ word >> 17);
        assert_names("noisy-xor", 1 << 16, folded, "of x[n] xor x[n-37] xor x[n-100] is");
    }
    // The lowest bit of a plain sum obeys the rule in all 4,096 trials.
    let exact = &results("noisy-xor", range, lagged(30, 127).take(1 << 16))[0];
    assert!(exact.note().contains("bit 0 of x[n] xor x[n-30] xor x[n-127] is 0"), "{exact:#?}");
    assert_close(exact.log10_p().unwrap(), 4096.0 * 0.5f64.log10(), 1e-9);
}

/// Modulo `prime`, from sound values, with these lags and factors and a constant.
fn modular_rule(prime: u64, taps: &[(usize, u64)], count: usize) -> Vec<u64> {
    let mut values: Vec<u64> = sound_in(Range::up_to(prime - 1), 3).take(taps[taps.len() - 1].0).collect();
    while values.len() < count {
        let add = |sum: u128, &(lag, factor): &(usize, u64)| {
            (sum + u128::from(factor) * u128::from(back(&values, lag))) % u128::from(prime)
        };
        values.push(taps.iter().fold(5, add) as u64);
    }
    values
}

#[test]
fn modular() {
    for (prime, order, count, stages) in [(7, 30, 200, 1.0), (1_000_003, 47, 300, 2.0), (u64::MAX - 58, 100, 400, 3.0)]
    {
        let taps: Vec<_> = (1..=order).zip(sound_in(Range::up_to(prime - 2), 1).map(|factor| factor + 1)).collect();
        let result = &results("modular", Range::up_to(prime - 1), modular_rule(prime, &taps, count).into_iter())[0];
        assert!(result.note.contains(&format!("linear recurrence of order {order}, modulo the prime")), "{result:#?}");
        assert_close(result.log10_p().unwrap(), -64.0 * (prime as f64).log10() + f64::log10(stages), 1e-9);
    }
    // The range need not end at the prime.
    for (prime, bits) in [(65_537, 16), (u64::from(u32::MAX) - 4, 32)] {
        let values = modular_rule(prime, &[(7, 999), (300, 12_345)], 1200).into_iter();
        assert!(assert_catches("modular", Range::of_bits(bits), values).contains("order 300,"));
    }
    let sparse = modular_rule((1 << 31) - 1, &[(1, 1 << 20), (667, 1 << 20), (2000, 1 << 20)], 4200);
    assert!(
        assert_catches("modular", Range::of_bits(31), sparse.into_iter())
            .contains("order 2,000, modulo the prime 2,147,483,647")
    );
}

#[test]
fn modular_finds_a_matrix_whose_first_entry_is_hidden() {
    const PRIME: u64 = (1 << 61) - 1;
    let range = Range::up_to(PRIME - 1);
    for (size, rule) in [(8, "the values follow a linear recurrence of order 56,"), (60, "values that are 59 apart")] {
        let matrix: Vec<u64> = sound_in(range, 1).take(size * size).collect();
        let dot = |row: &[u64], vector: &[u64]| {
            row.iter().zip(vector).fold(0, |sum, (&a, &b)| (sum + u128::from(a) * u128::from(b)) % u128::from(PRIME))
                as u64
        };
        let step = |vector: &Vec<u64>| Some(matrix.chunks(size).map(|row| dot(row, vector)).collect());
        let vectors = core::iter::successors(Some(sound_in(range, 2).take(size).collect()), step);
        let note = assert_catches("modular", range, vectors.flat_map(|vector| vector[1..].to_vec()).take(10_000));
        assert!(note.contains(rule), "{note}");
    }
}
