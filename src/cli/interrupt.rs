//! Ctrl-C: the first asks for a report of what was tested, and a second ends the program at once.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use signal_hook::consts::{SIGINT, SIGTERM};

use super::Exit;
use crate::source::Stop;

/// A fresh [`Stop`] that an interrupt sets. From the first call on, the caller must heed it.
pub(super) fn stop() -> Stop {
    static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| {
        let interrupted = Arc::<AtomicBool>::default();
        // Without a handler, the signal still ends the program, only with no report.
        let _ = signal_hook::flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, interrupted.clone());
        for signal in [SIGINT, SIGTERM] {
            let _ = signal_hook::flag::register(signal, interrupted.clone());
        }
        interrupted
    });
    Stop::on_interrupt(INTERRUPTED.clone())
}
