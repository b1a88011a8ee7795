//! Pages and SVG plots. What needs a browser is checked by `.ci/pages`.

use std::collections::BTreeMap;
use std::fs;

use rand_chacha::ChaCha8Rng;
use rand_core::{Rng, SeedableRng};

use crate::support::with_args;

/// The page, and each plot by its name.
fn drawn(args: &[&str], stdin: &[u8]) -> (String, BTreeMap<String, String>) {
    let folder = tempfile::tempdir().unwrap();
    let (page, plots) = (folder.path().join("page.html"), folder.path().join("plots"));
    let ran =
        with_args(&[args, &["--html", page.to_str().unwrap(), "--plots", plots.to_str().unwrap()]].concat(), stdin);
    assert!([0, 1, 3].contains(&ran.code), "{}", ran.stderr);
    let plots = fs::read_dir(plots).unwrap().map(|entry| {
        let path = entry.unwrap().path();
        (path.file_stem().unwrap().to_str().unwrap().into(), fs::read_to_string(path).unwrap())
    });
    let page = fs::read_to_string(page).unwrap();
    assert!(!page.contains("NaN") && page.len() < 3_000_000, "{args:?}");
    (page, plots.collect())
}

fn run(generator: &str) -> (String, BTreeMap<String, String>) {
    drawn(&["run", "--gen", generator, "--test", "integral", "--count", "2^19"], &[])
}

/// The share of 2-pixel squares near the middle of the cube that lie in a 3 × 3 patch with no dot.
fn emptiness(cube: &str) -> f64 {
    let path = cube.split("<path d=\"M").nth(1).unwrap().split('"').next().unwrap();
    let mut has_dot = [[false; 230]; 230];
    for dot in path.split('M') {
        let (x, y) = dot.trim_end_matches("h.1").split_once(' ').unwrap();
        has_dot[x.parse::<f64>().unwrap() as usize / 2][y.parse::<f64>().unwrap() as usize / 2] = true;
    }
    let is_clear = |&(x, y): &(usize, usize)| has_dot[x..x + 3].iter().all(|column| !column[y..y + 3].contains(&true));
    (85..145).flat_map(|x| (80..140).map(move |y| (x, y))).filter(is_clear).count() as f64 / 3600.0
}

#[test]
fn a_run_has_every_plot() {
    let (page, plots) = run("pcg32");
    let names =
        ["autocorrelation", "bit-bias", "bitmap", "histogram", "p-values", "pairs", "sequence", "spectrum", "triples"];
    assert!(plots.keys().eq(names));
    assert!(page.contains("PASS") && page.contains("integral estimate"));
    assert_eq!(page.matches("<figcaption>").count(), names.len());
    for name in ["autocorrelation", "bit-bias", "histogram", "p-values", "spectrum"] {
        assert!(plots[name].contains("by chance") && !plots[name].contains(">outside<"), "{name}");
    }
}

#[test]
fn the_cube_opens_on_the_planes() {
    assert!(emptiness(&run("pcg32").1["triples"]) < 0.05);
    for generator in ["randu", "xorshift32:a=1,b=21,c=20"] {
        let cube = &run(generator).1["triples"];
        assert!(cube.contains("gather on planes") && emptiness(cube) > 0.2, "{generator}: {}", emptiness(cube));
    }
}

#[test]
fn each_simulation_has_its_plots() {
    for (application, names) in [
        ("queue", &["gaps", "queue-length", "service-times", "utilisation", "waits"][..]),
        ("integral", &["convergence", "error", "half-width"]),
        ("aco", &["convergence", "tour"]),
    ] {
        let (page, plots) = drawn(&["simulate", application, "--gen", "pcg32", "--param", "replications=2"], &[]);
        assert!(plots.keys().eq(names));
        assert_eq!(page.matches("<svg").count(), names.len());
    }
}

#[test]
fn short_and_constant_streams_still_get_a_page() {
    for (byte, values) in [(0, 1), (7, 3), (0, 70), (255, 50_000), (0, 50_000)] {
        for command in [
            "run --test integral",
            "simulate queue --param replications=2",
            "simulate integral --param points=200",
            "simulate aco --param cycles=1",
        ] {
            let args: Vec<&str> = command.split(' ').chain(["--format", "u32", "--bits", "32"]).collect();
            assert!(drawn(&args, &vec![byte; 4 * values]).0.ends_with("</html>\n"));
        }
    }
}

#[test]
fn markup_in_names_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let [battery, cities] = ["battery.yaml", "cities.tsp"].map(|name| folder.path().join(name));
    fs::write(&battery, "version: 1\nname: <b>bold</b>\nvalues: 1000\ntests:\n  - integral:label=<b>\n").unwrap();
    fs::write(&cities, "NAME: <b>bold</b>\nNODE_COORD_SECTION\n1 0 0\n2 0 1\n3 1 0\n").unwrap();
    for args in
        [&["run", "--battery", battery.to_str().unwrap()][..], &["simulate", "aco", "--tsp", cities.to_str().unwrap()]]
    {
        let (page, _) = drawn(&[args, &["--gen", "pcg32"]].concat(), &[]);
        assert!(page.contains("&lt;b&gt;bold") && !page.contains("<b>"));
    }
}

fn sound_words(count: usize) -> Vec<u32> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    (0..count).map(|_| rng.next_u32()).collect()
}

fn first_plot(page: &str) -> &str {
    page.split("<figure id=\"").nth(1).unwrap().split('"').next().unwrap()
}

fn page_of(command: &str, stdin: &[u8]) -> String {
    drawn(&command.split(' ').collect::<Vec<_>>(), stdin).0
}

#[test]
fn the_first_plot_of_a_failure_shows_its_cause() {
    for (generator, plot) in [("randu", "triples"), ("xorshift32", "complexity"), ("park-miller", "rule")] {
        let page = page_of(&format!("run --gen {generator} --battery quick --count 2^16"), &[]);
        assert_eq!(first_plot(&page), plot, "{generator}");
    }
    assert_eq!(first_plot(&page_of("run --gen drand48 --test runs:kind=bits,view=bit0 --count 3000", &[])), "echo");
    let sound = sound_words(400_000);
    let faults: [(&str, &dyn Fn(usize) -> u32); 5] = [
        ("bit-bias", &|at| sound[at] | 32),
        ("repetition", &|at| sound[at % 5000]),
        ("standstill", &|at| if (300_000..303_000).contains(&at) { 0 } else { sound[at] }),
        ("along", &|at| sound[at] | u32::from(at > 300_000 && sound[at - 299_999].is_multiple_of(8)) << 9),
        ("autocorrelation", &|at| sound[if at > 7 && sound[at].is_multiple_of(32) { at - 7 } else { at }]),
    ];
    for (plot, word) in faults {
        let bytes: Vec<u8> = (0..sound.len()).map(word).flat_map(u32::to_le_bytes).collect();
        let page = page_of(
            "run --format u32 --bits 32 --test frequency --test repeats --test drift --test autocorrelation",
            &bytes,
        );
        assert_eq!(first_plot(&page), plot);
        assert!(page.contains("The first plot shows the flaw."));
    }
}

#[test]
fn a_flaw_that_no_plot_shows_is_not_said_to_be_shown() {
    let page = page_of("run --gen park-miller --test birthday --count 2^16", &[]);
    assert!(page.contains("FAIL"));
    assert_eq!(first_plot(&page), "failures");
    assert!(!page.contains("shows the flaw"));
}

#[test]
fn dice_are_plotted_as_faces_and_their_jitter_is_announced() {
    let rolls: String = sound_words(600).iter().map(|word| format!("{}\n", word % 6 + 1)).collect();
    let (page, plots) = drawn(&["run"], rolls.as_bytes());
    assert_eq!(first_plot(&page), "histogram");
    for name in ["pairs", "sequence", "triples"] {
        assert!(plots[name].contains("only 6 possible values, so each dot is shifted at random"), "{name}");
    }
    assert!(!run("pcg32").0.contains("shifted at random"));
    let (page, _) = drawn(&["run", "--battery", "textbook"], rolls.as_bytes());
    assert!(page.contains("shifted at random") && !page.contains("gather on planes"));
}

#[test]
fn shuffles_and_tallies_are_plotted_in_their_own_terms() {
    let deck = |word: &u32| ["1 2 3 4\n", "2 1 4 3\n", "3 4 2 1\n", "4 3 1 2\n", "1 3 2 4\n"][*word as usize % 5];
    let decks: String = sound_words(2000).iter().map(deck).collect();
    let page = page_of("run --format shuffles", decks.as_bytes());
    assert!(first_plot(&page) == "counts" && page.contains("Items in position"));
    let page = page_of("run", b"face,count\n1,90\n2,110\n3,95\n4,105\n5,80\n6,190\n");
    assert!(first_plot(&page) == "counts" && page.contains("The first plot shows the flaw."));
}

#[test]
fn the_nist_page_has_nists_table_with_the_templates_folded() {
    let page = page_of("run --gen pcg32 --battery nist --sequences 10 --sequence-bits 20000", &[]);
    let (shown, folded) = page.split_once("Each of the 148 templates").unwrap();
    assert!(shown.contains("<th>C10</th><th>p-value</th><th>proportion</th>"));
    assert!(shown.contains("the worst of 148 is shown") && shown.matches("<tbody").count() < 50);
    assert_eq!(folded.matches("<tbody").count(), 148);
}

#[test]
fn a_simulation_opens_with_its_conclusion() {
    for (model, conclusion) in [
        ("integral --gen pcg32", "AGREES"),
        ("integral --gen lcg:a=127,c=52711,m=87803", "DIFFERS"),
        ("aco --gen pcg32", "NOT JUDGED"),
    ] {
        assert!(
            page_of(&format!("simulate {model}"), &[]).contains(&format!("<strong>{conclusion}</strong>")),
            "{model}"
        );
    }
}
