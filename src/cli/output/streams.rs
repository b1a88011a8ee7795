//! Standard output and standard error.

use std::env;
use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};

use crate::error::{Error, Result};

/// Writes to stdout, and says whether anyone is still reading.
pub(in crate::cli) fn write_stdout(bytes: &[u8]) -> Result<bool> {
    match write_all(io::stdout().lock(), bytes) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe || is_hangup(&error) => Ok(false),
        Err(error) => Err(Error::new(error).at("cannot write to stdout")),
    }
}

/// A closed pipe is no error: the exit code still carries the verdict.
pub(in crate::cli) fn print(text: &str) -> Result<()> {
    write_stdout(text.as_bytes()).map(drop)
}

pub(in crate::cli) fn write_stderr(bytes: &[u8]) {
    // With stderr gone too, there is nowhere left to complain.
    let _ = write_all(io::stderr().lock(), bytes);
}

pub(in crate::cli) fn warn(message: &impl Display) {
    write_stderr(format!("warning: {message}\n").as_bytes());
}

/// Word of what is going on, which takes the line of any progress bar.
pub(in crate::cli) fn notice(message: &str) {
    let clear_line = if io::stderr().is_terminal() { "\r\x1b[K" } else { "" };
    write_stderr(format!("{clear_line}note: {message}\n").as_bytes());
}

pub(in crate::cli) fn error(message: &impl Display) {
    write_stderr(format!("error: {message}\n").as_bytes());
}

pub(in crate::cli) fn use_colour() -> bool {
    io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// A terminal that has been closed gives the same error as a failing disk.
#[cfg(unix)]
fn is_hangup(error: &io::Error) -> bool {
    use rustix::fs::{FileType, fstat};

    let is_device = fstat(io::stdout()).is_ok_and(|stat| FileType::from_raw_mode(stat.st_mode).is_char_device());
    is_device && rustix::io::Errno::from_io_error(error) == Some(rustix::io::Errno::IO)
}

#[cfg(not(unix))]
fn is_hangup(_error: &io::Error) -> bool {
    false
}

/// Waits for room if the stream is non-blocking, as Node.js and `ssh` leave the pipes that they share.
#[cfg(unix)]
fn write_all(stream: impl Write + std::os::fd::AsFd, mut bytes: &[u8]) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::io::Errno;

    while !bytes.is_empty() {
        match rustix::io::write(&stream, bytes) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(written) => bytes = &bytes[written..],
            // However the wait ends, the next write says how things stand.
            Err(Errno::AGAIN) => _ = poll(&mut [PollFd::new(&stream, PollFlags::OUT)], None),
            Err(Errno::INTR) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

#[cfg(not(unix))]
fn write_all(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes).and_then(|()| stream.flush())
}
