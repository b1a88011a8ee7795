//! What number theory says of a generator.
