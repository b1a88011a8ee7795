//! Serial ports. In its default mode a terminal edits, echoes and drops the bytes that it receives.

use std::fs::File;
use std::io;

use rustix::termios::{self, ControlModes, InputModes, LocalModes, OptionalActions, QueueSelector, Termios};

use crate::system::undo::Undo;

/// Whether this is the terminal that the user types at, which needs its Ctrl-C and Ctrl-D.
pub(in crate::input) fn is_keyboard(terminal: &File) -> bool {
    termios::tcgetsid(terminal).is_ok_and(|session| rustix::process::getsid(None) == Ok(session))
}

/// Makes a port pass every byte as it is, until the result is dropped. Its speed and parity stay as the user set them.
pub(in crate::input) fn make_raw(file: &File) -> io::Result<Option<Undo>> {
    let Some(before) = termios::tcgetattr(file).ok().filter(|_| !is_keyboard(file)) else { return Ok(None) };
    let raw = raw_form(&before);
    // What arrived before now has already been edited.
    if edits_input(&before) {
        termios::tcflush(file, QueueSelector::IOFlush)?;
    }
    let port = file.try_clone()?;
    // It fails only if the device has gone, and its mode with it.
    let restore = Undo::new(move || _ = termios::tcsetattr(port, OptionalActions::Now, &before));
    termios::tcsetattr(file, OptionalActions::Now, &raw)?;
    Ok(Some(restore))
}

fn raw_form(mode: &Termios) -> Termios {
    let mut raw = mode.clone();
    raw.make_raw();
    raw.input_modes -= InputModes::IXOFF;
    raw.control_modes = mode.control_modes | ControlModes::CREAD;
    raw
}

fn edits_input(mode: &Termios) -> bool {
    let translations =
        InputModes::ICRNL | InputModes::INLCR | InputModes::IGNCR | InputModes::ISTRIP | InputModes::PARMRK;
    mode.local_modes.intersects(LocalModes::ICANON | LocalModes::ISIG)
        || mode.input_modes.intersects(translations | InputModes::IXON)
}

/// Some systems report the end of a port, when it is unplugged or its other side closes, as an error.
pub(in crate::input) fn is_hangup(error: &io::Error) -> bool {
    rustix::io::Errno::from_io_error(error) == Some(rustix::io::Errno::IO)
}
