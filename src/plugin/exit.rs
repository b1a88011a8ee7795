//! Keeps a plug-in's call to `exit` from ending the process, which would then have no report and perhaps the code 0.
//!
//! `exit` runs the handlers that were registered with `atexit`, on the thread that called it. Ours notes the call and
//! never returns, so that thread stands still while the others finish the run.
//!
//! # Safety
//! The two C functions that are called here take no memory of ours, and the handler cannot unwind.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use std::{ptr, thread};

/// Set by a thread that a plug-in has started for itself. Nothing tells which plug-in that was.
static UNKNOWN_CALLER: ExitFlag = ExitFlag(AtomicBool::new(false));
static ANY_CALLER: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// The flag that a call to `exit` on this thread sets, or `None` if the thread may end the process. It has no
    /// destructor, so it can still be read inside `exit`.
    static FLAG: Cell<Option<&'static ExitFlag>> = const { Cell::new(Some(&UNKNOWN_CALLER)) };
}

/// Whether one plug-in has called `exit`.
#[derive(Debug, Default)]
pub(super) struct ExitFlag(AtomicBool);

impl ExitFlag {
    pub(super) fn is_set(&self) -> bool {
        self.0.load(Ordering::Acquire) || UNKNOWN_CALLER.0.load(Ordering::Acquire)
    }

    /// From now on, `exit` on this thread only sets the flag. Handlers run once each and the latest first, so each
    /// thread adds its own.
    pub(super) fn catch_on_this_thread(&'static self) {
        if !FLAG.replace(Some(self)).is_some_and(|earlier| ptr::eq(earlier, self)) {
            // SAFETY: the handler is a plain function, which lives as long as the process.
            unsafe { libc::atexit(hold_thread) };
        }
    }
}

/// For the command's own thread, whose exit is the real one.
pub(super) fn allow_on_this_thread() {
    FLAG.set(None);
}

/// Whether any plug-in has called `exit`.
pub(crate) fn was_called() -> bool {
    ANY_CALLER.load(Ordering::Relaxed)
}

extern "C" fn hold_thread() {
    let Some(flag) = FLAG.get() else { return };
    // What the plug-in printed may say why it gave up.
    // SAFETY: a null pointer stands for every open stream.
    unsafe { libc::fflush(ptr::null_mut()) };
    ANY_CALLER.store(true, Ordering::Relaxed);
    flag.0.store(true, Ordering::Release);
    loop {
        thread::sleep(Duration::from_secs(3600));
    }
}
