//! `--memory` with `--interleave`.

use crate::support::rngbattery;

#[test]
fn interleaved_streams_count_towards_the_ceiling() {
    for command in ["run", "compare --seeds 1..2"] {
        rngbattery(&format!("{command} --gen mt19937 --interleave 65536 --memory 256MiB"))
            .refuses(&["65,536 interleaved streams need", "raise --memory"]);
    }
    let note = |streams: u32| {
        let flags = "--count 4096 --test rank:size=16384 --test ks --memory 150MiB --json -";
        rngbattery(&format!("run --gen mt19937 --interleave {streams} {flags}")).json()["results"][0]["note"].take()
    };
    assert!(!note(2).to_string().contains("--memory") && note(8192).to_string().contains("--memory"));
}
