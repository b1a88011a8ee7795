//! How people write and read things: amounts, `name:key=value`, YAML, and numbers in sentences.

pub(crate) mod amount;
pub(crate) mod params;
pub(crate) mod spec;
pub(crate) mod text;
pub(crate) mod yaml;
