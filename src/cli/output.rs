//! Standard output, standard error and output files.

use std::fmt::Display;
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{env, fs};

use crate::error::{Error, Result, bail};

/// Writes to stdout, and says whether anyone is still reading.
pub(super) fn write_stdout(bytes: &[u8]) -> Result<bool> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::new(error).at("cannot write to stdout")),
    }
}

/// A closed pipe is no error: the exit code still carries the verdict.
pub(super) fn print(text: &str) -> Result<()> {
    write_stdout(text.as_bytes()).map(drop)
}

pub(super) fn warn(message: &impl Display) {
    // With stderr gone too, there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "warning: {message}");
}

pub(super) fn error(message: &impl Display) {
    let _ = writeln!(io::stderr(), "error: {message}");
}

pub(super) fn use_colour() -> bool {
    io::stdout().is_terminal() && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The command as typed, quoted for a shell.
pub(super) fn command_line() -> Vec<String> {
    let typed = env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    ["rngbattery".to_string()].into_iter().chain(typed).map(|argument| quoted(&argument)).collect()
}

/// Gives a flag of a command line this value, or takes it out.
pub(super) fn set_flag(words: &mut Vec<String>, flag: &str, value: Option<u64>) {
    if let Some(index) = words.iter().position(|word| word == flag) {
        words.drain(index..(index + 2).min(words.len()));
    }
    words.retain(|word| !word.starts_with(&format!("{flag}=")));
    words.extend(value.into_iter().flat_map(|value| [flag.to_string(), value.to_string()]));
}

fn quoted(argument: &str) -> String {
    let plain = !argument.is_empty() && argument.chars().all(|c| c.is_ascii_alphanumeric() || "-_./:=,+^".contains(c));
    if plain { argument.into() } else { format!("'{}'", crate::error::printable(argument).replace('\'', r"'\''")) }
}

/// A file, or `-` for stdout.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Destination {
    Stdout,
    File(PathBuf),
}

impl FromStr for Destination {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(if text == "-" { Self::Stdout } else { Self::File(text.into()) })
    }
}

impl Destination {
    /// Finds a bad path before a long run rather than after it. Says whether one of them is stdout.
    pub(super) fn check_all<'a>(destinations: impl IntoIterator<Item = &'a Option<Self>>) -> Result<bool> {
        let given: Vec<&Self> = destinations.into_iter().flatten().collect();
        for (index, destination) in given.iter().enumerate() {
            match destination {
                Self::Stdout if given[..index].contains(destination) => bail!("only one output can go to stdout ('-')"),
                Self::Stdout => {}
                Self::File(path) if given[..index].contains(destination) => {
                    bail!("two outputs would go to {}", path.display())
                }
                Self::File(path) if path.is_dir() => bail!("cannot write {}: it is a directory", path.display()),
                Self::File(path) if is_special(path) => {}
                Self::File(path) => drop(temporary_beside(path).map_err(|error| cannot_write(path, error))?),
            }
        }
        Ok(given.contains(&&Self::Stdout))
    }

    pub(super) fn write(&self, text: &str) -> Result<()> {
        match self {
            Self::Stdout => print(text),
            Self::File(path) => write_atomically(path, text),
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::new(format!("cannot write {}: {}", path.display(), error.kind()))
}

/// A device or a named pipe, which must be written to rather than replaced.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn temporary_beside(path: &Path) -> io::Result<tempfile::NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let create = |path: &Path| fs::File::create_new(path);
    tempfile::Builder::new().prefix(".rngbattery-").suffix(".tmp").make_in(folder, create)
}

/// The file appears whole or not at all.
pub(super) fn write_atomically(path: &Path, text: &str) -> Result<()> {
    let write = || {
        if is_special(path) {
            return fs::write(path, text);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let mut file = temporary_beside(&target)?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| cannot_write(path, error))
}

pub(super) fn create_folder(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))
}

/// Writes (name, text) pairs into a folder, which it creates.
pub(super) fn write_files(folder: &Path, files: impl IntoIterator<Item = (String, String)>) -> Result<()> {
    create_folder(folder)?;
    files.into_iter().try_for_each(|(name, text)| write_atomically(&folder.join(name), &text))
}
