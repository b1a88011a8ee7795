//! Carries a run on from its state file: checks that it is the same run, finds the place in the stream, and restores
//! the tests.

use std::sync::Arc;
use std::time::Duration;

use rngbattery_core::pass::ScheduledTest;
use rngbattery_core::state::{Decoder, Stateful, Stored};

use super::Event;
use super::plan::RunPlan;
use super::progress::RunProgress;
use super::queue::QueuedBlock;
use super::retainer::SampleRetainer;
use super::saving::Saver;
use crate::battery::{Battery, Entry};
use crate::error::{Error, Result};
use crate::machine::parallel;
use crate::notation::amount::grouped;
use crate::notation::text::listed;
use crate::source::{
    Block, BlockMaker, Blocks, Excerpt, FIRST_BLOCK, Fill, Fingerprint, Range, Reading, short_windows,
};
use crate::state::{SavedFailure, SavedRun, Section, StreamRecorder};

pub(super) struct Resumption<'r> {
    pub saved: &'r SavedRun,
    pub saver: &'r mut Saver,
    pub plan: &'r mut RunPlan,
    pub progress: &'r mut RunProgress,
    pub observer: &'r mut (dyn FnMut(Event) + Send),
}

impl Resumption<'_> {
    pub(super) fn carry_out(mut self, blocks: &mut Blocks, pool: &rayon::ThreadPool) -> Result<()> {
        let (saved, header) = (self.saved, &self.saved.header);
        self.check_same_run()?;
        let listed = &mut self.plan.tests[..self.plan.listed];
        let restore = |(index, test): (usize, &mut ScheduledTest)| restore_test(saved, index, test);
        // The reference stream follows from the first block, so a state from within that block is worked out again.
        let is_within_first_block = header.values < FIRST_BLOCK && header.streams.len() == 1;
        let first = blocks.next();
        let known = first.as_ref().and_then(|first| header.streams.iter().position(|stream| stream.starts_with(first)));
        self.progress.resumed_at = Some(header.values);
        if is_within_first_block && let Some((first, _)) = first.as_ref().zip(known) {
            blocks.unread(first.part(0..first.len()));
            return Ok(());
        }
        pool.install(|| parallel::map(listed.iter_mut().enumerate(), restore)).into_iter().collect::<Result<()>>()?;
        let maker = self.restore_progress()?;

        let mut streams = header.streams.clone();
        let stream = known.map(|index| streams.remove(index)).or(first.as_ref().map(Fingerprint::untested));
        let stream = stream.unwrap_or_default();
        match first {
            Some(first) if known.is_some() => self.skip_forward(first, &stream, blocks)?,
            _ if blocks.stop().reason().is_some() => blocks.close(),
            Some(first) => self.go_on_with_new_values(first, blocks)?,
            None => return Err(blocks.take_error().unwrap_or_else(|| self.ended_after(0, header.values))),
        }
        blocks.carry_on(header.values, header.bytes, maker.fill);
        self.saver.recorder = Arc::new(StreamRecorder::carrying_on(stream, header.values));
        (self.saver.other_streams, self.saver.saved_values) = (streams, header.values);
        Ok(())
    }

    fn refusal(&self, reason: impl std::fmt::Display) -> Error {
        Error::new(format!("{}: {reason}; to start afresh, name another state file", self.saved.name))
    }

    fn check_same_run(&self) -> Result<()> {
        let header = &self.saved.header;
        let (before, now) = (&header.source, &self.saver.source);
        if !before.is_like(now) || (before.seed, before.skipped) != (now.seed, now.skipped) {
            let [before, now] = [before, now].map(|source| source.info().description());
            return Err(self.refusal(format!("it is the state of another source ({before}), not of this one ({now})")));
        }
        if let Some(difference) = header.settings.difference(&self.saver.settings) {
            return Err(self.refusal(format!("it was saved with {difference}")));
        }
        match self.plan.limit.filter(|&limit| limit < header.values) {
            Some(limit) => {
                let (held, limit) = (grouped(header.values), grouped(limit));
                Err(self
                    .refusal(format!("it already holds {held} values, more than the {limit} that this run would read")))
            }
            None => Ok(()),
        }
    }

    fn restore_progress(&mut self) -> Result<BlockMaker> {
        let (progress, header) = (&mut *self.progress, &self.saved.header);
        let (maker, lead_in) = lead_in(self.saved)?;
        progress.place.retainer = sample_of(self.saved)?;
        (progress.place.values, progress.place.bytes) = (header.values, header.bytes);
        progress.earlier = Duration::try_from_secs_f64(header.seconds).unwrap_or_default();
        progress.checkpoints.clone_from(&header.checkpoints);
        progress.failures = header.failures.iter().map(SavedFailure::result).collect::<Result<_>>()?;
        for Excerpt { start, offsets } in lead_in {
            progress.recent.push(QueuedBlock::new(maker.block(start, offsets), 0, None));
        }
        if !header.source.has_adapter {
            progress.sample = progress.place.retainer.first_blocks(maker, self.plan.terms.sample);
        }
        Ok(maker)
    }

    /// Passes over the values of a known stream that were tested before, and checks that they are the same.
    fn skip_forward(&mut self, first: Block, stream: &Fingerprint, blocks: &mut Blocks) -> Result<()> {
        let stamp = self.saver.source.stamp;
        if stamp.is_some() && stamp == self.saved.header.source.stamp {
            blocks.jump_to(stream.values);
            return Ok(());
        }
        if first.len() as u64 > stream.values {
            blocks.unread(first.part(stream.values as usize..first.len()));
            return Ok(());
        }
        (self.observer)(Event::Skipping { values: stream.values });
        let (mut seen, mut next) = (Fingerprint::default(), Some(first));
        while let Some(block) = next {
            seen.add(Fingerprint::of(&block, block.positions().start, 0));
            // An adapter's own tests read its items, which are not saved, so they see the stream again.
            if self.saved.header.source.has_adapter {
                self.plan.tests[self.plan.listed..].iter_mut().for_each(|test| _ = test.feed(&block));
                self.progress.keep_for_plots(&block, self.plan.terms.sample);
            }
            blocks.recycle(block.into_buffer());
            next = blocks.next_before(stream.values);
        }
        if seen.values < stream.values && blocks.stop().reason().is_some() {
            blocks.close();
        } else if seen.values < stream.values {
            return Err(blocks.take_error().unwrap_or_else(|| self.ended_after(seen.values, stream.values)));
        } else if seen.checksum != stream.checksum {
            let (name, values) = (&self.saver.source.name, grouped(stream.values));
            return Err(self.refusal(format!("{name} begins as before, but its first {values} values have changed")));
        }
        Ok(())
    }

    fn ended_after(&self, read: u64, tested: u64) -> Error {
        let (name, read, tested) = (&self.saver.source.name, grouped(read), grouped(tested));
        self.refusal(format!("{name} ends after {read} values, and the state holds {tested} of them"))
    }

    /// Refuses a stream that has gone back, as far as the values that the state keeps can show it.
    fn check_is_new(&self, first: &Block) -> Result<()> {
        let Some(opening) = Fingerprint::untested(first).opening else { return Ok(()) };
        let began_so = |stream: &&Fingerprint| stream.opening == Some(opening) && stream.values > first.len() as u64;
        if let Some(stream) =
            self.saved.header.streams.iter().find(began_so).filter(|_| first.len() < FIRST_BLOCK as usize)
        {
            return Err(self.ended_after(first.len() as u64, stream.values));
        }
        let mut is_known = false;
        each_kept_window(self.saved, |window| is_known |= window == opening)?;
        if is_known { Err(self.saver.repetition()) } else { Ok(()) }
    }

    /// A device, or a pipe that was never started again, simply has more to give. Any other source must repeat itself.
    fn go_on_with_new_values(&mut self, first: Block, blocks: &mut Blocks) -> Result<()> {
        let (before, now) = (&self.saved.header.source, &self.saver.source);
        let is_repeatable = now.seed.is_some() || before.is_stored || now.is_stored;
        if now.has_adapter {
            let name = &now.name;
            return Err(self.refusal(format!(
                "{name} does not give the values that it gave before. Variates and other shapes must start again from \
                 their beginning, and a fitted parameter must be fitted to the same values"
            )));
        }
        if is_repeatable || before.name != now.name {
            let (now, before) = (&now.name, &before.name);
            return Err(
                self.refusal(format!("it is the state of another source: {now} does not begin as {before} did"))
            );
        }
        self.check_is_new(&first)?;
        self.plan.terms.warnings.push(format!(
            "{} does not begin as it did before, so its values were taken to follow the {} that {} holds",
            now.name,
            grouped(self.saved.header.values),
            self.saved.name
        ));
        blocks.unread(first);
        Ok(())
    }
}

/// The battery without the tests that it has gained since the state was saved, as by a new release, and a warning that
/// names them. Those have not seen the old values, so the run carries on with the tests that it began with.
pub(super) fn battery_as_saved(battery: &Battery, saved: Option<&SavedRun>, range: Range) -> (Battery, Option<String>) {
    const MOST_NAMED: usize = 6;
    let mut battery = battery.clone();
    let Some(saved) = saved.filter(|_| !battery.is_picked) else { return (battery, None) };
    let is_new = |entry: &mut Entry| {
        entry.suits(range) && saved.header.settings.tests.iter().all(|test| test.label() != entry.label)
    };
    let gained: Vec<String> =
        battery.entries.extract_if(.., is_new).map(|entry| format!("'{}'", entry.label)).collect();
    let warning = (!gained.is_empty()).then(|| {
        let (name, gained) = (&saved.name, listed(gained.into_iter(), MOST_NAMED));
        format!(
            "{name} was saved before its battery gained {gained}, so the run goes on without; a new state file has them"
        )
    });
    (battery, warning)
}

pub(super) fn restore_test(saved: &SavedRun, index: usize, test: &mut ScheduledTest) -> Result<()> {
    test.restore(&saved.section(Section::Test(index))?).map_err(|_| saved.malformed())
}

pub(super) fn sample_of(saved: &SavedRun) -> Result<SampleRetainer> {
    let mut retainer = SampleRetainer::new(saved.header.source.range, saved.header.settings.memory);
    retainer.restore(&saved.section(Section::Sample)?).map_err(|_| saved.malformed())?;
    Ok(retainer)
}

/// Visits the short windows of all the values that a state keeps: its sample, and its last values.
pub(super) fn each_kept_window(saved: &SavedRun, mut visit: impl FnMut(u128)) -> Result<()> {
    let (range, sample, (_, last)) = (saved.header.source.range, sample_of(saved)?.excerpts(), lead_in(saved)?);
    for excerpts in [sample, last] {
        let follows = |one: &Excerpt, next: &Excerpt| one.start + one.offsets.words().len() as u64 == next.start;
        for run in excerpts.chunk_by(follows) {
            short_windows(range, run.iter().flat_map(|excerpt| excerpt.offsets.words().iter())).for_each(&mut visit);
        }
    }
    Ok(())
}

/// What makes blocks as the saved run's were, and its last values.
pub(super) fn lead_in(saved: &SavedRun) -> Result<(BlockMaker, Vec<Excerpt>)> {
    let bytes = saved.section(Section::LeadIn)?;
    let (key, excerpts) = Stored::decode(&mut Decoder::new(&bytes)).map_err(|_| saved.malformed())?;
    let reading = Reading::at_level(saved.header.settings.judge.alpha);
    Ok((BlockMaker { range: saved.header.source.range, reading, fill: Fill::with_key(key) }, excerpts))
}
