//! Tests for the structure that an algorithm leaves in its output.

mod birthday;
pub(crate) mod bit_cycle;
mod collision;
pub(crate) mod differences;
pub(crate) mod differential;
pub(crate) mod drawn;
pub(crate) mod far;
mod far_collision;
mod grid;
pub(crate) mod halfwords;
pub(crate) mod hamming_dependence;
pub(crate) mod hamming_weight;
pub(crate) mod hamming_xor;
pub(crate) mod lattice;
pub(crate) mod linear_complexity;
pub(crate) mod points;
#[cfg(test)]
mod proofs;
pub(crate) mod rank;
pub(crate) mod rare_patterns;
pub(crate) mod recurrence;
mod repeats;
pub(crate) mod solvers;
pub(crate) mod tuples;
pub(crate) mod twins;
pub(crate) mod word_gap;

use super::Descriptor;

pub(super) const TESTS: &[&Descriptor] = &[
    &repeats::TEST,
    &bit_cycle::TEST,
    &linear_complexity::TEST,
    &rank::TEST,
    &lattice::TEST,
    &lattice::coarse::TEST,
    &differences::TEST,
    &recurrence::TEST,
    &solvers::parity::TEST,
    &solvers::multiplier::TEST,
    &solvers::modular::TEST,
    &solvers::long_sum::TEST,
    &solvers::noisy_sum::TEST,
    &solvers::noisy_xor::TEST,
    &far::differences::TEST,
    &far::chain::TEST,
    &differential::TEST,
    &twins::TEST,
    &birthday::TEST,
    &collision::TEST,
    &far_collision::TEST,
    &halfwords::TEST,
    &rare_patterns::TEST,
    &tuples::OVERLAPPING,
    &tuples::RESIDUES,
    &tuples::WEIGHTS,
    &hamming_weight::TEST,
    &hamming_dependence::TEST,
    &hamming_xor::TEST,
    &word_gap::TEST,
];
