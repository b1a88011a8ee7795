//! The four kinds of source that the package reduces all others to. Each is a class in `_feeds.py`.

use std::io::{self, Cursor, Read};
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};

use pyo3::prelude::*;
use rngbattery::{Error, Input, Source};

use crate::bit_generator::BitGenerator;

#[derive(FromPyObject)]
pub enum Feed {
    BuiltIn {
        spec: String,
        seed: Option<u64>,
    },
    File {
        path: PathBuf,
    },
    Numpy {
        name: String,
        #[pyo3(from_py_with = BitGenerator::of)]
        bit_generator: BitGenerator,
        is_narrow: bool,
    },
    Parts {
        name: String,
        part: Py<PyAny>,
        element: Option<String>,
        is_stored: bool,
        is_endless: bool,
    },
}

/// Asks the calling thread for the bytes of one part.
pub struct Request {
    pub index: u64,
    pub reply: Sender<Vec<u8>>,
}

impl Feed {
    pub fn into_input(self, requests: Sender<Request>) -> Result<Input<'static>, Error> {
        match self {
            Self::BuiltIn { spec, seed } => Source::generator(&spec, seed).map(Input::from),
            Self::File { path } => Ok(Input::path(path)),
            Self::Numpy { name, bit_generator, is_narrow } => {
                Ok(Input::from(bit_generator.into_source(is_narrow)).named(&name))
            }
            Self::Parts { name, element, is_stored, is_endless, .. } => {
                let reader = PartReader { requests, next_index: 0, part: Cursor::default() };
                let mut input = if is_stored { Input::stored(reader) } else { Input::reader(reader) }.named(&name);
                if is_endless {
                    input = input.endless();
                }
                match element {
                    Some(element) => input.array_of(&element),
                    None => Ok(input),
                }
            }
        }
    }
}

/// An empty part is the end.
#[derive(Clone)]
struct PartReader {
    requests: Sender<Request>,
    next_index: u64,
    part: Cursor<Vec<u8>>,
}

impl Read for PartReader {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.part.position() == self.part.get_ref().len() as u64 {
            let (reply, replies) = mpsc::channel();
            self.requests.send(Request { index: self.next_index, reply }).map_err(io::Error::other)?;
            self.part = Cursor::new(replies.recv().map_err(io::Error::other)?);
            self.next_index += 1;
        }
        self.part.read(out)
    }
}
