//! Counting and buffering that several tests share.

mod frames;

pub(crate) use frames::Frames;
