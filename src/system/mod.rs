//! The machine underneath: its vector instructions, child processes, interrupts, and what must be put back on exit.

#[cfg(feature = "cli")]
pub(crate) mod program;
pub(crate) mod simd;
mod stop;
pub(crate) mod undo;
mod waiting;

pub(crate) use stop::{Stop, StopReason};
pub(crate) use waiting::Waiting;
