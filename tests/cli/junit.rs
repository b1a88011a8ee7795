//! JUnit XML is red exactly when the exit code is not 0.

use crate::shell::Shell;

#[test]
fn junit_agrees_with_the_exit_code() {
    let shell = Shell::new();
    let batteries = "echo '{values: 4096, suspect-level: 0.999999, tests: [hamming-weight]}' >wary.yaml
        echo '{values: 4096, expect-failures: linear-complexity, tests: [ks, linear-complexity]}' >known.yaml";
    shell.run(batteries).exits(0);
    for (command, code) in [
        ("$R run --gen pcg32 --count 4096", 0),
        ("$R run absent", 2),
        ("$R run --gen xorshift32 --count 4096", 1),
        ("$R run --gen pcg32 --battery wary.yaml", 0),
        ("$R run --gen pcg32 --battery wary.yaml --strict", 1),
        ("$R run --gen xorshift32 --battery known.yaml --strict", 0),
        ("$R run --gen pcg32 --battery absent.yaml", 2),
        ("$R run --gen pcg32 --count 3", 3),
        ("$R run --gen pcg32 --count 4096 --at-least 5000", 3),
        (": | $R run", 2),
        ("$R run --exec false", 2),
        ("($R gen --gen pcg32 --count 140000 --format int; echo oops) | $R run --test ks", 2),
        ("mkdir -p p/pairs.svg; $R run --gen pcg32 --count 4096 --plots p", 2),
    ] {
        shell.run(&format!("{command} --junit r.xml")).exits(code);
        let xml = shell.read("r.xml");
        let [failures, errors] = ["<failure ", "<error "].map(|element| xml.matches(element).count());
        assert_eq!((failures > 0, errors > 0), (code == 1, code > 1), "{command}: {xml}");
        let root = xml.lines().nth(1).unwrap();
        assert!(root.contains(&format!(r#"failures="{failures}" errors="{errors}""#)), "{root}");
        assert!(!root.contains("skipped"), "the xUnit schema forbids it: {root}");
    }
}
