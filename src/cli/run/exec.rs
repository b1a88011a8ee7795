//! `run --exec`: a program that the run starts, watches and ends.

use std::path::PathBuf;
use std::time::Duration;

use crate::cli::output::{self, Input};
use crate::cli::source::{Opening, Seed, SourceArgs};
use crate::error::{Error, Result, bail, printable};
use crate::input::Origin;
use crate::library::Supply;
use crate::source::{Bits, Source};
use crate::system::program::{CommandLine, Program, Supervision};

pub(super) struct Exec {
    name: String,
    seed: Option<u64>,
    program: Program,
}

/// The program, and the files that its arguments name.
pub(in crate::cli) fn files_named_in(command: &str) -> Vec<Input> {
    let Ok(command) = CommandLine::parse(command) else { return Vec::new() };
    let values = command.words().iter().filter_map(|word| Some(word.split_once('=')?.1));
    let paths = command.words().iter().map(String::as_str).chain(values).map(PathBuf::from);
    paths.filter(|path| path.is_file()).map(Input::File).collect()
}

impl Exec {
    pub(super) fn start(text: &str, seed: Option<Seed>, opening: &Opening) -> Result<Self> {
        let mut command = CommandLine::parse(text)?;
        let seed = match (seed, command.takes_seed()) {
            (None, false) => None,
            (None, true) => bail!("the command has {{seed}} in it, so add --seed N or --seed random"),
            (Some(_), false) => bail!("--seed needs {{seed}} in the command, as in --exec 'mygen --seed {{seed}}'"),
            (Some(Seed::Fixed(seed)), true) => Some(seed),
            // 31 bits fit the seed of nearly any program.
            (Some(Seed::Random), true) => Some((getrandom::u32().map_err(Error::new)? >> 1).into()),
        };
        if let Some(seed) = seed {
            command = command.with_seed(seed);
        }
        if let Some(operator) = command.words().iter().find(|word| ["|", "<", ">", "&&"].contains(&word.as_str())) {
            output::warn(&format!(
                "--exec uses no shell, so '{operator}' is an argument; for one, write sh -c \"...\""
            ));
        }
        let stop = opening.stop.clone().telling_of_waits(output::notice);
        let supervision = Supervision { stop, patience: Duration::MAX, echo: output::write_stderr };
        Ok(Self { name: printable(text), seed, program: Program::start(&command, supervision)? })
    }

    /// A crash is the cause of whatever is wrong with the output, so it is told in its place.
    pub(super) fn open(&self, flags: &SourceArgs, opening: Opening) -> Result<Source<'static>> {
        let origin = Origin::Reader { name: self.name.clone(), reader: Box::new(self.program.clone()) };
        let input = flags.describing(Supply::Bytes(origin));
        let mut source = input.open(Bits::Fair, opening).map_err(|error| self.crash().unwrap_or(error))?;
        source.info.seed = self.seed;
        Ok(source)
    }

    /// Once reading is over.
    pub(super) fn crash(&self) -> Option<Error> {
        self.program.let_exit();
        self.program.crash().map(|crash| Error::new(crash).at(&self.name))
    }
}
