//! The hardware tests.

use super::Descriptor;

pub(super) const TESTS: &[&Descriptor] = &[];
