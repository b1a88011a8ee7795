//! Tests for the faults of physical sources: bias, memory, interference and drift.

mod frequency;
mod spectral;

use super::Descriptor;

pub(super) const TESTS: &[&Descriptor] = &[&frequency::TEST, &spectral::TEST];
