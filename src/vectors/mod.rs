//! Known-answer vectors.

/// The built-in vectors, each as its name and its origin.
pub(crate) fn catalogue() -> crate::error::Result<Vec<(String, String)>> {
    Ok(Vec::new())
}
