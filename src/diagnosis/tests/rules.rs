//! A rule is told with how far it reaches, and with the harm that was measured.

use super::*;
use crate::diagnosis::Severity;
use crate::notation::amount::grouped;

const WORDS: Range = Range::of_bits(32);

/// The top 32 bits of a congruential generator with this many bits, and a random multiplier.
fn congruential(bits: u32, seed: u64) -> impl Iterator<Item = u64> {
    let mut dice = Dice::new(seed);
    let multiplier = (u128::from(dice.below(1 << 64)) << 64 | u128::from(dice.below(1 << 64))) & !7 | 5;
    let states =
        std::iter::successors(Some(u128::from(seed)), move |x| Some(x.wrapping_mul(multiplier).wrapping_add(1)));
    states.skip(4).map(move |state| u64::from((state >> (bits - 32)) as u32))
}

fn twister(seed: u64, count: usize) -> Vec<u64> {
    let mut twister = rand_mt::Mt::new(seed as u32);
    (0..count).map(|_| twister.next_u32().into()).collect()
}

#[test]
fn a_sparse_rule_is_serious_however_little_was_read() {
    let lags = prop::sample::select(vec![(24, 55), (103, 250), (168, 521), (273, 607), (418, 1279)]);
    for_any((lags, 0usize..3, any::<u64>()), |((short, long), operation, seed)| {
        let mut values = Dice::new(seed).values(WORDS, VALUES);
        for at in long..VALUES {
            let (a, b) = (values[at - long], values[at - short]);
            values[at] = [a ^ b, a + b, a.wrapping_sub(b)][operation] & WORDS.max_offset();
        }
        let causes = causes_under("deep", WORDS, values);
        assert_sole(&causes, &[Flaw::Linear, Flaw::Recurrence], &[&format!("x[n-{long}]"), &format!("x[n-{short}]")]);
        assert_eq!(causes[0].severity, Severity::Serious);
    });
}

#[test]
fn a_multiplier_at_a_long_lag_is_told_with_its_constants() {
    for_any((1000u64..1 << 30, 20usize..5000, any::<u64>()), |(multiplier, lag, seed)| {
        let (mut values, mut carry) = (Dice::new(seed).values(WORDS, VALUES), 1);
        for at in lag..VALUES {
            let product = multiplier * values[at - lag] + carry;
            (values[at], carry) = (product & WORDS.max_offset(), product >> 32);
        }
        assert_told(WORDS, values, &[Flaw::Recurrence], &[&format!("x[n] = {multiplier}*x[n-{lag}]")]);
    });
}

#[test]
fn a_recurrence_modulo_a_prime_is_told_from_the_fewest_values_that_fail() {
    const PRIME: u64 = (1 << 31) - 1;
    let range = Range::up_to(PRIME - 1);
    let mut values = Dice::new(1).values(range, 4200);
    (1597..4200)
        .for_each(|at| values[at] = (values[at - 1] + values[at - 533] + values[at - 1597]) * 1_073_741_362 % PRIME);
    assert_sole(&causes_under("quick", range, values), &[Flaw::Recurrence], &["order 1,597, modulo the prime"]);
}

#[test]
fn one_linear_step_among_sound_bits_is_told_with_its_bits() {
    for_any((1u32..32, 1usize..5, 5usize..13, any::<u64>()), |(bit, near, far, seed)| {
        let mut values = Dice::new(seed).values(WORDS, VALUES);
        for at in far..VALUES {
            values[at] = values[at] & !1 | (values[at - near] >> bit ^ values[at - far] >> 31) & 1;
        }
        assert_told(WORDS, values, &[Flaw::Linear], &[&format!("bit {bit} of x[n-{near}] xor bit 31 of x[n-{far}]")]);
    });
}

#[test]
fn a_rule_that_nothing_else_sees_is_slight_only_after_enough_data() {
    let wide: Vec<u64> = congruential(128, 7).take(1 << 20).collect();
    for (values, flaw) in [(twister(3, 1 << 20), Flaw::Linear), (wide, Flaw::Lattice)] {
        for (battery, severity) in [("quick", Severity::Slight), ("deep", Severity::Unknown)] {
            let causes = causes_under(battery, WORDS, values.clone());
            assert_sole(&causes, &[flaw], &[]);
            assert_eq!(causes[0].severity, severity, "{causes:#?}");
        }
    }
}

#[test]
fn a_rule_that_an_ordinary_statistic_feels_is_serious() {
    let causes = causes_under("quick", WORDS, congruential(32, 5).take(1 << 20).collect());
    assert_sole(&causes, &[Flaw::Lattice], &["planes"]);
    assert!(causes[0].severity == Severity::Serious && causes[0].harm.contains("expected"), "{causes:#?}");
}

#[test]
fn weak_seeding_is_told_apart_from_a_weak_generator() {
    for_any((32u32..65, 600usize..50_000, any::<bool>(), any::<u64>()), |(bits, seeded, stops, seed)| {
        let mut values = Dice::new(seed).values(WORDS, VALUES);
        values.splice(..seeded, congruential(bits, seed).take(seeded));
        let causes = causes_under(if stops { "deep" } else { "quick" }, WORDS, values);
        assert_sole(&causes, &[Flaw::Lattice], &[&format!("only the first {} values", grouped(seeded as u64))]);
    });
}

#[test]
fn a_rule_that_sets_in_later_is_found() {
    for_any((40u32..65, 20_000usize..120_000, any::<u64>()), |(bits, start, seed)| {
        let mut values = Dice::new(seed).values(WORDS, start);
        values.extend(congruential(bits, seed).take(VALUES - start));
        assert_told(WORDS, values, &[Flaw::Lattice], &[&format!("from sample {} on", grouped(start as u64))]);
    });
}

#[test]
fn multiples_of_an_irrational_number_only_count() {
    let multiples = (0..VALUES).map(|n| ((n as f64 * std::f64::consts::SQRT_2).fract() * 2f64.powi(53)) as u64);
    assert_told(Range::of_bits(53), multiples.collect(), &[Flaw::Lattice], &["only counts"]);
}

#[test]
fn a_fault_beside_a_rule_is_told_first() {
    let (mut dice, mut values) = (Dice::new(1), twister(1, VALUES));
    values.iter_mut().for_each(|value| *value |= u64::from(dice.chance(0.05)) << 13);
    let causes = causes_under("quick", WORDS, values);
    assert_eq!(causes.iter().map(|cause| cause.flaw).collect::<Vec<_>>(), [Flaw::BitBias, Flaw::Linear]);
}

#[test]
fn a_rule_of_three_or_four_terms_is_serious_and_told_whole() {
    let lags = prop::sample::select(vec![vec![7, 31, 97], vec![13, 40, 100], vec![13, 40, 71, 100]]);
    for_any((lags, any::<u64>()), |(lags, seed)| {
        for combine in [|a: u64, b: u64| a ^ b, |a, b| (a + b) & WORDS.max_offset()] {
            let mut values = Dice::new(seed).values(WORDS, VALUES);
            (100..VALUES).for_each(|at| values[at] = lags.iter().map(|lag| values[at - lag]).fold(0, combine));
            let terms: Vec<String> = lags.iter().map(|lag| format!("x[n-{lag}]")).collect();
            let terms: Vec<&str> = terms.iter().map(String::as_str).collect();
            let cause = assert_told(WORDS, values, &[Flaw::Linear, Flaw::Recurrence], &terms);
            assert!(cause.harm.contains(&format!("ties just {} values", lags.len() + 1)), "{cause:#?}");
        }
    });
}

#[test]
fn stuck_bits_of_a_rule_are_told_as_its_harm() {
    let values = congruential(32, 5).take(VALUES).map(|value| (value << 2 | 3) & WORDS.max_offset());
    let causes = causes_under("deep", WORDS, values.collect());
    assert!(causes[0].harm.contains("is always 1"), "{causes:#?}");
}

#[test]
fn a_sum_of_bytes_is_told_as_a_rule() {
    for_any((2usize..20, 30usize..64, any::<u64>()), |(near, far, seed)| {
        let (bytes, mut borrow) = (Range::of_bits(8), 0);
        let mut values = Dice::new(seed).values(bytes, VALUES);
        for at in far..VALUES {
            let difference = values[at - near].wrapping_sub(values[at - far] + borrow);
            (values[at], borrow) = (difference & 0xff, difference >> 63);
        }
        let cause = assert_told(bytes, values, &[Flaw::Recurrence], &[&format!("x[n] = x[n-{near}] - x[n-{far}]")]);
        assert!(cause.harm.contains("ties just 3 values"), "{cause:#?}");
    });
}

#[test]
fn a_rule_in_wide_values_is_claimed_only_for_the_bits_that_were_compared() {
    let wide = Range::of_bits(64);
    let mut sums = Dice::new(1).values(wide, VALUES);
    (97..VALUES).for_each(|at| sums[at] = sums[at - 33].wrapping_add(sums[at - 97]));
    let causes = causes_under("deep", wide, sums.into_iter().map(|sum| sum ^ sum >> 32).collect());
    assert_sole(&causes, &[Flaw::Recurrence], &["x[n-33] + x[n-97] holds in the top 32 bits"]);
}
