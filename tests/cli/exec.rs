//! A producer that crashes, ends early or stalls: `--exec`, `--at-least` and the warnings.

use std::io::{BufRead, BufReader};

use crate::shell::{Shell, finish};

const SHORT: &str = "$R gen --gen pcg32 --count 3000";

#[test]
fn a_program_gives_the_results_of_its_stream_and_our_leaving_is_no_error() {
    let shell = Shell::new();
    let run = |source: &str| shell.run(&format!("$R run {source} --battery quick --count 2^16 --json -")).exits(0);
    let (direct, program) =
        (run("--gen pcg32 --seed 7"), run(r#"--exec "'$R' gen --gen pcg32 --seed {seed}" --seed 7"#));
    assert_eq!(program.json()["results"], direct.json()["results"]);
    assert_eq!((program.stderr.as_str(), &program.json()["source"]["seed"]), ("", &"7".into()));
}

#[test]
fn a_crash_is_an_error_that_tells_what_the_program_said() {
    let shell = Shell::new();
    let run = |script: &str, flags: &str| shell.run(&format!(r#"$R run --exec 'sh -c "{script}"' --json r {flags}"#));
    for flags in ["--quiet", "--count 3000"] {
        run(&format!("{SHORT}; echo oops >&2; exit 3"), flags).refuses(&["oops\n", "crashed (exit status: 3): oops"]);
        assert_eq!((&shell.json("r")["values"], &shell.json("r")["ending"]), (&3000.into(), &"bad-input".into()));
        assert_eq!(shell.json("r")["verdict"], "inconclusive");
    }
    run("exit 1", "").refuses(&["crashed"]);
    run(&format!("sleep 600 & {SHORT}; kill -KILL $$"), "").refuses(&["crashed (signal: 9"]);
    shell.run("$R run --exec ./absent").refuses(&["cannot start './absent'"]);
}

#[test]
fn no_child_outlives_the_run() {
    let shell = Shell::new();
    let script = "trap : TERM; echo $$ >parent; sleep 600 & echo $! >child; $R gen --gen pcg32; sleep 600";
    shell.run(&format!(r#"$R run --exec 'sh -c "{script}"' --test ks --count 2000"#)).exits(0);
    shell.assert_gone("parent");
    shell.assert_gone("child");
}

#[test]
fn a_pipe_that_ends_early_is_warned_of_even_when_quiet() {
    let shell = Shell::new();
    let stderr = |script: String| shell.run(&script).exits(0).stderr;
    for flags in ["", "--battery quick", "--battery deep", "--test ks --count 5000"] {
        let warning = stderr(format!("{SHORT} | $R run --quiet {flags}"));
        assert!(warning.contains("warning: stdin ended after 3,000 values"), "{flags}: {warning}");
    }
    assert!(stderr(format!(r#"$R run --quiet --exec "{SHORT}""#)).contains("ended after 3,000 values"));
    assert_eq!(stderr(format!("{SHORT} | $R run --quiet --count 3000")), "");
    assert_eq!(stderr(format!("{SHORT} --format int | $R run --quiet --limit 9000")), "");
    assert_eq!(stderr(format!("{SHORT} >file; $R run --quiet <file")), "");
}

#[test]
fn a_stream_shorter_than_at_least_is_inconclusive_unless_it_fails() {
    let shell = Shell::new();
    let short = shell.run(&format!("{SHORT} | $R run --quiet --at-least 3001")).exits(3);
    assert!(short.stdout.contains("only 3,000 values, and must have at least 3,001"), "{}", short.stdout);
    shell.run(&format!("{SHORT} | $R run --at-least 3000")).exits(0);
    shell.run("$R gen --gen randu --count 3000 | $R run --bits 31 --at-least 1e6").exits(1);
    // Neither the battery's own size nor tests that want no more make a long stream look short.
    for flags in ["--battery textbook --alpha 1e-9", "--test nist-frequency --sequence-bits 1000 --sequences 1"] {
        let report = shell.run(&format!("$R run --gen pcg32 {flags} --at-least 20000 --json -")).exits(0).json();
        assert!(report["values"].as_u64().unwrap() >= 20_000);
    }
}

#[test]
fn a_stalled_pipe_says_that_it_is_waiting() {
    let shell = Shell::new();
    let mut child = shell.start("$R run --quiet");
    let notice = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    assert!(notice.contains("waiting for stdin"), "{notice}");
    finish(child);
}
