//! A campaign's folder: one file for each generator and seed, and nothing that two machines would both write.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::piece::{Piece, Unusable};
use super::plan::{Entrant, Setup, digest};
use crate::error::{Error, Result, printable};

const LARGEST_FILE: u64 = 64 << 20;
const LONGEST_STEM: usize = 48;

#[derive(Debug, Clone)]
pub(crate) struct Folder(pub PathBuf);

/// `pcg32.seed-7.json`. A name that is unfit for a file is simplified, and kept apart from others by its digest.
pub(super) fn file_name(generator: &Entrant, seed: &str) -> String {
    let simplified = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_lowercase() } else { '-' };
    let stem: String = generator.name.chars().map(simplified).take(LONGEST_STEM).collect();
    match generator.exec {
        false if stem == generator.name => format!("{stem}.seed-{seed}.json"),
        false => format!("{stem}.{}.seed-{seed}.json", digest(&generator.name)),
        true => format!("exec-{}.{}.seed-{seed}.json", stem.trim_matches('-'), digest(&generator.name)),
    }
}

pub(super) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

impl Folder {
    pub(super) fn path(&self, generator: &Entrant, seed: u64) -> PathBuf {
        self.0.join(file_name(generator, &seed.to_string()))
    }

    /// The piece for this run. The outer error is for a sound file that belongs to another campaign.
    pub(super) fn piece(&self, setup: &Setup, generator: &Entrant, seed: u64) -> Result<Result<Piece, Unusable>> {
        let path = self.path(generator, seed);
        Ok(match read(&path)? {
            Ok(piece) if piece.setup != *setup => return Err(mixed(&path, &piece.setup, "this campaign", setup)),
            Ok(piece) if piece.generator != *generator || piece.seed != seed.to_string() => {
                Err(Unusable::Damaged("it holds another generator or seed".into()))
            }
            outcome => outcome,
        })
    }

    /// The paths of its JSON files, in no order.
    pub(super) fn files(&self) -> Result<impl Iterator<Item = PathBuf>> {
        let entries = fs::read_dir(&self.0).map_err(|error| Error::new(error).at(shown(&self.0)))?;
        let paths = entries.flatten().map(|entry| entry.path());
        Ok(paths.filter(|path| path.extension().is_some_and(|extension| extension == "json")))
    }

    /// Refuses to add to another campaign. One sound file is enough to tell, so a shard need not read them all.
    pub(super) fn check_setup(&self, setup: &Setup) -> Result<()> {
        for path in self.files()? {
            match read(&path)? {
                Ok(piece) if piece.setup == *setup => break,
                Ok(piece) => return Err(mixed(&path, &piece.setup, "this command", setup)),
                Err(_) => {}
            }
        }
        Ok(())
    }
}

/// The outer error is for a file from another release.
pub(super) fn read(path: &Path) -> Result<Result<Piece, Unusable>> {
    let bytes = fs::metadata(path).and_then(|metadata| match metadata.is_file() && metadata.len() <= LARGEST_FILE {
        true => fs::read(path),
        false => Err(ErrorKind::InvalidData.into()),
    });
    match bytes {
        Ok(bytes) => Piece::from_bytes(&bytes).map_err(|error| error.at(shown(path))),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Err(Unusable::Missing)),
        Err(error) => Ok(Err(Unusable::Damaged(format!("it cannot be read: {}", error.kind())))),
    }
}

pub(super) fn mixed(path: &Path, theirs: &Setup, other: &str, ours: &Setup) -> Error {
    Error::new(printable(&format!(
        "cannot mix different batteries: {} has {theirs}, and {other} has {ours}. Give each campaign its own folder",
        path.display()
    )))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn file_names_are_safe_and_distinct() {
        let name = |name: &str, exec| file_name(&Entrant { name: name.into(), exec }, "7");
        assert_eq!(name("mt19937-64", false), "mt19937-64.seed-7.json");
        assert_ne!(name("pcg32", true), name("pcg32", false));
        assert_ne!(name("a/b", true), name("a b", true));
        let awkward = name(&"../é ".repeat(200), true);
        assert!(awkward.len() < 100 && awkward.is_ascii() && !awkward.contains(['/', ' ']), "{awkward}");
    }
}
