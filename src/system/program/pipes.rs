//! The threads that read a child's stdout and stderr, so that no wait on them is deaf to a stop.

use std::io::{self, ErrorKind, Read};
use std::process::{ChildStderr, ChildStdout};
use std::sync::mpsc::{self, Receiver};
use std::thread;

const CHUNK_BYTES: usize = 1 << 16;
/// Chunks read ahead, so that the two threads seldom wait for each other.
const QUEUE_LENGTH: usize = 4;
const KEPT_BYTES: usize = 4096;

pub(super) fn forward(stdout: ChildStdout) -> io::Result<Receiver<Vec<u8>>> {
    let (to_reader, chunks) = mpsc::sync_channel(QUEUE_LENGTH);
    thread::Builder::new().spawn(move || chunks_of(stdout).try_for_each(|chunk| to_reader.send(chunk)))?;
    Ok(chunks)
}

/// Drains the pipe into `echo`, so that a talkative program does not block on it, and then gives its last line.
pub(super) fn last_line(stderr: ChildStderr, echo: fn(&[u8])) -> io::Result<Receiver<String>> {
    let (to_report, line) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut tail = Vec::new();
        for chunk in chunks_of(stderr) {
            echo(&chunk);
            tail.extend(chunk);
            tail.drain(..tail.len().saturating_sub(KEPT_BYTES));
        }
        to_report.send(String::from_utf8_lossy(&tail).trim_end().lines().next_back().unwrap_or_default().trim().into())
    })?;
    Ok(line)
}

fn chunks_of(mut pipe: impl Read) -> impl Iterator<Item = Vec<u8>> {
    let mut buffer = vec![0; CHUNK_BYTES];
    std::iter::from_fn(move || {
        loop {
            match pipe.read(&mut buffer) {
                Ok(read @ 1..) => return Some(buffer[..read].to_vec()),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => return None,
            }
        }
    })
}
