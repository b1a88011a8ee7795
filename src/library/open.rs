//! The library's ways to open a built-in generator or encoded input.

use std::io::Read;

use crate::error::Result;
use crate::generators;
use crate::input::{self, InputOptions, Opening, Origin};
use crate::source::Source;

impl<'a> Source<'a> {
    /// A built-in generator, written as on the command line: `pcg32`, `lcg:a=127,c=52711,m=87803`.
    /// Without a seed, it starts from its fixed default.
    ///
    /// # Errors
    /// If the generator is unknown, or its parameters or seed are impossible.
    pub fn generator(spec: &str, seed: Option<u64>) -> Result<Self> {
        generators::open(&spec.parse()?, seed)
    }

    /// Raw words or text in any format that the command line detects.
    ///
    /// # Errors
    /// If the input cannot be read, or can be read in more than one way.
    pub fn from_reader(reader: impl Read + 'a) -> Result<Self> {
        Self::decoding(reader, &InputOptions::default())
    }

    /// Input in a format named as for `--format`, such as `u64` or `float`.
    ///
    /// # Errors
    /// If the format is unknown, or the input is not in it.
    pub fn from_reader_as(reader: impl Read + 'a, format: &str) -> Result<Self> {
        Self::decoding(reader, &InputOptions { format: Some(format.parse()?), ..InputOptions::default() })
    }

    fn decoding(reader: impl Read + 'a, options: &InputOptions) -> Result<Self> {
        input::open(Origin::Reader { name: "reader".into(), reader: Box::new(reader) }, options, Opening::default())
    }
}
