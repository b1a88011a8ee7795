//! `rngbattery compare`.

use super::Exit;
use crate::error::{Result, bail};

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<Exit> {
    bail!("not available")
}
