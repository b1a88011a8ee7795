//! `--lib`: a generator or a mixer in a shared library, built with `include/rngbattery.h`.

mod exit;
mod foreign;
mod mixers;
mod probes;
mod supervised;
mod within;
mod worker;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub(crate) use exit::was_called as has_exited;
pub(crate) use mixers::with_mixers;
pub(crate) use worker::is_left_running;

use crate::error::{Error, Result, bail, printable};
use crate::generators::{DEFAULT_SEED, neighbouring_seeds};
use crate::source::interleave::interleave;
use crate::source::{Source, SourceInfo, Stop};
use foreign::Functions;
use probes::CheckedGenerator;
use supervised::Supervised;
use within::Within;
use worker::{Watch, Worker};

const UNDECLARED_RANGE: &str =
    "if the values are not meant to fill the word, declare their range with RNGBATTERY_RANGE";

/// A loaded library, to be started from any number of seeds. Its code only ever runs on a [`Worker`].
#[derive(Debug, Clone)]
pub(crate) struct Plugin {
    /// The path as it was given.
    pub name: String,
    functions: Arc<Functions>,
    watch: Watch,
}

impl Plugin {
    /// `stop` ends any wait for the plug-in, now and in the streams that it opens.
    pub(crate) fn load(path: &Path, stop: &Stop) -> Result<Self> {
        Self::load_with_patience(path, stop, Duration::MAX)
    }

    /// The same, but a call that takes longer than `patience` is an error.
    pub(crate) fn load_with_patience(path: &Path, stop: &Stop, patience: Duration) -> Result<Self> {
        let (name, file) = find_library(path)?;
        let watch = Watch { stop: stop.clone(), patience, has_exited: Box::leak(Box::default()) };
        let functions = call_once(&name, &watch, move || Functions::load(&file))?;
        Ok(Self { name, functions: Arc::new(functions), watch })
    }

    /// The same plug-in, for a run with a stop of its own.
    pub(crate) fn stopped_by(&self, stop: &Stop) -> Self {
        Self { watch: Watch { stop: stop.clone(), ..self.watch }, ..self.clone() }
    }

    /// Weaves the streams of `streams` neighbouring seeds, from `first` up, into one.
    pub(crate) fn open_interleaved(&self, first: Option<u64>, streams: u64) -> Result<Source<'static>> {
        Supervised::open(self, first.unwrap_or(DEFAULT_SEED), streams)
    }

    /// Refuses a generator that cannot run from several seeds at once. No other copy may be in use meanwhile.
    pub(crate) fn check_independent(&self) -> Result<()> {
        let functions = self.functions.clone();
        call_once(&self.name, &self.watch, move || probes::check_independent(&functions))
    }

    /// Reading it runs the plug-in's code on the reader's own thread.
    fn unsupervised(&self, first: u64, streams: u64) -> Result<Source<'static>> {
        interleave(neighbouring_seeds(first, streams)?.map(|seed| self.stream(seed)).collect())
    }

    fn stream(&self, seed: u64) -> Source<'static> {
        let Functions { word, declared, .. } = *self.functions;
        let advice = declared.is_none().then(|| UNDECLARED_RANGE.into());
        let info = SourceInfo { seed: Some(seed), advice, ..SourceInfo::new(&self.name, declared.unwrap_or(word)) };
        let generator = CheckedGenerator::new(&self.functions, &self.name, seed);
        match declared {
            Some(range) => Source::new(info, Within::new(generator, &self.name, word, range)),
            None => Source::new(info, generator),
        }
    }
}

/// Its name for reports, and its absolute path.
fn find_library(path: &Path) -> Result<(String, PathBuf)> {
    let name = printable(&path.to_string_lossy());
    let file = path.canonicalize().map_err(|error| Error::new(error).at("cannot open it").at(&name))?;
    if !file.is_file() {
        bail!("{name}: it is not a file; name a shared library, such as ./mygen.so");
    }
    Ok((name, file))
}

fn call_once<T: Send + 'static>(
    name: &str,
    watch: &Watch,
    job: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    let outcome = Worker::start(name, watch.clone(), || ()).and_then(|mut worker| worker.call(0, |()| job()));
    let stopped = || Err(Error::new("the run was stopped before the plug-in had returned from its first calls"));
    outcome.and_then(|returned| returned.unwrap_or_else(stopped)).map_err(|error| error.at(name))
}
