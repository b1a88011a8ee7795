//! Feeds blocks to the tests with no barrier between them: each test has its own queue, and may run ahead of the rest.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard};

use super::slot::Slot;
use crate::source::Block;

const NEVER: u64 = u64::MAX;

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

/// What the reader and the crew tell the pass.
pub(super) enum Message {
    Read(Parcel),
    ReadAll,
    Tested(Parcel),
    /// A test panicked, so its blocks will never come back.
    Broken,
}

/// One test and the blocks that wait for it.
pub(super) struct Lane<'b> {
    slot: Mutex<Slot<'b>>,
    queue: Mutex<Queue>,
    /// It wants nothing before this. The figure may be out of date, which only makes it too low.
    wanted_from: AtomicU64,
    /// Where it ceased to want anything.
    finished_at: AtomicU64,
}

#[derive(Default)]
struct Queue {
    parcels: VecDeque<Arc<Parcel>>,
    /// It is at work, or in line for a worker.
    is_busy: bool,
}

impl<'b> Lane<'b> {
    pub(super) fn new(slot: Slot<'b>) -> Self {
        let wanted_from = slot.next_wanted(0);
        Self {
            slot: Mutex::new(slot),
            queue: Mutex::default(),
            wanted_from: wanted_from.unwrap_or(NEVER).into(),
            finished_at: wanted_from.map_or(0, |_| NEVER).into(),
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
    fn offer(&self, parcel: &Arc<Parcel>) -> bool {
        if self.wanted_from.load(Relaxed) >= parcel.end() {
            return false;
        }
        let mut queue = self.queue();
        queue.parcels.push_back(parcel.clone());
        !std::mem::replace(&mut queue.is_busy, true)
    }

    /// Takes one block, and says where the next that waits begins.
    fn take_turn(&self, pass: &Sender<Message>) -> Option<u64> {
        let parcel = self.queue().parcels.pop_front()?;
        if self.wanted_from.load(Relaxed) < parcel.end() {
            self.feed(&parcel);
        }
        release(parcel, pass);
        let mut queue = self.queue();
        queue.is_busy = !queue.parcels.is_empty();
        queue.parcels.front().map(|parcel| parcel.start)
    }

    fn feed(&self, parcel: &Parcel) {
        let mut slot = self.slot();
        let alarms_before = slot.alarms();
        slot.feed(&parcel.block, parcel.start);
        parcel.alarms.fetch_add(slot.alarms() - alarms_before, Relaxed);
        let wanted_from = slot.next_wanted(parcel.end());
        self.wanted_from.store(wanted_from.unwrap_or(NEVER), Relaxed);
        if wanted_from.is_none() {
            self.finished_at.store(parcel.end(), Relaxed);
        }
    }
}

/// The last holder of a parcel sends it back. A pass that has ended no longer listens.
fn release(parcel: Arc<Parcel>, pass: &Sender<Message>) {
    if let Some(parcel) = Arc::into_inner(parcel) {
        let _ = pass.send(Message::Tested(parcel));
    }
}

struct PanicAlarm<'a>(&'a Sender<Message>);

impl Drop for PanicAlarm<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.0.send(Message::Broken);
        }
    }
}

/// The oldest block is always served first, so that its tests find it in cache and the reader is not kept waiting.
pub(super) struct Crew<'s, 'b> {
    lanes: &'s [Lane<'b>],
    pass: &'s Sender<Message>,
    /// Where a lane's next block begins, and the lane's index. There is a job in the pool for each.
    line: Mutex<BinaryHeap<Reverse<(u64, usize)>>>,
}

impl<'s, 'b> Crew<'s, 'b> {
    pub(super) fn new(lanes: &'s [Lane<'b>], pass: &'s Sender<Message>) -> Self {
        Self { lanes, pass, line: Mutex::default() }
    }

    fn line(&self) -> MutexGuard<'_, BinaryHeap<Reverse<(u64, usize)>>> {
        self.line.lock().expect("nothing panics while it holds the line")
    }

    /// Gives a parcel to every test that may want it. It comes back to the pass when they all have done with it.
    pub(super) fn hand_out(&'s self, parcel: Parcel, scope: &rayon::Scope<'s>) {
        let parcel = Arc::new(parcel);
        for (index, lane) in self.lanes.iter().enumerate() {
            if lane.offer(&parcel) {
                self.line().push(Reverse((parcel.start, index)));
                scope.spawn(|_| self.work());
            }
        }
        release(parcel, self.pass);
    }

    fn work(&self) {
        let _alarm = PanicAlarm(self.pass);
        loop {
            let Some(Reverse((_, index))) = self.line().pop() else { return };
            let Some(next_start) = self.lanes[index].take_turn(self.pass) else { return };
            self.line().push(Reverse((next_start, index)));
        }
    }
}
