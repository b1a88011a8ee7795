//! `rngbattery completions` and `rngbattery man`.

use clap::CommandFactory;

use super::{Cli, Exit, output};
use crate::error::{Error, Result};

/// Print shell completions
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  mkdir -p ~/.local/share/bash-completion/completions\n  \
        rngbattery completions bash > ~/.local/share/bash-completion/completions/rngbattery")]
pub(super) struct CompletionsArgs {
    shell: clap_complete::Shell,
}

/// Print the manual page
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  rngbattery man | man -l -\n  rngbattery man --out ~/.local/share/man/man1")]
pub(super) struct ManArgs {
    /// Write the page, and one for each subcommand, into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<std::path::PathBuf>,
}

pub(super) fn completions(args: CompletionsArgs) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "rngbattery", &mut script);
    output::print(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}

pub(super) fn man(args: ManArgs) -> Result<Exit> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    let page = |command: &clap::Command| {
        let (manual, mut roff) = (clap_mangen::Man::new(command.clone()), Vec::new());
        manual.render(&mut roff).map_err(Error::new)?;
        Ok((manual.get_filename(), String::from_utf8_lossy(&roff).into_owned()))
    };
    match args.out {
        Some(folder) => {
            let pages = [&command].into_iter().chain(command.get_subcommands()).map(page);
            output::write_files(&folder, pages.collect::<Result<Vec<_>>>()?)?;
        }
        None => output::print(&page(&command)?.1)?,
    }
    Ok(Exit::Success)
}
