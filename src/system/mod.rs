//! The machine underneath: its vector instructions, child processes, and what must be put back on exit.

#[cfg(feature = "cli")]
pub(crate) mod program;
pub(crate) mod simd;
pub(crate) mod undo;
