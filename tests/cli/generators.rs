//! generators.
