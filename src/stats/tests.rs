//! Tests of the tails.
