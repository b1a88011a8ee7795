//! One test and the blocks that wait for it.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Instant;

use super::preview::Preview;
use super::slot::Slot;
use crate::source::Block;

const NEVER: u64 = u64::MAX;
/// Groundwork takes memory until the test reaches it, so it is done on at most one in this many of the blocks that wait.
const WAITING_PER_PREPARED: usize = 8;

/// A block on its way through the tests.
pub(super) struct Parcel {
    pub block: Block,
    pub start: u64,
    /// The input read up to its end.
    pub bytes: u64,
    /// That the tests raised on it.
    pub alarms: AtomicU64,
}

impl Parcel {
    pub(super) fn end(&self) -> u64 {
        self.start + self.block.len() as u64
    }
}

pub(super) struct Lane<'b> {
    slot: Mutex<Slot<'b>>,
    queue: Mutex<Queue>,
    /// It wants nothing before this. The figure may be out of date, which only makes it too low.
    wanted_from: AtomicU64,
    /// Where it ceased to want anything.
    finished_at: AtomicU64,
    /// It does its groundwork as a step of its own, so that the two times can be told apart.
    is_timed: bool,
}

#[derive(Default)]
struct Queue {
    parcels: VecDeque<Arc<Parcel>>,
    /// It is at work, or in line for a worker.
    is_busy: bool,
    preview: Option<Arc<Preview>>,
    /// Groundwork on the blocks that begin before this has been given out.
    laid_until: u64,
}

impl<'b> Lane<'b> {
    pub(super) fn new(slot: Slot<'b>, is_timed: bool) -> Self {
        let wanted_from = slot.next_wanted(0);
        Self {
            slot: Mutex::new(slot),
            queue: Mutex::default(),
            wanted_from: wanted_from.unwrap_or(NEVER).into(),
            finished_at: wanted_from.map_or(0, |_| NEVER).into(),
            is_timed,
        }
    }

    pub(super) fn slot(&self) -> MutexGuard<'_, Slot<'b>> {
        self.slot.lock().expect("a panic in a test ends the run")
    }

    /// Once every block up to `position` is back, this does not depend on how far the test has run ahead.
    pub(super) fn is_finished_by(&self, position: u64) -> bool {
        self.finished_at.load(Relaxed) <= position
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().expect("nothing panics while it holds a queue")
    }

    /// Says whether the lane now needs a worker.
    pub(super) fn offer(&self, parcel: &Arc<Parcel>) -> bool {
        if self.wanted_from.load(Relaxed) >= parcel.end() {
            return false;
        }
        let mut queue = self.queue();
        queue.parcels.push_back(parcel.clone());
        !std::mem::replace(&mut queue.is_busy, true)
    }

    /// Tests the first block that waits, and gives it back with the start of the next.
    pub(super) fn take_turn(&self) -> (Arc<Parcel>, Option<u64>) {
        let parcel = self.queue().parcels.pop_front().expect("a lane is in line only while a block waits");
        if self.wanted_from.load(Relaxed) < parcel.end() {
            self.feed(&parcel);
        }
        let mut queue = self.queue();
        queue.is_busy = !queue.parcels.is_empty();
        (parcel, queue.parcels.front().map(|next| next.start))
    }

    fn feed(&self, parcel: &Parcel) {
        let mut slot = self.slot();
        if let Some(preview) = self.is_timed.then(|| slot.preview()).flatten() {
            let started = Instant::now();
            preview.lay(&parcel.block, parcel.start);
            slot.timing.groundwork += started.elapsed();
        }
        let (alarms_before, started) = (slot.alarms(), Instant::now());
        slot.feed(&parcel.block, parcel.start);
        slot.timing.in_order += started.elapsed();
        parcel.alarms.fetch_add(slot.alarms() - alarms_before, Relaxed);
        let wanted_from = slot.next_wanted(parcel.end());
        self.wanted_from.store(wanted_from.unwrap_or(NEVER), Relaxed);
        if wanted_from.is_none() {
            self.finished_at.store(parcel.end(), Relaxed);
        }
        if !self.is_timed {
            self.queue().preview = slot.preview().map(Arc::new);
        }
    }

    /// A block for a spare thread to prepare. Not the next one, which the test would reach before that was done.
    pub(super) fn spare_work(&self) -> Option<(Arc<Preview>, Arc<Parcel>)> {
        let mut queue = self.queue();
        let preview = queue.preview.clone()?;
        let mut within_reach = queue.parcels.iter().skip(1).take(queue.parcels.len() / WAITING_PER_PREPARED);
        let parcel = within_reach.find(|parcel| parcel.start >= queue.laid_until)?.clone();
        queue.laid_until = parcel.end();
        Some((preview, parcel))
    }
}
