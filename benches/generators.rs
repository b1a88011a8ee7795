//! Each built-in generator filling blocks, beside its counterpart from the `rand` family doing the same.

use std::hint::black_box;
use std::time::Duration;

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, Throughput, criterion_group, criterion_main};
use rand_core::{Rng, SeedableRng};
use rngbattery::Source;

const BLOCK: usize = 4096;
const BLOCKS: usize = 16;
const SEED: u64 = 12345;

const GENERATORS: [&str; 24] = [
    "park-miller",
    "lcg",
    "lcg:a=127,c=52711,m=87803",
    "lcg:a=1070922063159934167,m=2^61-1",
    "randu",
    "drand48",
    "xorshift32",
    "xorshift64",
    "xorshift128",
    "mt19937",
    "mt19937-64",
    "pcg32",
    "middle-square",
    "middle-product",
    "additive",
    "countdown",
    "splitmix64",
    "xoroshiro128plus",
    "xoshiro256starstar",
    "sfc64",
    "mrg32k3a",
    "philox4x32",
    "chacha20",
    "os",
];

type Group<'c> = BenchmarkGroup<'c, WallTime>;

fn peer<R: SeedableRng, W: Copy + Default>(group: &mut Group, name: &str, next: impl Fn(&mut R) -> W) {
    let (mut rng, mut block) = (R::seed_from_u64(SEED), vec![W::default(); BLOCK]);
    group.bench_function(name, |bencher| {
        bencher.iter(|| {
            for _ in 0..BLOCKS {
                block.fill_with(|| next(&mut rng));
                black_box(&mut block);
            }
        })
    });
}

fn counterpart(group: &mut Group, spec: &str) {
    match spec {
        "xorshift128" => peer(group, "rand_xorshift", rand_xorshift::XorShiftRng::next_u32),
        "mt19937" => peer(group, "rand_mt", rand_mt::Mt::next_u32),
        "mt19937-64" => peer(group, "rand_mt", rand_mt::Mt64::next_u64),
        "pcg32" => peer(group, "rand_pcg", rand_pcg::Pcg32::next_u32),
        "splitmix64" => peer(group, "rand_xoshiro", rand_xoshiro::SplitMix64::next_u64),
        "xoroshiro128plus" => peer(group, "rand_xoshiro", rand_xoshiro::Xoroshiro128Plus::next_u64),
        "xoshiro256starstar" => peer(group, "rand_xoshiro", rand_xoshiro::Xoshiro256StarStar::next_u64),
        "chacha20" => peer(group, "rand_chacha", rand_chacha::ChaCha20Rng::next_u32),
        _ => {}
    }
}

fn generators(criterion: &mut Criterion) {
    let values = (BLOCKS * BLOCK) as u64;
    for spec in GENERATORS {
        let mut group = criterion.benchmark_group(spec);
        group.throughput(Throughput::Elements(values));
        let mut source = Source::generator(spec, None).expect("the specs above are valid");
        group.bench_function("rngbattery", |bencher| bencher.iter(|| source.discard(values)));
        counterpart(&mut group, spec);
        group.finish();
    }
}

/// A block takes microseconds, so a short measurement is enough.
fn brief() -> Criterion {
    let (warm_up, measurement) = (Duration::from_millis(100), Duration::from_millis(400));
    Criterion::default().warm_up_time(warm_up).measurement_time(measurement).sample_size(30).nresamples(2000)
}

criterion_group! {
    name = benches;
    config = brief();
    targets = generators
}
criterion_main!(benches);
