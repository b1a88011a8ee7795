//! Running the binary and reading what it says.

use std::path::PathBuf;
use std::time::Duration;

use serde_json::Value;

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}{}", self.stdout, self.stderr))
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts exit code 2 and a message with each of these pieces.
    #[track_caller]
    pub fn refuses(self, pieces: &[&str]) {
        let ran = self.exits(2);
        for piece in pieces {
            assert!(ran.stderr.contains(piece), "'{piece}' is missing from: {}", ran.stderr);
        }
    }
}

pub const BINARY: &str = env!("CARGO_BIN_EXE_rngbattery");

/// Runs the binary with these arguments and this standard input. The time limit only turns a hang into a failure.
pub fn with_args(args: &[&str], stdin: impl Into<Vec<u8>>) -> Ran {
    let output = assert_cmd::Command::new(BINARY)
        .args(args)
        .write_stdin(stdin)
        .timeout(Duration::from_secs(600))
        .output()
        .unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        code: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
        bytes: output.stdout,
    }
}

/// The arguments are split at spaces.
pub fn piped(args: &str, stdin: impl Into<Vec<u8>>) -> Ran {
    with_args(&args.split_whitespace().collect::<Vec<_>>(), stdin)
}

pub fn rngbattery(args: &str) -> Ran {
    piped(args, [])
}

/// A file that is not ours to ship, from the folder that `RNGBATTERY_REFERENCE_DATA` names. Tests that need one are
/// `#[ignore]`d, and have `reference_data` in their names.
pub fn reference_data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("RNGBATTERY_REFERENCE_DATA").expect("RNGBATTERY_REFERENCE_DATA is not set"))
        .join(name)
}
