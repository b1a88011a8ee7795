use crate::support::rngbattery;

fn printed(args: &str) -> Vec<u64> {
    let ran = rngbattery(&format!("gen --format int {args}")).exits(0);
    ran.stdout.lines().map(|line| line.parse().unwrap()).collect()
}

#[test]
fn the_first_output_follows_the_seed_which_defaults_to_12345() {
    assert_eq!(printed("--gen park-miller --count 3"), [207482415, 1790989824, 2035175616]);
    assert_eq!(printed("--gen lcg:a=4,c=7,m=9 --seed 8 --count 3"), [3, 1, 2]);
}

#[test]
fn impossible_seeds_and_parameters_are_refused() {
    rngbattery("gen --gen xorshift32 --seed 0 --count 1").refuses(&["xorshift32", "cannot be 0"]);
    rngbattery("gen --gen lcg:a=5,m=2^65 --count 1").refuses(&["m: ", "2^64"]);
    rngbattery("gen --gen xorshift33 --count 1").refuses(&["did you mean 'xorshift32'"]);
}

#[test]
fn interleaving_takes_a_value_from_each_seed_in_turn() {
    let woven = printed("--gen park-miller --seed 1 --interleave 3 --count 4");
    assert_eq!(woven, [16807, 2 * 16807, 3 * 16807, 16807 * 16807]);
}

#[test]
fn interleaving_exposes_park_miller_and_passes_chacha20() {
    rngbattery("run --battery quick --gen park-miller --seed 1 --interleave 4").exits(1);
    rngbattery("run --battery quick --gen chacha20 --seed 1 --interleave 4").exits(0);
}

#[test]
fn a_seed_among_the_parameters_is_pointed_to_its_flag() {
    rngbattery("run --gen lcg:a=5,c=7,m=128,seed=27").refuses(&["lcg", "give it with --seed"]);
}
