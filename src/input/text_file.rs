//! Small text files that users write: batteries, vectors and tours.

use std::path::Path;

use crate::error::{Error, Result};

/// The whole file as text, whatever its encoding. Errors name the file.
pub(crate) fn read(path: &Path, _largest_bytes: u64) -> Result<String> {
    std::fs::read_to_string(path).map_err(|error| Error::new(error).at(path.display()))
}
