//! The command line, as a report gives it to repeat the run.

use std::ffi::OsString;
use std::sync::OnceLock;

/// Not the process's own, which under Python begin with the interpreter's.
static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// The first is the program's name.
pub(in crate::cli) fn remember_arguments(arguments: &[OsString]) {
    ARGUMENTS.get_or_init(|| arguments.to_vec());
}

/// The command as typed, quoted for a shell.
pub(in crate::cli) fn command_line() -> Vec<String> {
    let typed = ARGUMENTS.get().into_iter().flatten().skip(1).map(|argument| argument.to_string_lossy().into_owned());
    ["rngbattery".to_string()].into_iter().chain(typed).map(|argument| quoted(&argument)).collect()
}

/// Gives a flag of a command line this value, or takes it out.
pub(in crate::cli) fn set_flag(words: &mut Vec<String>, flag: &str, value: Option<u64>) {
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
