//! An outside generator: a child process whose crash or stall is noticed, and which never outlives its run.

use std::cell::RefCell;
use std::io::{self, Cursor, ErrorKind, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::rc::Rc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Error, Result, excerpt};
use crate::source::Stop;

const CHUNK_BYTES: usize = 1 << 16;
/// How often a wait looks up to see whether the run has been stopped.
const TICK: Duration = Duration::from_millis(20);
/// How long to wait for the last words of a program that has ended.
const LAST_WORDS: Duration = Duration::from_millis(500);

/// Clones share the process, so that the run can ask what became of a program that a decoder is reading.
#[derive(Clone)]
pub(super) struct Program(Rc<RefCell<Process>>);

struct Process {
    child: Child,
    chunks: Receiver<Vec<u8>>,
    chunk: Cursor<Vec<u8>>,
    stderr: Receiver<String>,
    patience: Duration,
    stop: Stop,
    exit: Option<ExitStatus>,
    stalled: bool,
}

impl Program {
    /// Starts `words` with no shell. It has stalled once it keeps a read waiting for `patience`.
    pub(super) fn start(words: &[String], patience: Duration, stop: Stop) -> Result<Self> {
        let cannot_start = |error| Error::new(error).at(format!("cannot start '{}'", excerpt(&words[0])));
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut child = command.spawn().map_err(cannot_start)?;
        let (output, errors) = child.stdout.take().zip(child.stderr.take()).expect("both were piped");
        let ((to_reader, chunks), (to_report, stderr)) = (mpsc::sync_channel(0), mpsc::channel());
        let process =
            Process { child, chunks, chunk: Cursor::default(), stderr, patience, stop, exit: None, stalled: false };
        let forward = move || chunks_of(output).try_for_each(|chunk| to_reader.send(chunk));
        thread::Builder::new().spawn(forward).map_err(cannot_start)?;
        thread::Builder::new().spawn(move || to_report.send(last_line(errors))).map_err(cannot_start)?;
        Ok(Self(Rc::new(RefCell::new(process))))
    }

    /// How it crashed, if it has. Its output is still open, so it cannot have died of a closed pipe.
    pub(super) fn crash(&self) -> Option<String> {
        let mut process = self.0.borrow_mut();
        let status = process.exit_status().filter(|status| !status.success())?;
        Some(match process.stderr.recv_timeout(LAST_WORDS).unwrap_or_default().as_str() {
            "" => format!("the program crashed ({status})"),
            line => format!("the program crashed ({status}): {}", excerpt(line)),
        })
    }

    pub(super) fn stall(&self) -> Option<String> {
        let process = self.0.borrow();
        let patience = humantime::format_duration(process.patience);
        process.stalled.then(|| format!("the program stalled: no output for {patience} (see --timeout)"))
    }
}

/// A crash or a stall ends the bytes as a clean exit does; [`Program::crash`] and [`Program::stall`] tell them apart.
impl Read for Program {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let mut process = self.0.borrow_mut();
        if process.chunk.position() == process.chunk.get_ref().len() as u64 {
            process.chunk = Cursor::new(process.next_chunk().unwrap_or_default());
        }
        process.chunk.read(out)
    }
}

impl Process {
    fn next_chunk(&mut self) -> Option<Vec<u8>> {
        let since = Instant::now();
        while !self.stalled && self.stop.reason().is_none() {
            match self.chunks.recv_timeout(TICK) {
                Ok(chunk) => return Some(chunk),
                Err(RecvTimeoutError::Disconnected) if self.exit_status().is_some() => break,
                Err(RecvTimeoutError::Disconnected) => thread::sleep(TICK / 20),
                Err(RecvTimeoutError::Timeout) => {}
            }
            self.stalled = since.elapsed() >= self.patience;
        }
        None
    }

    fn exit_status(&mut self) -> Option<ExitStatus> {
        if self.exit.is_none() {
            self.exit = Some(self.child.try_wait().ok()??);
            // At once, before the system can give its number to another process.
            self.kill_group();
        }
        self.exit
    }

    /// A script's own children would otherwise be left running.
    fn kill_group(&mut self) {
        // Either fails only if there is nothing left to kill.
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        if self.exit.is_none() {
            self.kill_group();
            let _ = self.child.wait();
        }
    }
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

/// Drains the pipe, so that a talkative program does not block on it.
fn last_line(pipe: impl Read) -> String {
    const KEPT_BYTES: usize = 4096;
    let mut tail = Vec::new();
    for chunk in chunks_of(pipe) {
        tail.extend(chunk);
        tail.drain(..tail.len().saturating_sub(KEPT_BYTES));
    }
    String::from_utf8_lossy(&tail).trim_end().lines().next_back().unwrap_or_default().trim().into()
}
