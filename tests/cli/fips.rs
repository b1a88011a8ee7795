//! `--battery fips`. The counts are those of `rngtest` 5, from Debian's rng-tools5, on the bytes that are made here.

use rand_core::{Rng, SeedableRng};

use crate::support::piped;

/// 400 blocks and a little more. The faults are slight, so that many blocks are near a bound.
fn stream(fault: &str) -> Vec<u8> {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut bytes = Vec::new();
    for index in 0..4 + 2500 * 400 + 100 {
        let word = rng.next_u64();
        let (byte, coin, bit) = (word as u8, (word >> 8) as u16, 1 << (word >> 24 & 7));
        bytes.push(match fault {
            "ones" if coin < 16_384 => byte | bit,
            "zeros" if coin < 14_000 => byte & !bit,
            "sticky" if coin < 7000 => byte & !1 | byte >> 1 & 1,
            "stall" if index % 7001 < 3 => 255,
            "twice" if index % 17_500 < 4 && index >= 4 => bytes[index - 4],
            _ => byte,
        });
    }
    bytes
}

#[test]
fn the_counts_are_rngtest_s_and_the_verdict_allows_for_chance() {
    // Failures in all, then monobit, poker, runs, long run and continuous run.
    let cases = [
        ("none", [2, 0, 1, 1, 0, 0], "pass"),
        ("ones", [287, 286, 44, 16, 0, 0], "fail"),
        ("zeros", [179, 178, 19, 5, 0, 0], "fail"),
        ("sticky", [18, 0, 16, 5, 0, 0], "fail"),
        ("stall", [71, 0, 1, 1, 69, 0], "fail"),
        ("twice", [58, 0, 1, 1, 0, 57], "fail"),
    ];
    for (fault, failures, verdict) in cases {
        for format in ["", "--format u8"] {
            let report = piped(&format!("run --battery fips --json - {format}"), stream(fault)).json();
            let details = report["results"].as_array().unwrap().iter().map(|result| &result["details"]);
            assert!(details.clone().all(|details| details["blocks"] == 400));
            assert_eq!(details.map(|details| details["failures"].clone()).collect::<Vec<_>>(), failures, "{fault}");
            assert_eq!(report["verdict"], verdict, "{fault}");
        }
    }
}

#[test]
fn the_report_sets_the_counts_against_chance() {
    let words =
        |fault| piped("run --battery fips", stream(fault)).stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    let sound = words("none");
    assert!(sound.contains("successes 398, failures 2; monobit 0; poker 1; runs 1; long run 0;"), "{sound}");
    assert!(sound.contains("is within chance") && words("stall").contains("is far more than chance"));
}

#[test]
fn less_than_a_block_is_inconclusive() {
    let ran = piped("run --battery fips --json -", &stream("none")[..2500]).exits(3);
    assert_eq!(ran.json()["results"][0]["needs"], 626);
}
