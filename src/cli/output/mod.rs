//! Standard output, standard error and output files.

mod command;
mod destination;
mod file_use;
mod pipe_source;
mod place;
mod replace;
mod reports;
mod streams;

pub(super) use command::{command_line, remember_arguments, set_flag};
pub(super) use destination::{Destination, write_if_wanted};
pub(super) use file_use::{FileUse, Input};
pub(super) use replace::{create_folder, write_atomically, write_files};
pub(super) use reports::Reports;
pub(super) use streams::{error, notice, print, use_colour, warn, write_stderr, write_stdout};
