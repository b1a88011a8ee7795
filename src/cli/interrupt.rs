//! Signals. The first asks for a report of what was tested, and a later Ctrl-C ends the program at once.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::source::Stop;

/// Whether the command stops by itself when it is asked to.
static IS_HEEDED: AtomicBool = AtomicBool::new(false);

/// A fresh [`Stop`] that an interrupt sets. From the first call on, the caller must heed it.
pub(super) fn stop() -> Stop {
    static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let interrupted = Arc::<AtomicBool>::default();
        IS_HEEDED.store(true, Ordering::Relaxed);
        clean_up_on_signals();
        // Set in the handler itself, so that it is seen before the end of a producer that the same signal killed.
        for signal in [SIGINT, SIGTERM].into_iter().chain(system::hangup()) {
            // Without a handler, the signal still ends the program, only with no report.
            let _ = signal_hook::flag::register(signal, interrupted.clone());
        }
        interrupted
    });
    Stop::on_interrupt(INTERRUPTED.clone())
}

/// From now on, a signal that ends the program first restores terminals and kills children.
pub(super) fn clean_up_on_signals() {
    static WATCHING: Once = Once::new();
    WATCHING.call_once(system::watch);
}

#[cfg(unix)]
mod system {
    use std::ffi::c_int;
    use std::io::{self, IsTerminal};
    use std::sync::LazyLock;
    use std::time::{Duration, Instant};
    use std::{fs, thread};

    use signal_hook::consts::{SIGHUP, SIGQUIT};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level;

    use super::{IS_HEEDED, Ordering, SIGINT, SIGTERM};
    use crate::cli::Exit;
    use crate::system::undo;

    /// `timeout` and `sudo` pass one interrupt on twice, so a second counts only after this long.
    const ECHO: Duration = Duration::from_secs(1);

    pub(super) fn hangup() -> Option<c_int> {
        (!was_ignored(SIGHUP)).then_some(SIGHUP)
    }

    pub(super) fn watch() {
        let is_fatal = |&signal: &c_int| !was_ignored(signal);
        let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGHUP, SIGQUIT].into_iter().filter(is_fatal)) else {
            return;
        };
        let _ = thread::Builder::new().spawn(move || {
            let mut first = None;
            for signal in &mut signals {
                let since_first = first.get_or_insert_with(Instant::now).elapsed();
                if signal == SIGQUIT || !IS_HEEDED.load(Ordering::Relaxed) {
                    undo::all_then(|| drop(low_level::emulate_default_handler(signal)));
                } else if signal == SIGINT && since_first > ECHO {
                    undo::all_then(|| low_level::exit(Exit::Interrupted as c_int));
                }
            }
        });
    }

    /// Whether the program was started to ignore a signal, as by `nohup`.
    fn was_ignored(signal: c_int) -> bool {
        static IGNORED: LazyLock<Option<u128>> = LazyLock::new(|| {
            let status = fs::read_to_string("/proc/self/status").ok()?;
            u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?.trim(), 16).ok()
        });
        match *IGNORED {
            Some(mask) => mask >> (signal - 1) & 1 == 1,
            // Only Linux tells without `unsafe`, but `nohup` never leaves stderr on a terminal.
            None => signal == SIGHUP && !io::stderr().is_terminal(),
        }
    }
}

#[cfg(not(unix))]
mod system {
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    use super::{IS_HEEDED, Ordering, SIGINT};
    use crate::cli::Exit;

    pub(super) fn hangup() -> Option<std::ffi::c_int> {
        None
    }

    /// Children get Ctrl-C from the console, so there is nothing to undo.
    pub(super) fn watch() {
        if IS_HEEDED.load(Ordering::Relaxed) {
            let pressed = Arc::<AtomicBool>::default();
            let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, pressed.clone());
            let _ = signal_hook::flag::register(SIGINT, pressed);
        }
    }
}
