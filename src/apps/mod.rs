//! Applications.

use crate::checks::Descriptor;

pub(crate) const TESTS: &[&Descriptor] = &[];
