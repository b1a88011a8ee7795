use std::fs;

use rand_mt::{Mt, Mt64};

use crate::support::{piped, rngbattery, with_args};

/// From rand_mt, as someone else's implementation.
fn twister(count: usize) -> Vec<u32> {
    let mut twister = Mt::new(5489);
    (0..count).map(|_| twister.next_u32()).collect()
}

fn lines(values: &[u32]) -> String {
    values.iter().map(|value| format!("{value}\n")).collect()
}

#[test]
fn every_built_in_vector_matches() {
    let ran = rngbattery("verify").exits(0);
    assert!(ran.stdout.lines().filter(|line| line.starts_with("ok ")).count() >= 21, "{}", ran.stdout);
}

#[test]
fn another_implementation_is_checked_as_text_or_words() {
    let values = twister(12_000);
    piped("verify mt19937 --input -", lines(&values)).exits(0);
    piped("verify mt19937 --input -", Vec::from_iter(values.iter().flat_map(|word| word.to_le_bytes()))).exits(0);
    let swapped = Vec::from_iter(values.iter().flat_map(|word| word.to_be_bytes()));
    piped("verify mt19937 --input - --format u32be", swapped.clone()).exits(0);
    assert!(piped("verify mt19937 --input - --format u32", swapped).exits(1).stdout.contains("other order"));

    let mut wide = Mt64::new(5489);
    piped("verify mt19937-64 --input -", Vec::from_iter((0..10_000).flat_map(|_| wide.next_u64().to_le_bytes())))
        .exits(0);
}

#[test]
fn the_first_difference_is_found_even_between_the_known_answers() {
    let mut values = twister(10_000);
    values[624..].iter_mut().for_each(|value| *value ^= 1);
    let ran = piped("verify mt19937 --input -", lines(&values)).exits(1);
    assert!(ran.stdout.contains("value 625 (index 624 from 0)"), "{}", ran.stdout);
}

#[test]
fn a_short_stream_is_not_a_pass() {
    assert!(piped("verify mt19937 --input -", lines(&twister(9999))).exits(3).stdout.contains("9,999"));
    assert_ne!(piped("verify mt19937 --input -", "").code, 0);
}

#[test]
fn what_is_recorded_verifies_until_it_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.yaml");
    let name = path.to_str().unwrap();

    let recorded = rngbattery("record --gen park-miller --seed 1 --count 50").exits(0).stdout;
    fs::write(&path, &recorded).unwrap();
    with_args(&["verify", folder.path().to_str().unwrap()], []).exits(0);
    fs::write(&path, recorded.replace("282475249", "282475248")).unwrap();
    assert!(with_args(&["verify", name], []).exits(1).stdout.contains("282475248"));

    for (input, changed) in [("3\n-1\n70\n", "3\n-1\n71\n"), ("0.25\n0.125\n0.7\n", "0.25\n0.125\n0.71\n")] {
        fs::write(&path, piped("record --count 3", input).exits(0).stdout).unwrap();
        with_args(&["verify", name, "--input", "-"], input).exits(0);
        with_args(&["verify", name, "--input", "-"], changed).exits(1);
    }
    with_args(&["verify", name], []).refuses(&["names no generator"]);
}

#[test]
fn misuse_is_refused() {
    rngbattery("verify mt1993").refuses(&["did you mean 'mt19937'"]);
    rngbattery("verify --input -").refuses(&["one vector"]);
    rngbattery("verify mt19937 --format u32").refuses(&["--input"]);
    piped("record --count 5", "7\n8\n").refuses(&["ends after 2 values"]);
}
