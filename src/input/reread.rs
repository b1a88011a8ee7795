//! A second reader of a regular file, which leaves the first where it is.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::rc::Rc;

use super::origin::Origin;

/// Makes a reader of the input from its start.
pub(super) type Restart = Rc<dyn Fn() -> Box<dyn Read>>;

#[derive(Clone)]
struct Reread {
    file: Rc<File>,
    position: u64,
}

/// `None` for a pipe or a device. Call it before anything is read: standard input may not start at its first byte.
pub(super) fn of(origin: &Origin) -> Option<Restart> {
    let mut file = match origin {
        Origin::Stored { open, .. } => return Some(open.clone()),
        // Opening a named pipe would wait for its writer.
        Origin::Path(path) if path.is_file() => File::open(path).ok()?,
        #[cfg(unix)]
        Origin::Stdin => std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok()?.into(),
        _ => return None,
    };
    file.metadata().ok().filter(|metadata| metadata.is_file())?;
    let start = Reread { position: file.stream_position().ok()?, file: Rc::new(file) };
    Some(Rc::new(move || Box::new(start.clone())))
}

impl Read for Reread {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(&*self.file, out, self.position)?;
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(&*self.file, out, self.position)?;
        self.position += read as u64;
        Ok(read)
    }
}
