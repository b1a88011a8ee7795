//! Mixers in shared libraries, built with `RNGBATTERY_MIXER`.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::foreign::MixFunction;
use super::worker::{Watch, Worker};
use super::{call_once, find_library};
use crate::error::{Error, Result};
use crate::mixer::Mixer;
use crate::source::{Stop, WordsMut};

/// A stopped run has this long for each mixer to finish its report, before it is taken to hang.
const TIME_TO_FINISH: Duration = Duration::from_secs(2);

/// Loads the libraries and runs the job on a thread of its own, so that a mixer which hangs or calls `exit` ends in an
/// error. The job must heed `stop`.
pub(crate) fn with_mixers<T: Send + 'static>(
    paths: &[PathBuf],
    stop: &Stop,
    job: impl FnOnce(&[Mixer]) -> Result<T> + Send + 'static,
) -> Result<T> {
    let watch = Watch { stop: stop.clone(), patience: Duration::MAX, has_exited: Box::leak(Box::default()) };
    let running: Arc<Mutex<String>> = Arc::default();
    let load = |path: &PathBuf| {
        let (name, file) = find_library(path)?;
        let function = call_once(&name, &watch, move || MixFunction::load(&file))?;
        let (running, own_name, has_exited) = (running.clone(), name.clone(), watch.has_exited);
        let mix = move |words: WordsMut| {
            has_exited.catch_on_this_thread();
            running.lock().unwrap_or_else(PoisonError::into_inner).clone_from(&own_name);
            function.mix(words);
        };
        Ok(Mixer { name, word: function.word, mix: Box::new(mix) })
    };
    let mixers = paths.iter().map(load).collect::<Result<Vec<_>>>()?;

    let watch = Watch { stop: after(stop, TIME_TO_FINISH * paths.len() as u32), ..watch };
    let outcome =
        Worker::start("the mixers", watch, || ()).and_then(|mut worker| worker.call(0, move |()| job(&mixers)));
    let hangs = || Error::new("the run was stopped, and a call to it had not returned");
    let blame = |error: Error| error.at(running.lock().unwrap_or_else(PoisonError::into_inner));
    outcome.and_then(|returned| returned.ok_or_else(hangs)).map_err(blame)?
}

/// A stop that follows another after this long.
fn after(stop: &Stop, delay: Duration) -> Stop {
    let (stop, later, seen_at) = (stop.clone(), Stop::default(), OnceLock::new());
    later.count_down(move || match stop.reason() {
        Some(_) => delay.saturating_sub(seen_at.get_or_init(Instant::now).elapsed()),
        None => delay,
    });
    later
}
