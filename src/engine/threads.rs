//! The pool of threads that a run tests on.

use rayon::prelude::*;

use crate::error::{Error, Result, bail};
use crate::machine::parallel;

const MOST_THREADS: usize = 1024;

/// With the threads that were asked for, or else one for each core, but no more than `most`.
pub(crate) fn pool(asked: Option<usize>, most: usize) -> Result<rayon::ThreadPool> {
    let threads = asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    if asked.is_some() && !(1..=MOST_THREADS).contains(&threads) {
        bail!("the number of threads must be from 1 to {MOST_THREADS}, not {threads}");
    }
    parallel::set_executor(on_own_pool);
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.min(most));
    builder.build().map_err(|error| Error::new(error).at("cannot start threads"))
}

/// Lends a test the pool that it runs in. Rayon's global pool would not survive a fork of a Python program.
fn on_own_pool(count: usize, task: &(dyn Fn(usize) + Sync)) {
    match rayon::current_thread_index() {
        _ if super::stopwatch::trace_tasks(count, task) => {}
        Some(_) => (0..count).into_par_iter().with_max_len(1).for_each(task),
        None => (0..count).for_each(task),
    }
}
