//! What the order of the values shows. It is costly to measure, so it is measured again only once the sample changes.

use super::case::Case;
use super::memory::{Memory, NearLinks};
use super::tone::Tones;
use crate::system::side_by_side;

pub(super) struct Order {
    /// As last measured.
    pub tones: Tones,
    memory: Memory,
    removed: u64,
}

impl Order {
    pub(super) fn of(case: &Case) -> Self {
        let (tones, near) = side_by_side(|| Tones::of(case), || NearLinks::of(case));
        Self { memory: Memory::of(case, near, &tones), tones, removed: case.sample.removed }
    }

    pub(super) fn tones(&mut self, case: &Case) -> &Tones {
        if self.removed != case.sample.removed {
            *self = Self::of(case);
        }
        &self.tones
    }

    pub(super) fn memory(&mut self, case: &Case) -> Memory {
        self.tones(case);
        self.memory.clone()
    }
}
