//! `rngbattery mixer`, with plug-ins that are built with the header.

use crate::shell::Shell;

const SPLITMIX: &str = include_str!("../../examples/mymixer.c");
const STRONG: &str = "for (int i = 0; i < 8; i++) x = (x ^ x >> 15) * 0x2c1b3c6du;";

fn build(shell: &Shell, name: &str, source: &str) {
    std::fs::write(shell.path("m.c"), source).unwrap();
    shell.run(&format!("$R header >rngbattery.h && cc -O2 -shared -fPIC m.c -o '{name}'")).exits(0);
}

fn narrow(body: &str) -> String {
    let includes = "#include <stdlib.h>\n#include <unistd.h>\n#include \"rngbattery.h\"";
    format!("{includes}\nstatic uint32_t f(uint32_t x) {{ {body} return x ^ x >> 16; }}\nRNGBATTERY_MIXER(f)\n")
}

#[test]
fn mixers_of_both_widths_are_ranked_in_every_format() {
    let shell = Shell::new();
    build(&shell, "<weak>.so", SPLITMIX);
    build(&shell, "strong.so", &narrow(STRONG));
    let ran =
        shell.run("$R mixer --lib '<weak>.so' --lib strong.so --limit 20KiB --json r.json --html r.html -v").exits(1);
    assert!(ran.stdout.lines().all(|line| line.chars().count() <= 80), "{}", ran.stdout);
    assert!(ran.stdout.contains("fails at") && ran.stderr.contains("the limit is 16 KiB"), "{ran:?}");

    let report = shell.json("r.json");
    let [best, worst] = [0, 1].map(|rank| &report["mixers"][rank]);
    assert_eq!(
        [&best["name"], &best["verdict"], &worst["name"], &worst["verdict"]],
        ["strong.so", "pass", "<weak>.so", "fail"]
    );
    assert_eq!([&best["survived"], &best["bits"], &worst["patterns"][0]["bytes"]], [16384, 32, 2048]);
    assert_eq!([best, worst].map(|mixer| mixer["patterns"].as_array().unwrap().len()), [144, 272]);
    assert_eq!(worst["worst_pattern"], worst["patterns"][0]["name"]);
    assert!((0.8..1.2).contains(&(best["avalanche"].as_f64().unwrap() / best["avalanche_noise"].as_f64().unwrap())));

    let page = shell.read("r.html");
    assert!(page.contains("id=\"avalanche-2\"") && page.contains("&lt;weak&gt;") && !page.contains("<weak>"));
    shell.run("$R mixer --lib strong.so --limit 1KiB").exits(0);
}

#[test]
fn keep_going_takes_each_pattern_to_its_own_failure() {
    let shell = Shell::new();
    build(&shell, "m.so", SPLITMIX);
    let sizes = |flags: &str| {
        let report = shell.run(&format!("$R mixer --lib m.so --limit 8KiB {flags} --json -")).exits(1).json();
        let mut sizes: Vec<_> = report["mixers"][0]["patterns"]
            .as_array()
            .unwrap()
            .iter()
            .map(|at| at["bytes"].as_u64().unwrap())
            .collect();
        sizes.dedup();
        sizes
    };
    assert_eq!((sizes(""), sizes("--keep-going")), (vec![2048], vec![2048, 4096, 8192]));
}

#[test]
fn a_stopped_run_tells_how_far_it_got() {
    let shell = Shell::new();
    build(&shell, "m.so", &narrow(STRONG));
    let ran = shell.run("$R mixer --lib m.so --exact --limit 1GiB --time 1s --json -").exits(3);
    assert!(ran.stderr.contains("its avalanche is from a sample"), "{}", ran.stderr);
    assert_eq!(
        (&ran.json()["verdict"], &ran.json()["mixers"][0]["avalanche_exact"]),
        (&"inconclusive".into(), &false.into())
    );
}

#[test]
fn mistakes_are_named() {
    let shell = Shell::new();
    build(&shell, "gen.so", include_str!("../../examples/mygen.c"));
    build(&shell, "mix.so", SPLITMIX);
    build(&shell, "exits.so", &narrow("if (x > 5000) exit(0);"));
    build(&shell, "hangs.so", &narrow("while (x > 5000) pause();"));
    for (command, reason) in [
        ("mixer --lib gen.so", "it holds a generator"),
        ("run --lib mix.so", "it holds a mixer"),
        ("mixer --lib mix.so --exact", "mix.so: it has 64 bits"),
        ("mixer --lib absent.so", "absent.so: cannot open it"),
        ("mixer --lib mix.so --json mix.so", "mix.so"),
        ("mixer --lib exits.so", "exits.so: the plug-in called exit()"),
        ("mixer --lib hangs.so --time 1s", "hangs.so: the run was stopped, and a call to it had not returned"),
    ] {
        shell.run(&format!("$R {command}")).refuses(&[reason]);
    }
}
