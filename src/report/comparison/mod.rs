//! Reports on many runs.
