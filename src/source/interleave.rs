//! Weaves several streams into one.
