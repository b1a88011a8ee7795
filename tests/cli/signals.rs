//! A signal loses no report, and leaves no child running.

use std::io::Write;

use rustix::process::Signal;

use crate::shell::{Shell, finish, signal, wait_until};
use crate::support::rngbattery;

/// It stalls after enough values for a few checkpoints.
const RUN: &str = r#"$R run --battery deep --format u32 --json r.json --junit r.xml >table \
    --exec 'sh -c "echo $$ >child; $R gen --gen pcg32 --count 5000; exec sleep 600"'"#;

fn start_and_await_checkpoints(shell: &Shell, prelude: &str) -> std::process::Child {
    let child = shell.start(&format!("{prelude} exec {RUN}"));
    wait_until(|| shell.read("table").contains("2^12 values"));
    child
}

#[test]
fn a_signal_brings_the_report_even_if_it_comes_twice() {
    for kind in [Signal::HUP, Signal::INT, Signal::TERM] {
        let shell = Shell::new();
        let child = start_and_await_checkpoints(&shell, "");
        signal(&child, kind);
        std::thread::sleep(std::time::Duration::from_millis(1));
        signal(&child, kind);
        finish(child).exits(130);
        assert_eq!(shell.json("r.json")["ending"], "interrupted");
        assert!(shell.read("r.xml").contains(r#"errors="1""#));
        shell.assert_gone("child");
    }
}

#[test]
fn a_run_that_is_killed_outright_leaves_its_last_checkpoint() {
    let shell = Shell::new();
    let mut child = shell.start("exec $R run --battery deep --format u32 --quiet --json r.json");
    child.stdin.as_mut().unwrap().write_all(&rngbattery("gen --gen pcg32 --count 40000").bytes).unwrap();
    wait_until(|| shell.read("r.json").contains(r#""values": 32768"#));
    child.kill().unwrap();
    child.wait().unwrap();
    let (left, whole) =
        (shell.json("r.json"), rngbattery("run --battery deep --gen pcg32 --count 2^15 --json -").json());
    assert_eq!((&left["ending"], &left["results"]), (&"running".into(), &whole["results"]));
}

#[test]
fn a_hangup_is_still_ignored_under_nohup() {
    let shell = Shell::new();
    let child = shell.start("trap '' HUP; exec $R run --gen pcg32 --battery deep --time 1 --json r.json >table");
    wait_until(|| shell.read("table").contains("source"));
    signal(&child, Signal::HUP);
    finish(child).exits(0);
    assert_eq!(shell.json("r.json")["ending"], "time-up");
}

#[test]
fn a_signal_that_ends_the_program_at_once_takes_the_child_along() {
    let shell = Shell::new();
    let child = start_and_await_checkpoints(&shell, "ulimit -c 0;");
    // A test that is run in the background inherits an ignored SIGQUIT, and then the other one ends it.
    signal(&child, Signal::QUIT);
    signal(&child, Signal::TERM);
    assert_ne!(finish(child).code, 0);
    shell.assert_gone("child");
}
