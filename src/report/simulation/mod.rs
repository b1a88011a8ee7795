//! Reports on one simulation.
