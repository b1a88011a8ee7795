//! What the order of the values shows. It is costly to measure, so it is measured again only once the sample changes.

use super::case::Case;
use super::memory::Memory;
use super::tone::Tones;

pub(super) struct Order {
    /// As last measured.
    pub tones: Tones,
    memory: Option<Memory>,
    removed: u64,
}

impl Order {
    pub(super) fn of(case: &Case) -> Self {
        Self { tones: Tones::of(case), memory: None, removed: case.sample.removed }
    }

    pub(super) fn tones(&mut self, case: &Case) -> &Tones {
        if self.removed != case.sample.removed {
            *self = Self::of(case);
        }
        &self.tones
    }

    pub(super) fn memory(&mut self, case: &Case) -> Memory {
        self.tones(case);
        self.memory.get_or_insert_with(|| Memory::of(case, &self.tones)).clone()
    }
}
