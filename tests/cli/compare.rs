use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::{Ran, rngbattery, with_args};

const SMALL: &str = "--test serial:dims=3 --test moments --count 2^16";

/// The words of `args`, and then `last` as one argument whatever it holds.
fn ending_in(args: &str, last: impl AsRef<Path>) -> Ran {
    with_args(&Vec::from_iter(args.split_whitespace().chain(last.as_ref().to_str())), [])
}

fn without_speeds(mut report: Value) -> Value {
    for generator in report["generators"].as_array_mut().unwrap() {
        assert!(generator["values_per_second"].take().as_f64().unwrap() > 0.0);
    }
    report
}

#[test]
fn a_flawed_generator_is_told_from_a_sound_one() {
    let command = format!("compare --gen pcg32 --gen xorshift32:a=1,b=21,c=20 --seeds 1..6 {SMALL}");
    let report = rngbattery(&format!("{command} --json -")).exits(1).json();
    let [sound, flawed] = [0, 1].map(|index| &report["generators"][index]);
    assert_eq!((&sound["verdict"], &sound["runs"]), (&json!("pass"), &json!(6)));
    assert_eq!((&flawed["verdict"], &flawed["failed_seeds"]), (&json!("fail"), &json!(["1..6"])));
    assert_eq!(report["differences"]["more_than_chance"], true);

    let table = rngbattery(&format!("{command} --gen sfc64 --gen chacha20 --gen os")).exits(1).stdout;
    assert!(table.contains("100%") && table.lines().all(|line| line.chars().count() <= 80), "{table}");
    let rows = rngbattery(&format!("{command} --csv -")).exits(1).stdout;
    assert!(rows.contains("\"xorshift32:a=1,b=21,c=20\",result,serial,serial dims=3,fail,6,6,1.0,"), "{rows}");
    let page = rngbattery(&format!("{command} --html -")).exits(1).stdout;
    assert_eq!(page.matches("<svg").count(), 4);
    let first_row = page.lines().find(|line| line.starts_with("<tr><th>")).unwrap();
    assert!(first_row.contains("<td class=\"good\">0%") && first_row.contains("<td class=\"bad\">100%"), "{first_row}");
}

#[test]
fn sound_generators_differ_only_by_chance_and_show_their_metrics() {
    let report = rngbattery("compare --gen pcg32 --gen sfc64 --seeds 1..8 --test integral --count 2^20 --json -");
    let report = report.exits(0).json();
    assert_eq!(report["differences"]["more_than_chance"], false);
    let estimate = &report["generators"][0]["metrics"][0];
    let figure = |name: &str| estimate[name].as_f64().unwrap();
    assert!((figure("exact") - 20.0 / 3.0).abs() < 1e-6, "{estimate}");
    assert!((figure("mean") - figure("exact")).abs() < 2.0 * figure("standard_deviation"), "{estimate}");
}

#[test]
fn a_test_that_runs_only_on_lucky_seeds_accuses_nobody() {
    let command = "compare --gen chacha20 --seeds 1..300 --count 130 --test gap:kind=digits --json -";
    let report = rngbattery(&format!("{command} --test moments")).exits(0).json();
    let results = report["generators"][0]["results"].as_array().unwrap();
    let gap = results.iter().find(|result| result["test"] == "gap").unwrap();
    assert!((10..150).contains(&gap["runs"].as_u64().unwrap()), "{report:#}");
    // Alone, it leaves the other seeds with no result at all.
    assert_eq!(rngbattery(command).exits(3).json()["generators"][0]["results"][0]["status"], "pass");
}

#[test]
fn each_failing_generator_has_its_cause_and_severity() {
    let command = "compare --gen randu --gen mt19937 --gen pcg32 --seeds 1..2 --battery quick --out";
    let folder = tempfile::tempdir().unwrap();
    let table = ending_in(command, &folder).exits(1).stdout;
    assert!(table.contains("* randu (serious): ") && table.contains("19937"), "{table}");
    let report = ending_in("merge --json -", &folder).json();
    let [randu, twister, sound] = [0, 1, 2].map(|index| &report["generators"][index]);
    assert_eq!((&randu["severity"], &randu["causes"][0]["failed"]), (&json!("serious"), &json!(2)));
    assert!(twister["causes"][0]["flaw"] == "linear" && twister["severity"] != "serious", "{twister:#}");
    assert_eq!((&sound["severity"], &sound["causes"]), (&Value::Null, &json!([])));
    for format in ["csv", "html"] {
        let text = ending_in(&format!("merge --{format} -"), &folder).stdout;
        assert!(text.contains("serious") && text.contains("degree 19937"), "{text}");
    }
}

#[test]
fn files_of_the_first_release_merge_though_they_have_no_causes() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/campaign");
    let generator = &ending_in("merge --json -", folder).exits(1).json()["generators"][0];
    assert_eq!((&generator["causes"][0]["failed"], &generator["severity"]), (&json!(3), &json!("unknown")));
}

#[test]
fn interleaved_seeds_do_not_overlap() {
    let tests = "--test moments --count 4096 --interleave 4 --json -";
    let compared = rngbattery(&format!("compare --gen chacha20 --seeds 3 {tests}")).json();
    let alone = rngbattery(&format!("run --gen chacha20 --seed 12 {tests}")).json();
    let difference = compared["generators"][0]["results"][0]["log10_p"].as_f64().unwrap()
        - alone["results"][0]["log10_tail"].as_f64().unwrap();
    assert!(difference.abs() < 1e-9, "{compared}{alone}");
}

#[test]
fn merged_shards_give_the_report_of_a_single_run() {
    let folder = tempfile::tempdir().unwrap();
    let command = format!("compare --gen sfc64 --gen lcg:a=5,c=7,m=128 --seeds 1..7 {SMALL} --json -");
    for shard in [3, 1, 2] {
        ending_in(&format!("{command} --shard {shard}/3 --out"), &folder).exits(1);
    }
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 14);
    let merged = ending_in("merge --json -", &folder).exits(1).json();
    assert_eq!(ending_in(&format!("{command} --out"), &folder).json(), merged, "a finished campaign runs nothing");
    assert_eq!(without_speeds(rngbattery(&format!("{command} --threads 1")).json()), without_speeds(merged));
}

#[test]
fn missing_and_damaged_pieces_are_named_and_run_again() {
    let folder = tempfile::tempdir().unwrap();
    let command = format!("compare --gen pcg32 --seeds 1..5 {SMALL} --json - --out");
    let whole = ending_in(&command, &folder).exits(0).json();
    let piece = |seed| folder.path().join(format!("pcg32.seed-{seed}.json"));
    fs::remove_file(piece(5)).unwrap();
    fs::write(piece(2), &fs::read(piece(2)).unwrap()[..100]).unwrap();
    fs::write(piece(3), fs::read_to_string(piece(3)).unwrap().replace("65536,", "65537,")).unwrap();

    let text = ending_in("merge", &folder).exits(3).stdout;
    for words in ["seed 5, missing", "seed-2.json: it is cut short", "seed-3.json: its checksum"] {
        assert!(text.contains(words), "{text}");
    }
    assert_eq!(without_speeds(ending_in(&command, &folder).exits(0).json()), without_speeds(whole));
}

#[test]
fn batteries_are_not_mixed() {
    let [ours, theirs] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let other = "compare --gen pcg32 --seeds 2 --test moments --count 2^16 --out";
    ending_in(&format!("compare --gen pcg32 --seeds 1 {SMALL} --out"), &ours).exits(0);
    ending_in(other, &ours).refuses(&["different batteries"]);
    ending_in(other, &theirs).exits(0);
    fs::copy(theirs.path().join("pcg32.seed-2.json"), ours.path().join("copy.json")).unwrap();
    ending_in("merge", &ours).refuses(&["different batteries", "copy.json"]);
}

#[test]
fn what_cannot_work_is_refused_at_the_start() {
    rngbattery("compare --gen xorshift32 --seeds 0..9").refuses(&["cannot be 0"]);
    rngbattery("compare --gen pcg32 --gen pcg32 --seeds 1").refuses(&["twice"]);
    rngbattery("compare --gen pcg32 --seeds 1..9 --shard 0/2").refuses(&["from 1 to N"]);
    rngbattery("compare --gen pcg32 --seeds 1..9 --battery deep").refuses(&["--count"]);
    rngbattery("compare --exec no-such-generator-{seed} --seeds 1..9").refuses(&["cannot start"]);
    ending_in("merge", tempfile::tempdir().unwrap()).refuses(&["no sound result files"]);
}

#[test]
fn a_run_writes_csv_and_junit_with_users_text_made_safe() {
    let command = "run --gen countdown --test serial:label==<1+1> --test moments --count 2^16";
    let rows = rngbattery(&format!("{command} --csv -")).exits(1).stdout;
    assert!(rows.starts_with("test,label,status,") && rows.contains("\nserial,'=<1+1>,fail,"), "{rows}");
    let xml = rngbattery(&format!("{command} --junit -")).exits(1).stdout;
    assert!(xml.contains(r#"name="=&lt;1+1&gt;"><failure "#), "{xml}");
    let unproven = rngbattery("run --gen pcg32 --test serial --count 2 --junit -").exits(3).stdout;
    assert!(unproven.contains(r#"errors="1""#), "{unproven}");
}

#[cfg(unix)]
mod outside_programs {
    use std::process::{Command, Stdio};
    use std::time::Duration;

    use super::*;
    use crate::support::BINARY;

    #[test]
    fn a_program_gives_the_results_of_the_same_built_in_generator() {
        let program = format!("'{BINARY}' gen --gen sfc64 --seed {{seed}}");
        let command = format!("compare --gen sfc64 --seeds 1..3 {SMALL} --format u64 --json - --exec");
        let report = ending_in(&command, program).exits(0).json();
        assert_eq!(report["generators"][0]["results"], report["generators"][1]["results"]);
    }

    #[test]
    fn a_crash_or_a_stall_is_reported_for_its_seed() {
        let values = "\"$0\" gen --gen pcg32 --seed {seed}";
        let script = format!(
            "case {{seed}} in 2) {values} --count 60000; echo oops >&2; exit 7;; 3) sleep 500;; *) {values};; esac"
        );
        let command = format!("compare --seeds 1..4 {SMALL} --format u32 --timeout 3s --json - --exec");
        let report = ending_in(&command, format!("sh -c '{script}' '{BINARY}'")).exits(3).json();
        let generator = &report["generators"][0];
        assert_eq!((&generator["passed"], &generator["verdict"]), (&json!(2), &json!("inconclusive")));
        for (index, seed, words) in [(0, "2", "7): oops"), (1, "3", "stalled")] {
            let problem = &generator["problems"][index];
            assert!(problem["seeds"] == json!([seed]) && problem["message"].to_string().contains(words), "{problem}");
        }
    }

    #[test]
    fn there_is_no_shell() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("written");
        ending_in(&format!("compare --seeds 1 {SMALL} --exec"), format!("true {{seed}} > {}", file.display())).exits(3);
        assert!(!file.exists());
    }

    #[test]
    fn a_killed_campaign_keeps_its_finished_runs() {
        let folder = tempfile::tempdir().unwrap();
        let command = format!("compare --gen pcg32 --seeds 1..100000 {SMALL} --out");
        let mut campaign = Command::new(BINARY);
        let mut campaign = campaign.args(command.split(' ')).arg(folder.path()).stdout(Stdio::null()).spawn().unwrap();
        while fs::read_dir(&folder).unwrap().count() < 20 && campaign.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        campaign.kill().unwrap();
        campaign.wait().unwrap();
        let report = ending_in("merge --json -", &folder).exits(3).json();
        let problems = report["generators"][0]["problems"].as_array().unwrap();
        assert_eq!(Vec::from_iter(problems.iter().map(|problem| &problem["kind"])), ["missing"]);
    }
}
