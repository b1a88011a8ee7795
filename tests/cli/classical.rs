//! classical.
