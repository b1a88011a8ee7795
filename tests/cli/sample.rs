//! `rngbattery sample`.

use crate::support::{piped, rngbattery};

/// Its values are 3, 1, 2, 6, 4, 5, 0, 7, 8, over 9.
const NINE: &str = "--gen lcg:a=4,c=7,m=9 --seed 8";

const EVERY_FAMILY: [&str; 18] = [
    "poisson:mean=3.5",
    "binomial:n=20,p=0.3",
    "geometric:p=0.2",
    "lognormal:sigma=0.4",
    "gamma:shape=0.7,scale=2",
    "chi-square:df=3",
    "weibull:shape=1.5",
    "beta:a=0.05,b=0.1",
    "student:df=9",
    "triangular:low=1,mode=2,high=5",
    "discrete:weights=40,10,5",
    "discrete-uniform:low=-3,high=100",
    "uniform:low=1,high=40",
    "exponential:rate=35",
    "normal:mean=5,sd=2",
    "arrivals",
    "rejection:density=2*x",
    "rejection:density=exp(-x^2)*(x<1),low=-3,high=3",
];

fn lines(dist: &str, count: usize) -> String {
    rngbattery(&format!("sample --dist {dist} {NINE} --count {count}")).exits(0).stdout.trim().replace('\n', " ")
}

#[track_caller]
fn assert_begins(dist: &str, expected: &[f64]) {
    let drawn: Vec<f64> = lines(dist, expected.len()).split(' ').map(|line| line.parse().unwrap()).collect();
    assert_eq!(drawn.len(), expected.len());
    assert!(drawn.iter().zip(expected).all(|(a, b)| (a - b).abs() < 5e-5), "{dist}: {drawn:?}");
}

#[test]
fn the_first_category_to_reach_u_is_chosen() {
    assert_eq!(lines("discrete:weights=40,10,5", 9), "1 1 1 1 1 1 1 2 2");
    assert_eq!(lines("discrete:weights=0,1,2,values=never,low,high", 9), "low low low high high high low high high");
    assert_eq!(lines("discrete-uniform:low=10,high=18", 9), "13 11 12 16 14 15 10 17 18");
}

#[test]
fn variates_match_scipy() {
    assert_begins("uniform:low=1,high=40", &[14.0, 5.3333, 9.6667, 27.0]);
    assert_begins("exponential:rate=2", &[0.202733, 0.058892]);
    assert_begins("normal:mean=1,sd=2", &[0.138545, -1.441281]);
    assert_begins("gamma:shape=2.5,scale=3", &[4.82456, 2.55013, 3.73722, 8.59573]);
    assert_begins("beta:a=2,b=5", &[0.1954, 0.09839, 0.14945, 0.34249]);
    assert_begins("student:df=4", &[-0.46416, -1.44404, -0.84751, 0.46416]);
    assert_begins("poisson:mean=3.5", &[3.0, 1.0, 2.0, 4.0]);
    // The pairs (3, 1), (2, 6), (4, 5), (0, 7), (8, 3): the first is kept if the second is no larger.
    assert_begins("rejection:density=2*x", &[3.0 / 9.0, 8.0 / 9.0]);
    assert_begins("arrivals:rate=2", &[0.202733, 0.328390]);
}

#[test]
fn every_family_passes_its_check_on_a_sound_source_and_fails_on_a_weak_one() {
    for dist in EVERY_FAMILY {
        let report = rngbattery(&format!("sample --dist {dist} --gen chacha20 --check --json -")).exits(0).json();
        let figure = |name: &str| report["sample"][name].as_f64().unwrap();
        let standard_error = (figure("expected_variance") / figure("variates")).sqrt();
        assert!((figure("mean") - figure("expected_mean")).abs() < 5.0 * standard_error, "{dist}");
        assert!((figure("variance") / figure("expected_variance") - 1.0).abs() < 0.05, "{dist}");
        rngbattery(&format!("sample --dist {dist} --gen lcg:a=5,c=7,m=128 --count 2e4 --check")).exits(1);
    }
}

#[test]
fn arrivals_end_at_the_horizon() {
    let times = rngbattery("sample --dist arrivals --gen pcg32").exits(0).stdout;
    let times: Vec<f64> = times.lines().map(|line| line.parse().unwrap()).collect();
    assert!(times.is_sorted() && times[times.len() - 1] <= 48.0 && times.len().abs_diff(960) < 150);
    assert!(
        rngbattery("sample --dist arrivals:rate=10*(t>100) --gen pcg32 --count 1").exits(0).stdout.starts_with("100.")
    );
}

#[test]
fn rejection_that_never_accepts_is_an_error() {
    rngbattery("sample --dist rejection:density=0*x --gen pcg32 --count 1").refuses(&["ever be accepted"]);
    let stuck = "--gen middle-square:digits=4 --seed 1002 --count 100";
    for mode in ["", "--check"] {
        rngbattery(&format!("sample --dist rejection:density=2*x {stuck} {mode}"))
            .refuses(&["no candidate was accepted"]);
    }
}

#[test]
fn bad_distributions_are_refused_with_the_cause() {
    for (dist, cause) in [
        ("norml", "did you mean 'normal'"),
        ("discrete:weights=1,-1", "negative"),
        ("discrete:weights=1,2,values=a", "2 weights but 1 values"),
        ("discrete-uniform:high=2.5", "whole numbers"),
        ("uniform:low=2,high=1", "less than"),
        ("exponential:rate=0", "out of range"),
        ("rejection:density=x-1", "not negative"),
        ("rejection:density=1/x", "inf at x = 0"),
        ("rejection:density=2*x,bound=1", "above the bound"),
        ("arrivals:rate=exp(-t)", "give a shorter horizon"),
        ("arrivals:rate=0", "nothing would arrive"),
    ] {
        rngbattery(&format!("sample --dist {dist} --gen pcg32 --count 5")).refuses(&[cause]);
    }
}

#[test]
fn an_input_is_read_as_written_and_never_stretched() {
    let input = "0.29\n0.5\n0.07\n";
    assert_eq!(piped("sample --dist discrete-uniform:low=0,high=99", input).exits(0).stdout, "29\n50\n7\n");
    piped("sample --dist uniform --count 5", input).refuses(&["after 3 of the 5"]);
    piped("sample --dist uniform --check", input).exits(3);
}
