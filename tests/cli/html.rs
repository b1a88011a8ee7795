//! Pages and SVG plots. What needs a browser is checked by `.ci/pages`.

use std::collections::BTreeMap;
use std::fs;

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
