//! The IID tests' false alarms, and flaws that only the shuffles can find.

use super::statistics::Statistic;
use super::*;
use crate::stats::discrete::binomial;
use crate::stats::fit;
use crate::testing::sound;

/// Uneven but independent.
fn skewed(width: u32, count: usize, seed: u64) -> Samples {
    let value = |word: u64| (word as u8).min((word >> 8) as u8) >> (8 - width);
    Samples { values: sound(seed).take(count).map(value).collect(), width }
}

fn failures(tests: &IidTests) -> Vec<Statistic> {
    tests
        .rankings
        .iter()
        .filter(|ranking| ranking.decision() == Decision::Fail)
        .map(|ranking| ranking.statistic)
        .collect()
}

#[test]
fn iid_samples_fail_as_seldom_as_the_standard_means_them_to() {
    const CAPTURES: u64 = 120;
    let run = |seed: u64| IidTests::run(&skewed(1 + seed as u32 % 5, 2000, seed), seed, &Stop::default());
    let rejected = (0..CAPTURES).filter(|&seed| all_pass([run(seed)].iter()) != Some(true)).count();
    assert!(binomial(rejected as u64, CAPTURES, 22.0 * LEVEL).upper.get() > 1e-3, "{rejected} were rejected");
}

#[test]
fn chi_square_p_values_are_uniform() {
    for width in [1, 3] {
        let (mut independence, mut stability) = ([0u64; 10], [0u64; 10]);
        let tenth = |fit: Option<ChiSquare>| (fit.unwrap().p.get() * 9.999) as usize;
        for symbols in (0..500).map(|seed| skewed(width, 6000, seed).symbols()) {
            independence[tenth(chi_square::independence(&symbols))] += 1;
            stability[tenth(chi_square::stability(&symbols))] += 1;
        }
        for counts in [independence, stability] {
            assert!(fit::uniform(&counts).significance.tail.get() > 1e-4, "{width}: {counts:?}");
        }
    }
}

#[test]
fn an_echo_that_no_count_shows_fails_after_all_the_shuffles() {
    let mut samples = skewed(4, 4000, 1);
    for position in (16..4000).step_by(23) {
        samples.values[position] = samples.values[position - 16];
    }
    let tests = IidTests::run(&samples, 1, &Stop::default());
    assert!(tests.of_counts().all(|decision| decision == Decision::Pass));
    assert_eq!(failures(&tests), [Statistic::Periodicity(16)]);
    assert_eq!(tests.rankings.iter().map(Ranking::shuffles).max(), Some(10_000));
}

#[test]
fn samples_that_compress_far_better_than_their_shuffles_fail_early() {
    let mut samples = skewed(8, 2000, 1);
    samples.values.extend_from_within(..1000);
    let compression = permutation::rank(&samples, 1, false, &Stop::default()).pop().unwrap();
    assert_eq!((compression.decision(), compression.shuffles()), (Decision::Fail, 100));
    assert_eq!(Decision::of(LongestRepeat::of(&samples.symbols()).p), Decision::Fail);
}

#[test]
fn the_seed_sets_the_shuffles_and_the_threads_do_not() {
    let rank = |threads: usize, seed: u64| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        format!("{:?}", pool.install(|| permutation::rank(&skewed(3, 3000, 1), seed, false, &Stop::default())))
    };
    assert_eq!(rank(1, 7), rank(3, 7));
    assert_ne!(rank(1, 7), rank(1, 8));
}

#[test]
fn an_interruption_leaves_the_question_open() {
    let stop = Stop::default();
    stop.finish();
    assert_eq!(all_pass([IidTests::run(&skewed(3, 3000, 1), 1, &stop)].iter()), None);
}
