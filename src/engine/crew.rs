//! Feeds blocks to the tests with no barrier between them: each test has its own queue, and may run ahead of the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard};

use super::lane::{Lane, Parcel};
use super::preview::Preview;

/// What the reader and the crew tell the pass.
pub(super) enum Message {
    Read(Parcel),
    ReadAll,
    Tested(Parcel),
    /// A test panicked, so its blocks will never come back.
    Broken,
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
/// A worker for whom no test is free does groundwork for those that are behind.
pub(super) struct Crew<'s, 'b> {
    lanes: &'s [Lane<'b>],
    pass: &'s Sender<Message>,
    threads: usize,
    line: Mutex<Line>,
}

#[derive(Default)]
struct Line {
    /// Where a lane's next block begins, and the lane's index.
    lanes: BinaryHeap<Reverse<(u64, usize)>>,
    workers: usize,
}

impl<'s, 'b> Crew<'s, 'b> {
    pub(super) fn new(lanes: &'s [Lane<'b>], pass: &'s Sender<Message>, threads: usize) -> Self {
        Self { lanes, pass, threads, line: Mutex::default() }
    }

    fn line(&self) -> MutexGuard<'_, Line> {
        self.line.lock().expect("nothing panics while it holds the line")
    }

    /// Gives a parcel to every test that may want it. It comes back to the pass when they all have done with it.
    pub(super) fn hand_out(&'s self, parcel: Parcel, scope: &rayon::Scope<'s>) {
        let parcel = Arc::new(parcel);
        let in_need = (0..self.lanes.len()).filter(|&index| self.lanes[index].offer(&parcel));
        let in_need: Vec<_> = in_need.map(|index| Reverse((parcel.start, index))).collect();
        let wanted = in_need.len();
        self.line().lanes.extend(in_need);
        self.hire(wanted + 1, scope);
        self.release(parcel);
    }

    fn hire(&'s self, wanted: usize, scope: &rayon::Scope<'s>) {
        let mut line = self.line();
        let hired = wanted.min(self.threads - line.workers);
        line.workers += hired;
        drop(line);
        (0..hired).for_each(|_| scope.spawn(|scope| self.work(scope)));
    }

    /// The last holder of a parcel sends it back. A pass that has ended no longer listens.
    fn release(&self, parcel: Arc<Parcel>) {
        if let Some(parcel) = Arc::into_inner(parcel) {
            let _ = self.pass.send(Message::Tested(parcel));
        }
    }

    fn work(&'s self, scope: &rayon::Scope<'s>) {
        let _alarm = PanicAlarm(self.pass);
        loop {
            self.serve_line();
            if let Some((preview, parcel)) = self.spare_work() {
                // Where there was one such block, there may be more.
                self.hire(1, scope);
                preview.lay(&parcel.block, parcel.start);
                self.release(parcel);
                continue;
            }
            // Under one lock, or a lane could join the line after the last worker had looked.
            let mut line = self.line();
            if line.lanes.is_empty() {
                line.workers -= 1;
                return;
            }
        }
    }

    fn serve_line(&self) {
        let mut last = None;
        loop {
            let mut line = self.line();
            line.lanes.extend(last);
            let Some(Reverse((_, index))) = line.lanes.pop() else { return };
            drop(line);
            let (parcel, next_start) = self.lanes[index].take_turn();
            self.release(parcel);
            last = next_start.map(|start| Reverse((start, index)));
        }
    }

    fn spare_work(&self) -> Option<(Arc<Preview>, Arc<Parcel>)> {
        self.lanes.iter().find_map(Lane::spare_work)
    }
}
