//! Parallel work whose results come back in order.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, mpsc};
use std::thread;

use crate::error::{Error, Result};

/// How far the other threads may get ahead of a slow job, and so how many results wait in memory.
const JOBS_AHEAD_PER_THREAD: usize = 16;

/// Stops at the first error. The threads are plain ones, because a job blocks while its own pool tests.
pub(super) fn for_each<J: Send, T: Send>(
    mut jobs: impl Iterator<Item = J>,
    threads: usize,
    work: impl Fn(J) -> Result<T> + Sync,
    mut take: impl FnMut(T),
) -> Result<()> {
    let (queue, waiting) = mpsc::channel::<(J, mpsc::SyncSender<Result<T>>)>();
    let (waiting, failed) = (Mutex::new(waiting), AtomicBool::new(false));
    let next_job = || waiting.lock().ok()?.recv().ok();
    let worker = || {
        while let Some((job, reply)) = next_job() {
            if !failed.load(Ordering::Relaxed) {
                let outcome = work(job);
                failed.fetch_or(outcome.is_err(), Ordering::Relaxed);
                // Nobody listens once another job has failed.
                let _ = reply.send(outcome);
            }
        }
    };
    thread::scope(|scope| {
        let queue = queue;
        for _ in 0..threads {
            let started = thread::Builder::new().spawn_scoped(scope, worker);
            started.map_err(|error| Error::new(error).at("cannot start threads"))?;
        }
        let mut replies = VecDeque::new();
        loop {
            for job in jobs.by_ref().take(threads * JOBS_AHEAD_PER_THREAD - replies.len()) {
                let (reply, result) = mpsc::sync_channel(1);
                queue.send((job, reply)).expect("the queue's other end outlives the scope");
                replies.push_back(result);
            }
            match replies.pop_front().map(|result| result.recv()) {
                Some(Ok(outcome)) => take(outcome?),
                // A job was dropped because another failed, whose error is still to come.
                Some(Err(_)) if failed.load(Ordering::Relaxed) => {}
                // The jobs are done, or a thread has panicked and the scope will say so.
                _ => return Ok(()),
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::bail;

    #[test]
    fn results_keep_their_order() {
        let mut squares = Vec::new();
        for_each(0..500, 4, |job| Ok(job * job), |square| squares.push(square)).unwrap();
        assert!(squares.into_iter().eq((0..500).map(|job| job * job)));
    }

    #[test]
    fn an_error_ends_endless_work() {
        let work = |job| if job == 70 { bail!("job 70") } else { Ok(()) };
        assert_eq!(for_each(0.., 3, work, drop), Err(Error::new("job 70")));
    }
}
