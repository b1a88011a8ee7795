//! nist.
