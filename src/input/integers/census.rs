//! The extremes of an input's integers: of the first ones, or of all, if it is a file that can be read for them.

use std::time::Instant;

use num_integer::Integer;

use crate::input::job::Job;
use crate::input::options::InputOptions;
use crate::source::{Buffer, Range};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::input) struct Census {
    pub least: i128,
    pub most: i128,
    /// The greatest number that divides every difference between them; 0 if they are all the same.
    pub step: i128,
    pub count: u64,
    /// No other values will be tested.
    pub is_all: bool,
}

impl Census {
    pub(in crate::input) fn of(values: &[i128], is_all: bool) -> Self {
        let (least, most) = (values.iter().min().copied().unwrap_or(0), values.iter().max().copied().unwrap_or(0));
        let step = common_step(0, values.iter().map(|value| value - least));
        Self { least, most, step, count: values.len() as u64, is_all }
    }

    /// Reads the input again, with `options` whose range holds any value. A pipe keeps the census of its start.
    pub(in crate::input) fn completed(self, job: &Job, options: &InputOptions) -> Self {
        const AT_ONCE: u64 = 1 << 14;
        /// Of a time limit. The rest is for the tests, which are slower and so get no further.
        const SHARE_OF_TIME: u32 = 3;
        let Some(mut again) = job.reopen.filter(|_| !self.is_all).and_then(|reopen| reopen(options)) else {
            return self;
        };
        let (stop, limit) = (&job.opening.stop, job.opening.value_limit.unwrap_or(u64::MAX));
        let deadline = stop.time_left().map(|left| Instant::now() + left / SHARE_OF_TIME);
        let mut buffer = Buffer::zeroed(again.range, AT_ONCE as usize);
        let mut census = Self { count: 0, ..self };
        while !census.is_all && stop.reason().is_none() && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            // The run ends at a fault too, and reports it then.
            let read = again.reader.read(buffer.slice_mut(0..AT_ONCE.min(limit - census.count) as usize)).unwrap_or(0);
            let from_least = |offset: u64| again.range.low() + i128::from(offset) - census.least;
            census.step = common_step(census.step, buffer.words().iter().take(read).map(from_least));
            census.add(again.range, buffer.words().iter().take(read));
            census.count += read as u64;
            census.is_all = read == 0 || census.count == limit;
        }
        if census.count < self.count { self } else { census }
    }

    fn add(&mut self, range: Range, offsets: impl Iterator<Item = u64>) {
        let (least, most) = offsets.fold((u64::MAX, 0), |(least, most), offset| (offset.min(least), offset.max(most)));
        if least <= most {
            self.least = self.least.min(range.low() + i128::from(least));
            self.most = self.most.max(range.low() + i128::from(most));
        }
    }

    pub(super) fn span(self) -> i128 {
        self.most - self.least + 1
    }

    /// Whether there are values enough to have reached the true ends, or too few to matter.
    pub(super) fn shows_ends(self) -> bool {
        let (span, count) = (self.span(), i128::from(self.count));
        count >= 8 * span || self.is_all && (count >= 2 * span || span <= 1000)
    }

    /// -ln of the chance that sound values from `low` to `high` keep between these extremes.
    pub(super) fn cost(self, low: i128, high: i128) -> f64 {
        let unseen = self.least - low + high - self.most;
        self.count as f64 * (unseen as f64 / self.span() as f64).ln_1p()
    }
}

fn common_step(known: i128, mut differences: impl Iterator<Item = i128>) -> i128 {
    differences.try_fold(known, |step, difference| (step != 1).then(|| step.gcd(&difference))).unwrap_or(1)
}
