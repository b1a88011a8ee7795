//! Moves blocks from the reader through the tests, and gives them back in order.

use std::collections::{BTreeMap, VecDeque};
use std::sync::mpsc::{Receiver, Sender};
use std::time::Duration;

use super::crew::{Crew, Message};
use super::lane::Parcel;
use crate::source::{Blocks, Buffer};

/// Leave to read one more block, perhaps with memory to read it into.
pub(super) type Ticket = Option<Buffer>;

/// Reads a block for each ticket, until either runs out.
pub(super) fn read(blocks: &mut Blocks, tickets: Receiver<Ticket>, pass: &Sender<Message>) {
    // A source may panic, and the pass must still learn that no more will come.
    struct Farewell<'a>(&'a Sender<Message>);
    impl Drop for Farewell<'_> {
        fn drop(&mut self) {
            let _ = self.0.send(Message::ReadAll);
        }
    }
    let _farewell = Farewell(pass);
    let mut start = 0;
    for ticket in tickets {
        if let Some(buffer) = ticket {
            blocks.recycle(buffer);
        }
        let Some(block) = blocks.next() else { return };
        let parcel = Parcel { block, start, bytes: blocks.bytes(), alarms: 0.into() };
        start = parcel.end();
        if pass.send(Message::Read(parcel)).is_err() {
            return;
        }
    }
}

pub(super) struct Conveyor<'a, 's, 'b> {
    crew: &'s Crew<'s, 'b>,
    scope: &'a rayon::Scope<'s>,
    inbox: Receiver<Message>,
    tickets: Sender<Ticket>,
    waiting: VecDeque<Parcel>,
    /// By their starts.
    tested: BTreeMap<u64, Parcel>,
    handed_out: u64,
    given_back: u64,
    is_all_read: bool,
}

impl<'a, 's, 'b> Conveyor<'a, 's, 'b> {
    /// The crew and the reader both write to `inbox`.
    pub(super) fn new(
        crew: &'s Crew<'s, 'b>,
        scope: &'a rayon::Scope<'s>,
        inbox: Receiver<Message>,
        tickets: Sender<Ticket>,
    ) -> Self {
        Self {
            crew,
            scope,
            inbox,
            tickets,
            waiting: VecDeque::new(),
            tested: BTreeMap::new(),
            handed_out: 0,
            given_back: 0,
            is_all_read: false,
        }
    }

    /// The next block, once every test has seen it. No test passes a position that `is_halt` until all have reached it.
    pub(super) fn next_tested(&mut self, is_halt: impl Fn(u64) -> bool) -> Option<Parcel> {
        loop {
            if let Some(parcel) = self.tested.remove(&self.given_back) {
                self.given_back = parcel.end();
                return Some(parcel);
            }
            while (self.handed_out == self.given_back || !is_halt(self.handed_out))
                && let Some(parcel) = self.waiting.pop_front()
            {
                self.handed_out = parcel.end();
                self.crew.hand_out(parcel, self.scope);
            }
            if self.is_all_read && self.handed_out == self.given_back {
                return None;
            }
            match self.inbox.recv().ok()? {
                Message::Read(parcel) => self.waiting.push_back(parcel),
                Message::ReadAll => self.is_all_read = true,
                Message::Tested(parcel) => _ = self.tested.insert(parcel.start, parcel),
                Message::Broken => return None,
            }
        }
    }

    /// At a halt: the next block without testing it, if it comes in time.
    pub(super) fn next_untested(&mut self, patience: Duration) -> Option<Parcel> {
        if !self.waiting.is_empty() || self.is_all_read {
            return self.waiting.pop_front();
        }
        match self.inbox.recv_timeout(patience) {
            Ok(Message::Read(parcel)) => Some(parcel),
            _ => None,
        }
    }

    /// Lets the reader go on by one block. If it has finished, the memory is simply freed.
    pub(super) fn admit(&self, ticket: Ticket) {
        let _ = self.tickets.send(ticket);
    }
}
