//! The applications, as tests and through `simulate`.

use std::fs;

use serde_json::Value;

use crate::support::{Ran, piped, reference_data, rngbattery, with_args};

#[track_caller]
fn assert_near(actual: &Value, expected: f64, within: f64) {
    assert!((actual.as_f64().unwrap() - expected).abs() <= within, "{actual} is not within {within} of {expected}");
}

fn simulate(args: &str) -> Value {
    rngbattery(&format!("simulate {args} --json -")).exits(0).json()
}

fn on_cities(text: &[u8], args: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("cities.tsp");
    fs::write(&path, text).unwrap();
    with_args(
        &[&["simulate", "aco", "--gen", "pcg32", "--json", "-", "--tsp", path.to_str().unwrap()], args].concat(),
        [],
    )
}

#[test]
fn a_sound_generator_passes_and_each_application_reports_metrics() {
    let report = rngbattery("run --battery apps --gen chacha20 --json -").exits(0).json();
    assert_eq!(report["ending"], "satisfied");
    let results = report["results"].as_array().unwrap();
    assert!(results.iter().all(|result| result["status"] == "pass"));
    for (test, metric, exact) in [
        ("queue", "wait", 0.0709778),
        ("integral", "estimate", 20.0 / 3.0),
        ("aco", "best_length", 4948.0242),
        ("ising", "energy", -1.45306485),
        ("random-walk", "mean_squared_distance", 64.0),
    ] {
        let main = results.iter().find(|result| result["test"] == test && !result["details"].is_null()).unwrap();
        assert_near(&main["details"]["metrics"][metric]["exact"], exact, 1e-7);
        assert_near(&main["details"]["metrics"][metric]["value"], exact, f64::abs(exact) / 20.0);
    }
}

#[test]
fn degenerate_streams_fail_every_application() {
    let streams: [fn(u32) -> u32; 3] = [|_| 0, |_| u32::MAX, |index| index];
    for stream in streams {
        let bytes: Vec<u8> = (0..1 << 21).flat_map(|index| stream(index).to_le_bytes()).collect();
        let report = piped("run --battery apps --format u32 --bits 32 --json -", bytes).exits(1).json();
        for test in ["queue", "integral", "aco", "ising", "random-walk"] {
            let fails = |result: &Value| result["test"] == test && result["status"] == "fail";
            assert!(report["results"].as_array().unwrap().iter().any(fails), "{test} passed: {report:#}");
        }
    }
}

#[test]
fn textbook_mode_does_not_hold_a_dies_steps_against_it() {
    let words = rngbattery("gen --gen pcg32 --format u32 --count 2^19").exits(0).bytes;
    let rolls: Vec<u8> = words.iter().filter(|&&byte| byte < 252).map(|byte| byte % 6).collect();
    piped("run --battery apps --format u8 --range 0..5 --alpha 1e-6", rolls).exits(0);
}

#[test]
fn a_skipped_queue_asks_for_enough_values() {
    let needs =
        &rngbattery("run --gen pcg32 --test queue --count 1000 --json -").exits(3).json()["results"][0]["needs"];
    assert_near(needs, 20.0 * 3841.0, 4000.0);
    rngbattery(&format!("run --gen pcg32 --test queue --count {needs}")).exits(0);
}

#[test]
fn a_skipped_ising_model_asks_for_enough_values() {
    for size in [4, 16, 32] {
        let run =
            |count: &Value| rngbattery(&format!("run --gen pcg32 --test ising:size={size} --count {count} --json -"));
        run(&run(&100.into()).exits(3).json()["results"][0]["needs"]).exits(0);
    }
}

#[test]
fn the_ising_model_agrees_with_its_exact_values_at_any_temperature() {
    for temperature in ["1.8", "auto", "4"] {
        let report = simulate(&format!("ising --gen pcg32 --param size=6 --param temperature={temperature}"));
        for metric in ["energy", "specific_heat"] {
            let [low, high] = [0, 1].map(|end| report["intervals"][metric][end].as_f64().unwrap());
            assert_near(&report["metrics"][metric], report["exact"][metric].as_f64().unwrap(), high - low);
            assert!((high - low) / high.abs() < 0.1, "{report:#}");
        }
    }
}

#[test]
fn walks_follow_their_values_and_show_a_lagged_generator() {
    let east_then_north = "0.1\n".repeat(12) + &"0.3\n".repeat(4);
    let walk = "simulate random-walk --input - --param steps=16 --param replications=1 --json -";
    let metrics = &piped(walk, east_then_north).exits(0).json()["metrics"];
    assert_eq!(["east", "north", "mean_squared_distance"].map(|name| &metrics[name]), [12.0, 4.0, 160.0]);

    let lagged = simulate("random-walk --gen additive --param steps=128 --param replications=20000");
    assert!(lagged["intervals"]["skewness_south_east"][0].as_f64().unwrap() > 0.0, "{lagged:#}");
}

#[test]
fn the_physical_models_write_their_plots() {
    for (model, plot) in [("ising --param updates=100", "spins.svg"), ("random-walk", "ends-south-east.svg")] {
        let folder = tempfile::tempdir().unwrap();
        rngbattery(&format!("simulate {model} --gen pcg32 --param replications=3 --plots {}", folder.path().display()))
            .exits(0);
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 4);
        assert!(!fs::read_to_string(folder.path().join(plot)).unwrap().contains("NaN"));
    }
}

#[test]
fn the_queue_agrees_with_its_exact_expectations() {
    let report = simulate("queue --gen pcg32");
    for (metric, exact) in [
        ("arrivals", 960.0),
        ("utilisation", 0.568469),
        ("idle_time", 48.0 * (1.0 - 0.568469)),
        ("wait", 0.0709778),
        ("time_in_system", 0.0995493),
        ("total_wait", 68.13872),
        ("queue_length", 1.406048),
        ("number_in_system", 1.974517),
        ("number_at_end", 4.972060),
    ] {
        assert_near(&report["exact"][metric], exact, exact * 2e-6);
        let [low, high] = [0, 1].map(|end| report["intervals"][metric][end].as_f64().unwrap());
        assert!(high - low < exact / 3.0, "{metric}");
        assert_near(&report["metrics"][metric], exact, high - low);
    }
}

#[test]
fn the_queue_takes_another_rate_service_and_horizon() {
    let report = simulate("queue --gen pcg32 --param rate=2*t --param service=4 --param horizon=10");
    assert_near(&report["exact"]["arrivals"], 100.0, 1e-9);
    let exact = report["exact"]["wait"].as_f64().unwrap();
    assert_near(&report["metrics"]["wait"], exact, exact / 10.0);
}

#[test]
fn the_integral_converges_at_the_known_rate() {
    let report = simulate("integral --gen pcg32 --param replications=8");
    assert_near(&report["metrics"]["estimate"], 20.0 / 3.0, 0.015);
    assert_near(&report["metrics"]["variance"], 193.0 / 18.0, 0.1);
    assert_near(&report["metrics"]["half_width"], 0.0203, 1e-4);
    let stages = report["details"]["stages"].as_array().unwrap();
    assert_near(&stages.iter().find(|stage| stage["points"] == 10_000).unwrap()["mean"]["half_width"], 0.0642, 1e-3);
}

#[test]
fn a_typed_integrand_sets_its_own_dimension() {
    let report = simulate("integral --gen pcg32 --param integrand=x^2+y^2<1 --param exact=pi/4 --param replications=2");
    assert_eq!(report["details"]["dimension"], 2);
    assert_near(&report["metrics"]["estimate"], std::f64::consts::FRAC_PI_4, 0.004);
    let report = simulate("integral --gen pcg32 --param integrand=8*product --param dimension=3 --param points=1e4");
    assert_near(&report["metrics"]["estimate"], 1.0, 0.01);
}

/// The generator's first values are 3, 1, 2, 6 and 4 ninths.
#[test]
fn values_are_read_as_x_over_m() {
    let args = "--gen lcg:a=4,c=7,m=9 --seed 8 --param integrand=x --param points=5 --param replications=1";
    assert_near(&simulate(&format!("integral {args}"))["metrics"]["estimate"], 16.0 / 45.0, 1e-15);
}

/// The figures here and in the next test come from separate NumPy programs, on NumPy's own Mersenne Twister.
#[test]
fn a_day_of_the_queue_agrees_with_numpy() {
    let metrics = &simulate("queue --gen mt19937 --seed 5489 --param replications=1")["metrics"];
    assert_eq!(metrics["arrivals"], 927.0);
    assert_near(&metrics["total_wait"], 45.2283901090782, 1e-9);
}

#[test]
fn every_deposit_rule_agrees_with_numpy() {
    for (deposit, length) in
        [("ant-system", 5510.363900720), ("best", 5396.686131766), ("best-reversed", 5535.964684630)]
    {
        let report = simulate(&format!("aco --gen mt19937 --seed 5489 --param deposit={deposit}"));
        assert_near(&report["metrics"]["best_length"], length, 1e-6);
        let gap = 100.0 * (length / 4948.0242 - 1.0);
        assert_near(&report["metrics"]["gap_percent"], gap, 1e-4);
        let mut tour: Vec<u64> = serde_json::from_value(report["details"]["tour"].clone()).unwrap();
        tour.sort_unstable();
        assert!(tour.into_iter().eq(1..=40));
    }
}

#[test]
#[ignore = "needs dj38.tsp"]
fn reference_data_gives_the_published_tour_lengths() {
    let path = reference_data("dj38.tsp");
    for (generator, seed, length) in [
        ("lcg:a=127,c=52711,m=87803", "111", 6667.029907787184),
        ("lcg:a=5,c=7,m=128", "4", 6987.756667236131),
        ("countdown", "1048575", 11000.700585251023),
    ] {
        let source = ["--gen", generator, "--seed", seed, "--tsp", path.to_str().unwrap()];
        let args = [&["simulate", "aco", "--param", "deposit=best-reversed", "--json", "-"], &source[..]].concat();
        let report = with_args(&args, []).exits(0).json();
        assert_near(&report["metrics"]["best_length"], length, 1e-6);
        assert_eq!(report["exact"]["best_length"], 6659.4315);
    }
}

#[test]
fn cities_come_from_columns_or_weights() {
    let square =
        on_cities(b"\xef\xbb\xbfx,y\r\n0,0\r\n1,1\r\n1,0\r\n0,1\r\n0,1\r\n", &["--param", "optimum=4"]).exits(0).json();
    assert_eq!((&square["metrics"]["best_length"], &square["metrics"]["gap_percent"]), (&4.0.into(), &0.0.into()));
    let one_way = b"TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 9 1\n1 0 9\n9 1 0\n";
    assert_eq!(on_cities(one_way, &[]).exits(0).json()["metrics"]["best_length"], 3.0);
    on_cities(b"0 0\n1 one\n", &[]).refuses(&["cities.tsp", "line 2", "'one'"]);
}

#[test]
fn an_input_that_runs_out_is_inconclusive() {
    let values = rngbattery("gen --gen pcg32 --count 20000 --format u32").exits(0).bytes;
    for (application, finished) in [("queue", 5), ("integral", 0), ("aco", 0)] {
        let ran = piped(&format!("simulate {application} --format u32 --json -"), values.clone()).exits(3);
        assert!(ran.stderr.contains("ran out after 20,000 values"), "{}", ran.stderr);
        assert_eq!(ran.json()["replications"], finished);
    }
}

#[test]
fn a_pipe_gives_what_the_generator_gives() {
    let values = rngbattery("gen --gen pcg32 --count 40000 --format u32").exits(0).bytes;
    let from_pipe = piped("simulate aco --format u32 --json -", values).exits(0).json();
    assert_eq!(from_pipe["metrics"], simulate("aco --gen pcg32")["metrics"]);
}

#[test]
fn a_stream_that_stops_the_clock_fails() {
    let ran = piped("simulate queue --format u32 --bits 32 --param replications=3", vec![0; 1 << 20]).exits(1);
    assert!(ran.stderr.contains("3 of 3 replications"), "{}", ran.stderr);
}

#[test]
fn mistakes_in_parameters_are_named() {
    for (args, cause) in [
        ("queue --param servise=3", "did you mean 'service'"),
        ("queue --param rate=10-t", "must be finite and not negative"),
        ("queue --param rate=1e9", "the most is"),
        ("queue --tsp x", "--tsp"),
        ("integral --param integrand=x7 --param dimension=2", "unknown variable 'x7'"),
        ("integral --param integrand=ln(x-1)", "the integrand is NaN"),
        ("aco --param evaporation=2", "from 0 to 1"),
        ("aco --param ants", "KEY=VALUE"),
    ] {
        rngbattery(&format!("simulate {args} --gen pcg32")).refuses(&[cause]);
    }
}
