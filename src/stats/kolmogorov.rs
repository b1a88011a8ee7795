//! The Kolmogorov–Smirnov distribution.
