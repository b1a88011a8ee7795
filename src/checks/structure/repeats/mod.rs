//! Repeated blocks and cycles.
//!
//! Windows are picked by their content, so that a copy is picked wherever it lies, and remembered in tables of three
//! densities. Two landmarks, the first window and one at each doubling, catch any cycle that the tables miss.

mod recollection;
mod streak;

use std::f64::consts::LN_2;

use crate::checks::kernels::{Overlap, boxed_for_width, indices_where};
use crate::checks::{Check, Clue, Descriptor, Finding, Flaw, Outcome, Skip, Width};
use crate::source::{Block, Range, Word};
use crate::stats::{PValue, Significance};
use crate::system::simd::vectorised;
use recollection::{MIXER, Recollection, Sighting, TABLES};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "repeats",
    summary: "Cycles, with their period, and repeated blocks",
    about: "Remembers windows of 128 bits, picked by their content, and counts those that occur again. It keeps 1 \
        window in 64 for about 2^18 values, 1 in 512 for about 2^24 and 1 in 16,384 for about 2^30, so a longer \
        block is needed the farther back its original lies. A cycle of any length is found by Brent's method. One \
        repeat is decisive: the p-value is the union bound over all the windows compared, and 1 if there is none.",
    params: &[],
    width: Width::Any,
    samples: &[("", 4096)],
    build: |_, context| Ok(boxed_for_width!(context.range.is_wide(), Repeats::new(context.range))),
};

/// Values narrower than this are too few to pick windows by, and are joined into keys.
const NARROWEST_KEY: u32 = 16;
/// Keys are made for this many values at a time, which keeps them in cache.
const AT_ONCE: usize = 4096;
/// After this long, a cycle has nothing more to show.
const SETTLED_CYCLE: u64 = 1 << 22;

#[inline(always)]
fn hash<K: Word>(key: K) -> u32 {
    ((key.as_u64() ^ key.as_u64() >> 32) as u32 ^ 0x5bd1_e995).wrapping_mul(MIXER as u32)
}

vectorised! {
    /// The indices of the keys that are picked, or that match a landmark's.
    fn candidates<K: Word>(keys: &[K], landmarks: [K; 2]) -> Vec<u32> {
        indices_where(keys, false, |key| (hash(key) >> (32 - TABLES[0].0) == 0) | (key == landmarks[0]) | (key == landmarks[1]))
    }
}

vectorised! {
    /// Each value with the `count` − 1 before it, as the digits of one number. `count` is a power of two.
    fn joined(values: &[u32], span: u32, count: usize) -> Vec<u32> {
        let (mut keys, mut longer) = (values.to_vec(), vec![0; values.len()]);
        for digits in (0..count.ilog2()).map(|power| 1usize << power).take_while(|&digits| digits < values.len()) {
            let place = span.pow(digits as u32);
            longer[..digits].copy_from_slice(&keys[..digits]);
            for ((longer, high), low) in longer[digits..].iter_mut().zip(&keys).zip(&keys[digits..]) {
                *longer = high.wrapping_mul(place).wrapping_add(*low);
            }
            std::mem::swap(&mut keys, &mut longer);
        }
        keys
    }
}

struct Repeats<W> {
    range: Range,
    window: usize,
    overlap: Overlap<W>,
    values: u64,
    /// How many values make a key.
    per_key: usize,
    recollection: Recollection,
}

/// Values that lie before the next landmark, with those before them for their windows.
struct Stretch<'a, W, K> {
    run: &'a [W],
    /// One for each value of the run: itself, or the last `per_key` values joined.
    keys: &'a [K],
    per_key: usize,
    first_new: usize,
    /// How many values came before the first new one.
    position: u64,
    window: usize,
    span: u128,
    key_span: u128,
}

impl<W: Word, K: Word> Stretch<'_, W, K> {
    /// The window that ends with the new value at `index`, if the stream is that long.
    #[inline(always)]
    fn sighting(&self, index: usize) -> Option<Sighting> {
        let stop = self.first_new + index + 1;
        let content = self.content(stop.checked_sub(self.window)?, stop);
        Some(Sighting {
            content,
            end: self.position + index as u64 + 1,
            rarity: hash(self.keys[stop - 1]).leading_zeros(),
        })
    }

    #[inline(always)]
    fn content(&self, start: usize, stop: usize) -> u128 {
        // Keys that fill their words need no multiplication.
        if self.key_span == 1 << K::BITS {
            let key = |back: u32| u128::from(self.keys[stop - 1 - back as usize * self.per_key].as_u64());
            return (0..u128::BITS / K::BITS).fold(0, |content, back| content | key(back) << (back * K::BITS));
        }
        // The remainder of a division by a power of two.
        let by_keys = start + (self.window & (self.per_key - 1));
        let append = |content: u128, span: u128, digit: u64| content.wrapping_mul(span).wrapping_add(digit.into());
        let mut content =
            self.run[start..by_keys].iter().fold(0, |content, value| append(content, self.span, value.as_u64()));
        let mut key_end = by_keys + self.per_key;
        while key_end <= stop {
            content = append(content, self.key_span, self.keys[key_end - 1].as_u64());
            key_end += self.per_key;
        }
        content
    }

    fn scan(&self, recollection: &mut Recollection) {
        let keys = &self.keys[self.first_new..];
        let picked = candidates(keys, recollection.landmarks.map(|(key, _)| K::from_low(key)));
        let mut sightings = Vec::with_capacity(picked.len().min(recollection::BATCH));
        for batch in picked.chunks(recollection::BATCH) {
            sightings.clear();
            sightings.extend(batch.iter().filter_map(|&index| self.sighting(index as usize)));
            recollection.visit(&sightings, self.window as u64);
        }
        if let Some(seen) =
            self.sighting(keys.len() - 1).filter(|seen| seen.end == next_landmark(self.position, self.window))
        {
            recollection.landmarks[usize::from(seen.end > self.window as u64)] = (keys[keys.len() - 1].as_u64(), seen);
        }
    }
}

/// The first window ends at `window`, and later landmarks at its doublings.
fn next_landmark(position: u64, window: usize) -> u64 {
    (position / window as u64 + 1).next_power_of_two() * window as u64
}

impl<W: Word> Repeats<W> {
    fn new(range: Range) -> Self {
        let window = (128.0 / (range.span() as f64).log2() - 1e-9).ceil() as usize;
        Self {
            range,
            window,
            overlap: Overlap::new(window - 1),
            values: 0,
            per_key: if range.width() >= NARROWEST_KEY { 1 } else { 1 << (1u128 << 32).ilog(range.span()).ilog2() },
            recollection: Recollection::default(),
        }
    }

    fn finding(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, 2 * self.window as u64)?;
        let Recollection { count, longest, current, .. } = self.recollection;
        let end = self.values - self.window as u64;
        let streak = current.filter(|streak| streak.is_cycle(end)).or(longest);
        let repeat = streak.map(|streak| streak.as_repeat(end, self.window as u64));
        let flaw = if repeat.is_some_and(|repeat| repeat.is_cycle) { Flaw::Cycle } else { Flaw::RepeatedBlock };
        let evidence = repeat.map(streak::describe).unwrap_or_default();
        // Two windows have the same content with chance at most 2^-127.
        let remembered = TABLES.iter().map(|(_, size)| 1 << size).sum::<u64>() + 2;
        let pairs = self.values as f64 * self.values.min(remembered) as f64;
        let p = if count == 0 { PValue::ONE } else { PValue::from_ln(-127.0 * LN_2).times(pairs) };
        let finding = Finding::new(count as f64, Significance::of(p).conservative(), self.values, flaw, evidence);
        Ok(Finding { clue: repeat.map(Clue::Repeat), ..finding })
    }
}

impl<W: Word> Check for Repeats<W> {
    fn feed(&mut self, block: &Block) {
        let (span, window, per_key) = (self.range.span(), self.window, self.per_key);
        let key_span = span.pow(per_key as u32);
        self.overlap.feed(W::slice(block.offsets()), |whole, mut first_new| {
            while first_new < whole.len() {
                let to_landmark = (next_landmark(self.values, window) - self.values) as usize;
                let length =
                    (whole.len() - first_new).min(to_landmark).min(if per_key > 1 { AT_ONCE } else { usize::MAX });
                let (old, position) = (first_new.min(window - 1), self.values);
                let run = &whole[first_new - old..first_new + length];
                if per_key == 1 {
                    let stretch = Stretch { run, keys: run, per_key, first_new: old, position, window, span, key_span };
                    stretch.scan(&mut self.recollection);
                } else {
                    let keys = &joined(bytemuck::cast_slice(run), span as u32, per_key);
                    let stretch = Stretch { run, keys, per_key, first_new: old, position, window, span, key_span };
                    stretch.scan(&mut self.recollection);
                }
                first_new += length;
                self.values += length as u64;
            }
        });
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn alarms(&self) -> u64 {
        self.recollection.count
    }

    fn is_sated(&self) -> bool {
        self.recollection
            .current
            .is_some_and(|streak| streak.length() >= SETTLED_CYCLE && streak.is_cycle(self.values - self.window as u64))
    }

    fn memory(&self) -> usize {
        TABLES.iter().map(|(_, size)| size_of::<[u64; 3]>() << size).sum()
    }
}
