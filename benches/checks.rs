//! The cost of every registered test, on 32-bit words from a fast generator.

use std::process::Command;
use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use rngbattery::{Battery, Run, Source};

const VALUES: u64 = 1 << 24;

/// The names come from the binary, so that no test can be left out.
fn test_names() -> Vec<String> {
    let listing =
        Command::new(env!("CARGO_BIN_EXE_rngbattery")).args(["list", "tests"]).output().expect("the binary runs");
    let listing = String::from_utf8_lossy(&listing.stdout);
    listing
        .lines()
        .filter_map(|line| line.split(' ').next())
        .filter(|name| !name.is_empty())
        .map(String::from)
        .collect()
}

fn checks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("checks");
    group
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    for name in test_names() {
        let battery = Battery::from_tests([&name]).expect("a listed test exists");
        let run = || {
            let source = Source::generator("pcg32", None).expect("pcg32 exists");
            Run::new(&battery).count(VALUES).threads(1).test(source).expect("a generator cannot fail")
        };
        // Some tests want less than they are offered.
        let used = run().results().iter().map(|result| result.values()).max().unwrap_or(0);
        group.throughput(Throughput::Elements(used.max(1))).bench_function(&name, |bencher| bencher.iter(run));
    }
}

criterion_group!(benches, checks);
criterion_main!(benches);
