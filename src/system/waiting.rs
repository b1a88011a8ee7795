//! Telling a stalled or trickling producer from a hung program.

use std::time::{Duration, Instant};

use super::Stop;
use crate::notation::amount::byte_size;

const FIRST_PATIENCE: Duration = Duration::from_secs(2);
/// After each notice, the next needs a wait this many times as long.
const BACKOFF: u32 = 8;
/// A producer that has sent less than this has not yet given enough to begin.
const TRICKLE_BYTES: u64 = 1 << 20;

/// The time that one reader has spent waiting.
pub(crate) struct Waiting {
    name: String,
    stop: Stop,
    patience: Duration,
    total: Duration,
    bytes: u64,
}

impl Waiting {
    pub(crate) fn new(name: String, stop: Stop) -> Self {
        Self { name, stop, patience: FIRST_PATIENCE, total: Duration::ZERO, bytes: 0 }
    }

    /// For a read that began at `since`, and has nothing yet.
    pub(crate) fn goes_on(&mut self, since: Instant) {
        if since.elapsed() >= self.patience {
            let sent =
                if self.bytes == 0 { "yet".into() } else { format!("after its first {}", byte_size(self.bytes)) };
            self.tell(&format!("for {} s it has sent nothing {sent}", self.patience.as_secs()));
        }
    }

    pub(crate) fn ends(&mut self, since: Instant, bytes: usize) {
        self.total += since.elapsed();
        self.bytes += bytes as u64;
        if bytes > 0 && self.bytes < TRICKLE_BYTES && self.total >= 2 * self.patience {
            self.tell(&format!("it has sent only {} in {} s", byte_size(self.bytes), self.total.as_secs()));
        }
    }

    fn tell(&mut self, state: &str) {
        self.stop.tell_of_wait(&format!("waiting for {}: {state}", self.name));
        self.patience = self.patience.saturating_mul(BACKOFF);
    }
}
