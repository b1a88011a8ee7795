//! `--view` on a whole source, and `run FILE`.

use crate::support::{piped, rngbattery, with_args};

fn integers(command: &str) -> Vec<u64> {
    rngbattery(&format!("gen --format int {command}")).exits(0).stdout.lines().map(|x| x.parse().unwrap()).collect()
}

#[test]
fn a_view_takes_the_bits_of_the_values_themselves() {
    for generator in ["pcg32", "sfc64", "park-miller", "lcg:a=127,c=52711,m=87803"] {
        let whole = integers(&format!("--gen {generator} --count 9000"));
        let viewed = |view: &str, count: u64| integers(&format!("--gen {generator} --view {view} --count {count}"));
        assert!(viewed("low8", 9000).into_iter().eq(whole.iter().map(|x| x & 255)), "{generator}");
        assert!(viewed("every3+bit2", 3000).into_iter().eq(whole.iter().step_by(3).map(|x| x >> 2 & 1)));
        assert!(viewed("low4+pack8", 4500).into_iter().eq(whole.chunks(2).map(|x| (x[0] & 15) << 4 | x[1] & 15)));
    }
}

#[test]
fn a_battery_sees_only_the_view_and_the_report_says_so() {
    let run = |view: &str| rngbattery(&format!("run --gen lcg:a=69069,c=1,m=2^32 --count 2^14 --view {view} --json -"));
    let low = run("low8").exits(1).json();
    assert_eq!((&low["source"]["format"], &low["source"]["high"]), (&"view low8".into(), &"255".into()));
    run("high4").exits(0);
    rngbattery("run --gen pcg32 --view low40").refuses(&["needs values of 40 bits"]);
}

#[test]
fn a_view_of_a_sound_source_passes_whatever_its_range() {
    let words = integers("--gen pcg32 --count 40000");
    for (low, span, view) in [(1, 6, "low2"), (-5, 11, "bit0"), (1, 45, "high3"), (0, 1000, "every2+low4")] {
        let text: String = words.iter().map(|word| format!("{}\n", low + ((word * span) >> 32) as i64)).collect();
        piped(&format!("run --battery quick --view {view}"), text).exits(0);
    }
}

#[test]
fn counts_are_of_the_view_and_limits_are_of_the_input() {
    let size = |flags: &str| {
        let report = rngbattery(&format!("run --gen pcg32 --test ks {flags} --json -")).json();
        (report["values"].as_u64().unwrap(), report["bytes"].as_u64().unwrap())
    };
    assert_eq!(size("--view every4 --count 1000"), (1000, 16_000));
    assert_eq!(size("--view pack8 --limit 4KiB"), (4096, 4096));
    assert!(size("--view every2^24 --time 0.1").0 < 1000);
}

#[test]
fn a_file_needs_no_flag() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, rngbattery("gen --gen pcg32 --count 5000").bytes).unwrap();
    let path = file.path().to_str().unwrap();
    assert_eq!(with_args(&["run", path, "--json", "-"], []).exits(0).json()["values"], 5000);
    with_args(&["run", path, "--gen", "pcg32"], []).refuses(&["cannot be used with"]);
}
