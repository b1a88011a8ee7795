//! diehard.
