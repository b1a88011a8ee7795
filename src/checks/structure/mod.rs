//! Tests for the structure that an algorithm leaves in its output.

mod birthday;
mod collision;
mod differences;
mod hamming_dependence;
mod hamming_weight;
mod hamming_xor;
mod lattice;
mod linear_complexity;
mod points;
#[cfg(test)]
mod proofs;
mod rank;
mod recurrence;
mod repeats;
mod tuples;
mod word_gap;

use super::Descriptor;

pub(super) const TESTS: &[&Descriptor] = &[
    &repeats::TEST,
    &linear_complexity::TEST,
    &rank::TEST,
    &lattice::TEST,
    &differences::TEST,
    &recurrence::TEST,
    &birthday::TEST,
    &collision::TEST,
    &tuples::OVERLAPPING,
    &tuples::RESIDUES,
    &tuples::WEIGHTS,
    &hamming_weight::TEST,
    &hamming_dependence::TEST,
    &hamming_xor::TEST,
    &word_gap::TEST,
];
