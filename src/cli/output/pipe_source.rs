//! Whether a file is the one that is piped in, as by `cat data.csv | rngbattery run --csv data.csv`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Enough to tell a file by. A smaller one holds too few values to test.
const HEAD_BYTES: usize = 64;

/// Nothing tells where a pipe comes from, so its first bytes are compared with the file's.
pub(super) fn is_piped_in(path: &Path) -> bool {
    let mut head = [0; HEAD_BYTES];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && waiting_on_stdin() == Some(head)
}

/// `tee` copies them, so they are still there for the run.
#[cfg(target_os = "linux")]
fn waiting_on_stdin() -> Option<[u8; HEAD_BYTES]> {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    use rustix::pipe::{SpliceFlags, tee};

    /// A program that only copies a file has begun by then.
    const PATIENCE: Timespec = Timespec { tv_sec: 0, tv_nsec: 250_000_000 };
    let (stdin, mut head) = (std::io::stdin(), [0; HEAD_BYTES]);
    let (mut copy, into_copy) = std::io::pipe().ok()?;
    poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&PATIENCE)).ok()?;
    tee(&stdin, into_copy, HEAD_BYTES, SpliceFlags::NONBLOCK).ok()?;
    copy.read_exact(&mut head).ok().map(|()| head)
}

#[cfg(not(target_os = "linux"))]
fn waiting_on_stdin() -> Option<[u8; HEAD_BYTES]> {
    None
}
