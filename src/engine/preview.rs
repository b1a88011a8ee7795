//! What lets spare threads work for one test on the blocks that it has not yet reached.

use super::schedule::Schedule;
use crate::checks::{Groundwork, Lead};
use crate::source::Block;

/// A test's groundwork, as it stood at one position.
pub(super) struct Preview {
    pub groundwork: Groundwork,
    pub schedule: Schedule,
    /// Where the last values that the test saw ended.
    pub seen_until: u64,
    /// It reads the source as 32-bit words.
    pub is_packed: bool,
}

impl Preview {
    /// Does nothing unless the test will see the block whole.
    pub(super) fn lay(&self, block: &Block, start: u64) {
        let end = start + block.len() as u64;
        if !self.schedule.next_window(start).is_some_and(|window| window.start == start && window.end >= end) {
            return;
        }
        let Some(viewed) = (if self.is_packed { block.packed() } else { Some(block) }) else { return };
        let seen = self.schedule.seen_within(self.seen_until..start);
        let in_view = |values: u64| (u128::from(values) * viewed.len() as u128 / block.len() as u128) as u64;
        (self.groundwork)(viewed, Lead { seen: in_view(seen), skipped: in_view(start - self.seen_until - seen) });
    }
}

#[cfg(test)]
mod tests {
    use super::super::schedule::Tempo;
    use super::super::slot::Slot;
    use crate::Battery;
    use crate::source::{Block, Blocks, Range, Reading, Source};
    use crate::testing::sound_in;

    /// The statistics, how many outputs were prepared, and how many of those were never taken.
    fn tested(spec: &str, bits: u32, blocks_ahead: Option<usize>) -> (Vec<Option<f64>>, usize, usize) {
        let (battery, range) = (Battery::from_tests([spec]).unwrap(), Range::of_bits(bits));
        // It ends with a copy of its middle, so that `repeats` has something to count.
        let values = sound_in(range, 1).take(30 << 16).chain(sound_in(range, 1).skip(29 << 16).take(1 << 14));
        let mut source = Source::from_offsets("test", range, values);
        let tempo = Tempo { pace: 1.0, effort: 1.0, width: bits, is_file: false };
        let mut slot = Slot::new(&battery.entries[0], &source.info, None, true, tempo).unwrap();
        let blocks: Vec<Block> = Blocks::new(&mut source, Reading::Filled, u64::MAX).collect();
        let start = |index: usize| blocks[..index].iter().map(|block| block.len() as u64).sum();
        let mut prepared = 0;
        for (index, block) in blocks.iter().enumerate() {
            slot.feed(block, start(index));
            let later = blocks_ahead.map(|ahead| index + ahead).filter(|&later| later < blocks.len());
            if let Some((preview, later)) = slot.preview().zip(later) {
                preview.lay(&blocks[later], start(later));
                prepared += blocks[later].outputs_waiting();
            }
        }
        let outcomes = slot.testimony(start(blocks.len())).outcomes.into_iter();
        let statistics = outcomes.map(|outcome| outcome.result.ok().map(|finding| finding.statistic)).collect();
        (statistics, prepared, blocks.iter().map(Block::outputs_waiting).sum())
    }

    #[test]
    fn groundwork_is_used_and_changes_no_result() {
        let specs = [
            "twins:bits=12,words=2,start=2^16",
            "twins:bits=12,place=12,budget=2^18,share=1/2",
            "repeats",
            "rank:size=128",
            "bit-correlation:lags=1..2",
            "bit-correlation:lags=0,5,with=all,budget=2^20",
            "hamming-dependence:of=triples,reach=4",
        ];
        for (spec, bits) in specs.into_iter().flat_map(|spec| [8, 32, 64].map(|bits| (spec, bits))) {
            let (plain, (statistics, prepared, wasted)) = (tested(spec, bits, None).0, tested(spec, bits, Some(2)));
            assert!(plain[0].is_some() && statistics == plain, "{spec} on {bits} bits: {statistics:?}, not {plain:?}");
            assert!(prepared >= 10 && 2 * wasted < prepared, "{spec} on {bits} bits wasted {wasted} of {prepared}");
        }
    }
}
