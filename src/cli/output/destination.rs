//! The value of a flag such as `--json`.

use std::fs::File;
use std::io::Read;
use std::path::PathBuf;
use std::str::FromStr;

use super::{place, replace, streams};
use crate::error::Result;

/// A file, or stdout: `-`, or a path such as `/dev/stdout`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::cli) enum Destination {
    Stdout,
    Stderr,
    File(PathBuf),
}

impl FromStr for Destination {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match (text, place::descriptor(text.as_ref())) {
            ("", _) => return Err("the file's name is empty"),
            ("-", _) | (_, Some(place::STDOUT)) => Self::Stdout,
            (_, Some(place::STDERR)) => Self::Stderr,
            _ => Self::File(text.into()),
        })
    }
}

impl Destination {
    pub(in crate::cli) fn write(&self, text: &str) -> Result<()> {
        match self {
            Self::Stdout => streams::print(text)?,
            Self::Stderr => streams::write_stderr(text.as_bytes()),
            Self::File(path) => replace::write_atomically(path, text)?,
        }
        Ok(())
    }

    /// The file, if a write takes the place of what it holds rather than following it.
    pub(in crate::cli) fn replaced_file(&self) -> Option<&PathBuf> {
        match self {
            Self::File(path) if !place::is_stream(path) => Some(path),
            _ => None,
        }
    }

    /// Whether a write would replace nothing, or only text with this beginning.
    pub(in crate::cli) fn is_blank_or_begins_with(&self, beginning: &str) -> bool {
        let Some(path) = self.replaced_file().filter(|path| path.exists()) else { return true };
        let mut head = Vec::new();
        let read = File::open(path).and_then(|file| file.take(beginning.len() as u64).read_to_end(&mut head));
        read.is_ok() && beginning.as_bytes().starts_with(&head)
    }
}

/// Calls `render` only if the flag was given.
pub(in crate::cli) fn write_if_wanted(
    destination: &Option<Destination>,
    render: impl FnOnce() -> String,
) -> Result<()> {
    match destination {
        Some(destination) => destination.write(&render()),
        None => Ok(()),
    }
}
