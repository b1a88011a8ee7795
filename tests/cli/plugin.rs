//! `--lib`, with plug-ins that rustc builds.

use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Ran, rngbattery, with_args};

struct Plugin {
    path: String,
    _folder: TempDir,
}

impl Plugin {
    fn built(kind: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join(format!("{kind}.so")).to_str().unwrap().to_string();
        let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/plugin/generator.rs");
        let flags = ["--edition=2021", "--crate-type=cdylib", "-Awarnings", "--cfg", kind, "-o", &path, source];
        assert!(Command::new("rustc").args(flags).status().unwrap().success());
        Self { path, _folder: folder }
    }

    fn with(&self, args: &str) -> Ran {
        with_args(&args.split(' ').chain(["--lib", &self.path]).collect::<Vec<_>>(), [])
    }
}

fn results(ran: Ran) -> Value {
    Some(ran.json()["results"].take()).filter(|results| results[0]["p_value"].is_number()).unwrap()
}

#[test]
fn a_plugin_gives_what_the_same_built_in_generator_gives() {
    for (kind, twin, code) in [("wide", "splitmix64", 0), ("narrow", "xorshift32", 1)] {
        let plugin = Plugin::built(kind);
        for args in ["gen --count 3000", "gen --count 3000 --seed 9 --interleave 5 --view low8"] {
            assert_eq!(plugin.with(args).exits(0).bytes, rngbattery(&format!("{args} --gen {twin}")).bytes, "{args}");
        }
        let args = "run --test ks --test linear-complexity --count 20000 --seed 7 --json -";
        let built_in = rngbattery(&format!("{args} --gen {twin}"));
        assert_eq!(results(plugin.with(args).exits(code)), results(built_in));
    }
}

#[test]
fn a_plugin_is_tested_within_the_range_that_it_declares() {
    let plugin = Plugin::built("ranged");
    let args = "run --test frequency --test ks --count 20000 --seed 7 --interleave 2 --json -";
    assert_eq!(results(plugin.with(args)), results(rngbattery(&format!("{args} --gen park-miller"))));
    plugin.with("run --bits 31").refuses(&["RNGBATTERY_RANGE"]);
    Plugin::built("strays").with("gen --seed 1 --count 9").refuses(&["index 2 is 1622650073", "1..1073741824"]);
    Plugin::built("backwards").with("run").refuses(&["backwards.so", "at least two values"]);
}

#[test]
fn compare_gives_each_seed_its_own_state() {
    let args = "compare --gen splitmix64 --seeds 1..12 --interleave 3 --test ks --count 9000 --threads 4 --json -";
    let mut report = Plugin::built("wide").with(args).exits(0).json();
    let [built_in, plugin] = [0, 1].map(|index| report["generators"][index]["results"].take());
    assert!(built_in.is_array() && plugin == built_in, "{plugin} {built_in}");
}

#[test]
fn global_state_serves_for_one_seed_at_a_time() {
    let plugin = Plugin::built("global");
    assert_eq!(plugin.with("gen --count 9").exits(0).bytes, rngbattery("gen --count 9 --gen splitmix64").bytes);
    plugin.with("run --interleave 2").refuses(&["global.so", "global variables"]);
    plugin.with("compare --seeds 1..2").refuses(&["global.so", "global variables"]);
}

#[test]
fn mistakes_are_named() {
    rngbattery("run --lib absent.so").refuses(&["absent.so", "cannot open it"]);
    rngbattery("run --lib Cargo.toml").refuses(&["Cargo.toml", "cannot load it as a shared library"]);
    Plugin::built("bytes").with("run").refuses(&["8 bits", "uint32_t"]);
    Plugin::built("deaf").with("compare --seeds 1..3").refuses(&["deaf.so", "the same for every seed"]);
    let plugin = Plugin::built("seedless");
    plugin.with("run").refuses(&["seedless.so", "no function rngbattery_seed"]);
    with_args(&["run", "--lib", &plugin.path, "--json", &plugin.path], []).refuses(&["same file"]);
}
