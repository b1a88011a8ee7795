//! Writing files so that each appears whole or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::place;
use crate::error::{Error, Result, printable};

/// A file that is replaced keeps its mode and its owner, and a symbolic link to it stays a link.
pub(in crate::cli) fn write_atomically(path: &Path, text: &str) -> Result<()> {
    let write = || {
        if place::is_stream(path) {
            return File::options().append(true).open(path)?.write_all(text.as_bytes());
        }
        let mut successor = successor_of(path)?;
        successor.write_all(text.as_bytes())?;
        successor.as_file().sync_all()?;
        successor.persist(place::target(path)).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| cannot_write(path, error))
}

/// Finds a bad path before a long run rather than after it.
pub(super) fn check_writable(path: &Path) -> Result<()> {
    let check = || match place::is_stream(path) {
        true => fs::metadata(path).map(drop),
        false => successor_of(path).map(drop),
    };
    check().map_err(|error| cannot_write(path, error))
}

/// An empty file beside the one that it will replace, and no more readable than that.
fn successor_of(path: &Path) -> io::Result<NamedTempFile> {
    let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
    let replaced = match fs::metadata(path) {
        Ok(metadata) if !metadata.is_dir() => Some(metadata),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if !names_folder => None,
        _ => return Err(ErrorKind::IsADirectory.into()),
    };
    let create = |path: &Path| File::create_new(path);
    let target = place::target(path);
    let successor =
        tempfile::Builder::new().prefix(".rngbattery-").suffix(".tmp").make_in(place::folder_of(&target), create)?;
    if let Some(replaced) = replaced {
        inherit(successor.as_file(), &replaced);
    }
    Ok(successor)
}

/// As far as the user's rights and the file system allow: a report matters more than its mode.
fn inherit(successor: &File, replaced: &Metadata) {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        let _ = fchown(successor, None, Some(replaced.gid()));
        let _ = fchown(successor, Some(replaced.uid()), None);
    }
    let _ = successor.set_permissions(replaced.permissions());
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    let cause = if error.kind() == ErrorKind::NotFound { "there is no such folder".into() } else { error.to_string() };
    Error::new(format!("cannot write {}: {cause}", printable(&path.to_string_lossy())))
}

pub(in crate::cli) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))
}

/// Writes (name, text) pairs into a folder, which it creates.
pub(in crate::cli) fn write_files(folder: &Path, files: impl IntoIterator<Item = (String, String)>) -> Result<()> {
    create_folder(folder)?;
    files.into_iter().try_for_each(|(name, text)| write_atomically(&folder.join(name), &text))
}
