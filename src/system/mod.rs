//! The machine underneath: its vector instructions, threads, child processes, interrupts, and what must be put back on exit.

#[cfg(feature = "cli")]
pub(crate) mod program;
pub(crate) mod simd;
mod stop;
mod threads;
pub(crate) mod undo;
mod waiting;

pub(crate) use stop::{Stop, StopReason};
pub(crate) use threads::side_by_side;
pub(crate) use waiting::Waiting;
