//! A serial port, played by a pseudo-terminal: raw while it is read, and restored however the command ends.

use std::fs::File;
use std::io::Write;
use std::process::Child;

use rustix::process::Signal;
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, tcgetattr};

use crate::shell::{Shell, finish, signal, wait_until};
use crate::support::rngbattery;

/// The device's end of the line.
struct Port(File);

impl Port {
    fn new() -> Self {
        let device = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::unlockpt(&device).unwrap();
        Self(device.into())
    }

    fn path(&self) -> String {
        pty::ptsname(&self.0, []).unwrap().into_string().unwrap()
    }

    fn mode(&self) -> String {
        format!("{:?}", tcgetattr(&self.0).unwrap())
    }

    /// In the command, `PORT` is its path.
    fn read_by(&self, shell: &Shell, command: &str) -> Child {
        let child = shell.start(&format!("exec $R {}", command.replace("PORT", &self.path())));
        wait_until(|| !tcgetattr(&self.0).unwrap().local_modes.contains(LocalModes::ICANON));
        child
    }
}

#[test]
fn every_byte_arrives_as_it_was_sent() {
    let direct = rngbattery("run --gen pcg32 --count 4096 --json -").json();
    for source in ["PORT", "<PORT"] {
        let (shell, mut port) = (Shell::new(), Port::new());
        let before = port.mode();
        let child = port.read_by(&shell, &format!("run --format u32 --count 4096 --json - {source}"));
        port.0.write_all(&rngbattery("gen --gen pcg32 --count 4096").bytes).unwrap();
        assert_eq!(finish(child).exits(0).json()["results"], direct["results"]);
        assert_eq!(port.mode(), before);
    }
}

#[test]
fn the_mode_is_restored_after_an_error_or_a_signal() {
    let (shell, mut port) = (Shell::new(), Port::new());
    let before = port.mode();
    for command in ["run PORT", "gen --input PORT", "record --input PORT --count 9"] {
        let child = port.read_by(&shell, command);
        signal(&child, Signal::TERM);
        assert_ne!(finish(child).code, 0);
        assert_eq!(port.mode(), before, "{command}");
    }
    let child = port.read_by(&shell, "run PORT --format int --range 1..6 --limit 64");
    port.0.write_all(&b"1\n9\n".repeat(20)).unwrap();
    finish(child).exits(2);
    assert_eq!(port.mode(), before);
}

#[test]
fn a_closed_terminal_loses_no_file() {
    let (shell, window) = (Shell::new(), Port::new());
    let command = "sample --dist exponential --check --json r.json --format u32";
    let mut child = shell.start(&format!("exec >{}; touch opened; exec $R {command}", window.path()));
    wait_until(|| shell.path("opened").exists());
    drop(window);
    child.stdin.as_mut().unwrap().write_all(&rngbattery("gen --gen pcg32 --count 5000").bytes).unwrap();
    finish(child).exits(0);
    assert_eq!(shell.json("r.json")["values"], 5000);
}
