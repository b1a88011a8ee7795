//! A child and all that it starts, none of which outlives its run.

use std::io;
use std::process::{Child, Command, ExitStatus};

use crate::system::undo::Undo;

pub(super) struct Family {
    pub head: Child,
    /// Kills all who are left.
    reaper: Option<Undo>,
}

impl Family {
    pub(super) fn start(command: &mut Command) -> io::Result<Self> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let head = command.spawn()?;
        Ok(Self { reaper: system::reaper(&head), head })
    }

    /// How the head ended, if it has. After a crash the rest are killed, since they could hold its pipes open.
    pub(super) fn exit_status(&mut self) -> Option<ExitStatus> {
        let status = self.head.try_wait().ok()??;
        if !status.success() {
            self.kill();
        }
        Some(status)
    }

    /// Once the head has ended, this must come before the system can give its number to another group.
    pub(super) fn kill(&mut self) {
        self.reaper = None;
        // Either fails only if there is nothing left to kill.
        let _ = self.head.kill();
        let _ = self.head.wait();
    }
}

impl Drop for Family {
    fn drop(&mut self) {
        if self.reaper.is_some() {
            system::ask_to_end(&mut self.head);
        }
        self.kill();
    }
}

#[cfg(unix)]
mod system {
    use std::thread;
    use std::time::{Duration, Instant};

    use rustix::process::{Pid, Signal, kill_process_group};

    use super::{Child, Undo};

    /// Time for a program to release a device, or to stop what it has started elsewhere.
    const GRACE: Duration = Duration::from_millis(200);

    pub(super) fn reaper(head: &Child) -> Option<Undo> {
        let group = Pid::from_child(head);
        Some(Undo::new(move || _ = kill_process_group(group, Signal::KILL)))
    }

    pub(super) fn ask_to_end(head: &mut Child) {
        let _ = kill_process_group(Pid::from_child(head), Signal::TERM);
        let asked = Instant::now();
        while matches!(head.try_wait(), Ok(None)) && asked.elapsed() < GRACE {
            thread::sleep(Duration::from_micros(200) + asked.elapsed() / 4);
        }
    }
}

#[cfg(not(unix))]
mod system {
    use super::{Child, Undo};

    pub(super) fn reaper(_head: &Child) -> Option<Undo> {
        None
    }

    pub(super) fn ask_to_end(_head: &mut Child) {}
}
