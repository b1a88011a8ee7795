//! The promise that what a release wrote still opens whole, and that its flags, exit codes and fields still exist.
//!
//! Releases made the files in `tests/released`. Add to them for a later one, but never change them.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::support::{rngbattery, with_args};

fn files_in(folder: &str) -> Vec<PathBuf> {
    fs::read_dir(format!("tests/released/{folder}")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn read_json(path: impl AsRef<std::path::Path>) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

/// The place of the first field of `old` that `new` lacks, or has with another type.
fn lost_field(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(key, old)| match new.get(key) {
            Some(new) => lost_field(old, new).map(|place| format!(".{key}{place}")),
            None => Some(format!(".{key}")),
        }),
        (Value::Array(old), Value::Array(new)) => old.iter().find_map(|old| {
            let losses: Option<Vec<String>> = new.iter().map(|new| lost_field(old, new)).collect();
            losses.map(|losses| format!("[]{}", losses.concat()))
        }),
        (Value::Null, _) => None,
        _ => (std::mem::discriminant(old) != std::mem::discriminant(new)).then(String::new),
    }
}

#[test]
fn every_json_field_and_exit_code_is_kept() {
    let reports = files_in("reports");
    assert_eq!(reports.len(), 11);
    for old in reports.into_iter().map(read_json) {
        let command = old["command"].as_str().unwrap();
        let new = rngbattery(&format!("{command} --json -")).exits(old["exit"].as_i64().unwrap() as i32).json();
        assert_eq!(lost_field(&old["report"], &new), None, "{command}");
    }
}

#[test]
fn every_flag_is_kept() {
    for line in fs::read_to_string("tests/released/flags.txt").unwrap().lines() {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = rngbattery(&format!("{command} --help")).exits(0).stdout;
        let headings = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
        let offered: Vec<&str> = headings.flat_map(|line| line.split([' ', ',']).take(3)).collect();
        for flag in flags.split(' ') {
            assert!(offered.contains(&flag), "{command} has lost {flag}");
        }
    }
}

#[test]
fn a_vector_file_still_verifies() {
    let ran = rngbattery("verify tests/released/vector.yaml --gen pcg32 --seed 7 --interleave 2").exits(0);
    assert!(ran.stdout.contains("all 12 values match"), "{}", ran.stdout);
    rngbattery("verify tests/released/vector.yaml").exits(0);
}

#[test]
fn battery_files_keep_all_their_results() {
    let released = [
        ("apps", 7),
        ("deep", 88),
        ("diehard", 79),
        ("full", 101),
        ("nist", 188),
        ("own", 19),
        ("quick", 54),
        ("standard", 84),
        ("textbook", 16),
    ];
    let with_later_keys = [("deep", 137), ("full", 160), ("quick", 83), ("standard", 135)];
    let in_folder = |folder| move |(name, results)| (format!("{folder}/{name}"), results);
    let later = with_later_keys.map(in_folder("batteries-660fd4f"));
    for (name, results) in released.map(in_folder("batteries")).into_iter().chain(later) {
        let command = format!("run --gen pcg32 --count 16 --battery tests/released/{name}.yaml --json -");
        let found = rngbattery(&command).json()["results"].as_array().unwrap().len();
        assert!(found >= results, "{name} has {found} results, and had {results}");
    }
}

#[test]
fn result_files_merge_with_all_that_they_hold() {
    let ran = rngbattery("merge tests/released/campaign --json -").exits(1);
    assert_eq!(ran.stderr, "");
    let (old, new) = (read_json("tests/released/reports/merge.json"), ran.json());
    for index in 0..2 {
        let (old, new) = (&old["report"]["generators"][index], &new["generators"][index]);
        for field in ["name", "verdict", "seeds", "runs", "failed_seeds", "problems", "values_per_second"] {
            assert_eq!(old[field], new[field], "{field}");
        }
        for (list, field) in [("results", "label"), ("results", "runs"), ("metrics", "mean")] {
            let column = |of: &Value| Vec::from_iter(of[list].as_array().unwrap().iter().map(|row| row[field].clone()));
            assert_eq!(column(old), column(new), "{list}");
        }
    }
}

#[test]
fn a_campaign_resumes_from_its_result_files() {
    let folder = tempfile::tempdir().unwrap();
    let copy = |path: &PathBuf| folder.path().join(path.file_name().unwrap());
    for path in files_in("campaign") {
        fs::copy(&path, copy(&path)).unwrap();
    }
    let command =
        "compare --gen xorshift32 --seeds 1..4 --test ks --test linear-complexity --test integral --count 2^17";
    let words: Vec<&str> =
        command.split(' ').chain(["--json", "-", "--out", folder.path().to_str().unwrap()]).collect();
    assert_eq!(with_args(&words, []).exits(1).json()["generators"][0]["runs"], 4);
    for path in files_in("campaign") {
        assert_eq!(read_json(copy(&path)), read_json(&path), "{} was run again", path.display());
    }
}

fn unpacked_state(name: &str, folder: &tempfile::TempDir) -> String {
    let path = folder.path().join("saved.state");
    let mut packed =
        flate2::read::GzDecoder::new(fs::File::open(format!("tests/released/state/{name}.state.gz")).unwrap());
    std::io::copy(&mut packed, &mut fs::File::create(&path).unwrap()).unwrap();
    path.to_str().unwrap().into()
}

#[test]
fn a_state_from_before_a_battery_gained_tests_carries_on_without_them() {
    let folder = tempfile::tempdir().unwrap();
    let (path, run) = (unpacked_state("quick-6d62a53", &folder), "run --gen pcg32 --battery quick --json -");
    for count in [3000, 9000] {
        let resumed = rngbattery(&format!("{run} --count {count} --state {path}")).exits(0);
        assert!(
            resumed.stderr.contains("gained 'linear-complexity bits=drawn', 'coarse-lattice' and 'modular'"),
            "{}",
            resumed.stderr
        );
        let statistics = |report: Value| -> Vec<(Value, Value)> {
            let is_old =
                |result: &&Value| result["label"] != "modular" && result["label"] != "linear-complexity bits=drawn";
            let old = report["results"].as_array().unwrap().iter().filter(is_old);
            old.map(|result| (result["label"].clone(), result["log10_p"].clone())).collect()
        };
        assert_eq!(statistics(resumed.json()), statistics(rngbattery(&format!("{run} --count {count}")).json()));
    }
}

/// Between them, the states have every test that can be saved, in the middle of a block.
#[test]
fn a_state_file_resumes_and_merges() {
    ["every-test", "searches"].into_iter().for_each(assert_resumes_and_merges);
}

fn assert_resumes_and_merges(name: &str) {
    let folder = tempfile::tempdir().unwrap();
    let path = unpacked_state(name, &folder);
    let run = |count: u32, flags: &str| {
        rngbattery(&format!(
            "run --gen pcg32 --battery tests/released/state/{name}.yaml --count {count} {flags} --json -"
        ))
        .json()
    };
    assert_eq!(rngbattery(&format!("merge {path} --json -")).exits(0).json()["results"], run(6007, "")["results"]);
    let resumed = run(700_000, &format!("--state {path}"));
    assert_eq!((&resumed["resumed_at"], &resumed["results"]), (&6007.into(), &run(700_000, "")["results"]));
}
