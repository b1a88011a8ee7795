//! The nist tests.

use super::Descriptor;

pub(super) const TESTS: &[&Descriptor] = &[];
