//! The longest block of values that occurs twice, at any alignment, within a fixed reach.
//!
//! Among m possible values, the L values from one place equal those from an earlier place with
//! chance m^-L, even if the two overlap. The p-value is the union bound over all pairs of places
//! within reach. `repeats` looks much farther back, but remembers only a few windows, and so needs a
//! longer block. The test is our own.

use super::LEAST_VALUES;
use crate::checks::inapplicable::Inapplicable;
use crate::checks::kernels::{BigTable, boxed_for_width};
use crate::checks::{Check, Clue, Descriptor, Finding, Flaw, Merging, Outcome, Repeat, Skip, Width};
use crate::machine::simd::{FETCHED_AHEAD, prefetch, vectorised};
use crate::prelude::*;
use crate::source::{Block, Range, Word};
use crate::state::{State, stored_fields};
use crate::stats::{PValue, Significance};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "short-repeats",
    summary: "A short block that occurs twice, at any alignment",
    about: "Remembers the last 2^20 values, and looks up every window of 32 bits among them. The statistic is the \
        length of the longest block of two or more values that repeats an earlier one, or 0 if none fills a window. \
        The p-value is the union bound over all pairs of places within reach. A block fails from about 55 bits among \
        1,000 values, and from about 75 among a million: 22 to 29 dice, 7 to 10 bytes, or 2 or 3 words. It needs 20 \
        values.",
    reference: "Our own.",
    params: &[],
    width: Width::Any,
    samples: &[("", 4096)],
    build: |_, context| {
        let range = context.range;
        let test = || boxed_for_width!(range.is_wide(), ShortRepeats::new(range));
        Ok(Inapplicable::if_ends_are_halves(context).unwrap_or_else(test))
    },
};

/// How many values are remembered, as a power of two, and the least to which that shrinks.
const REACH_BITS: u32 = 20;
const LEAST_REACH_BITS: u32 = 16;
/// Sound windows of this many bits seldom meet within the reach, and no shorter copy is worth suspecting.
const WINDOW_BITS: f64 = 32.0;
/// One value that comes twice is a collision, for which there are other tests.
const SHORTEST_BLOCK: u64 = 2;
/// A copy is followed back this far from the window that showed it, which bounds the time that any stream takes.
const MOST_FOLLOWED_BACK: u64 = 256;
/// A copy of this many bits is worth keeping for the diagnosis.
const ALARMING_BITS: f64 = 64.0;
/// Hashes are made for this many values at a time, which keeps them in cache.
const AT_ONCE: usize = 4096;

/// The latest windows with one hash, the newest first. An entry's low bits are the place at which the window ends,
/// and its others are more of the hash.
type Bucket = [u32; 8];
/// A bucket is half full on average, so a window is seldom forgotten while it is within reach.
const WINDOWS_PER_BUCKET: usize = 4;

/// Values that equal those `distance` places earlier.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct RepeatedBlock {
    pub start: u64,
    pub length: u64,
    pub distance: u64,
}

stored_fields!(RepeatedBlock { start, length, distance });

/// Hashes each window of successive values.
#[derive(Clone, Copy)]
struct WindowHasher {
    /// The bits of each value, and a mask of those that stay in the window when a value comes.
    shift: u32,
    staying: u64,
    content: u64,
}

impl WindowHasher {
    fn new(range: Range, window: u64) -> Self {
        let shift = (range.max_offset().ilog2() + 1).min(63);
        Self { shift, staying: (1 << (u64::from(shift) * (window - 1))) - 1, content: 0 }
    }

    /// The hash of the window that ends with each of the next values.
    fn hashes<W: Word>(&mut self, offsets: &[W]) -> Vec<u64> {
        let Self { shift, staying, mut content } = *self;
        let mut hashes = vec![0; offsets.len()];
        for (hash, offset) in hashes.iter_mut().zip(offsets) {
            content = (content & staying) << shift | offset.as_u64();
            let mixed = content.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            *hash = (mixed ^ mixed >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
        }
        self.content = content;
        hashes
    }
}

struct ShortRepeats<W> {
    bits_per_value: f64,
    window: u64,
    reach_bits: u32,
    /// How many values it has had. Places are counted in these, and so leave out the gaps.
    values: u64,
    skipped: u64,
    /// The place of the first value after the last gap.
    unbroken_from: u64,
    /// The last values, each at its place modulo the reach.
    recent: Vec<W>,
    /// The copy that the last value belongs to.
    current: Option<RepeatedBlock>,
    longest: RepeatedBlock,
    alarms: u64,
    /// These two are worked out again from `recent` whenever there are no buckets.
    buckets: Option<BigTable<Bucket>>,
    hasher: WindowHasher,
}

/// A window whose bucket held another with the same hash.
struct Lookalike {
    /// Where it ends, among the windows that were put in together.
    index: usize,
    entry: u32,
    /// As it was before the window came.
    bucket: Bucket,
}

vectorised! {
    /// Puts in successive windows, of which the first ends at `place`.
    fn insert_all(buckets: &mut [Bucket], hashes: &[u64], place: u64, reach_bits: u32) -> Vec<Lookalike> {
        let (bucket_mask, place_mask) = (buckets.len() - 1, (1 << reach_bits) - 1);
        let bucket_of = |hash: u64| (hash >> 40) as usize & bucket_mask;
        let mut lookalikes = Vec::new();
        for (index, &hash) in hashes.iter().enumerate() {
            if let Some(&later) = hashes.get(index.wrapping_add(FETCHED_AHEAD)) {
                prefetch(&buckets[bucket_of(later)]);
            }
            let entry = ((hash >> 28) as u32) << reach_bits | place.wrapping_add(index as u64) as u32 & place_mask;
            let bucket @ [a, b, c, d, e, f, g, _] = buckets[bucket_of(hash)];
            buckets[bucket_of(hash)] = [entry, a, b, c, d, e, f, g];
            if bucket.iter().fold(false, |found, other| found | (other ^ entry <= place_mask)) {
                lookalikes.push(Lookalike { index, entry, bucket });
            }
        }
        lookalikes
    }
}

impl<W: Word> ShortRepeats<W> {
    fn new(range: Range) -> Self {
        let bits_per_value = (range.span() as f64).log2();
        let window = (WINDOW_BITS / bits_per_value).ceil() as u64;
        Self {
            bits_per_value,
            window,
            reach_bits: REACH_BITS,
            values: 0,
            skipped: 0,
            unbroken_from: 0,
            recent: Vec::new(),
            current: None,
            longest: RepeatedBlock::default(),
            alarms: 0,
            buckets: None,
            hasher: WindowHasher::new(range, window),
        }
    }

    fn reach(&self) -> u64 {
        1 << self.reach_bits
    }

    fn slot(&self, place: u64) -> usize {
        (place & (self.reach() - 1)) as usize
    }

    /// The first place that is both remembered and after the last gap.
    fn earliest(&self) -> u64 {
        self.unbroken_from.max(self.values.saturating_sub(self.reach()))
    }

    fn index_recent_values(&mut self) {
        let recent: Vec<W> = (self.earliest()..self.values).map(|place| self.recent[self.slot(place)]).collect();
        let (hashes, earliest) = (self.hasher.hashes(&recent), self.earliest());
        let buckets = self.buckets.insert(BigTable::zeroed((1 << self.reach_bits) / WINDOWS_PER_BUCKET));
        for (place, hashes) in (earliest..).step_by(AT_ONCE).zip(hashes.chunks(AT_ONCE)) {
            insert_all(buckets, hashes, place, self.reach_bits);
        }
    }

    fn remember(&mut self, mut offsets: &[W]) {
        while !offsets.is_empty() {
            let slot = self.slot(self.values);
            let (fitting, rest) = offsets.split_at(offsets.len().min(self.reach() as usize - slot));
            match self.recent.get_mut(slot..slot + fitting.len()) {
                Some(oldest) => oldest.copy_from_slice(fitting),
                None => self.recent.extend_from_slice(fitting),
            }
            self.values += fitting.len() as u64;
            offsets = rest;
        }
    }

    /// Remembers the values, and stops at each one that may begin or extend a copy.
    fn take(&mut self, offsets: &[W], lookalikes: &[Lookalike]) {
        let (mut lookalikes, mut taken) = (lookalikes.iter().peekable(), 0);
        while taken < offsets.len() {
            let Some(stop) = self.current.map(|_| taken).or(lookalikes.peek().map(|next| next.index)) else {
                return self.remember(&offsets[taken..]);
            };
            self.remember(&offsets[taken..=stop]);
            self.follow(lookalikes.next_if(|next| next.index == stop));
            taken = stop + 1;
        }
    }

    /// Extends the current copy by the last value, or else looks for one that ends with it.
    fn follow(&mut self, lookalike: Option<&Lookalike>) {
        let last = self.values - 1;
        let extended = self.current.filter(|copy| self.repeats_at(last, copy.distance));
        self.current = extended.map(|copy| RepeatedBlock { length: copy.length + 1, ..copy }).or_else(|| {
            let &Lookalike { entry, bucket, .. } = lookalike?;
            let alike = bucket.into_iter().filter(|other| (other ^ entry) >> self.reach_bits == 0);
            alike.map(|other| self.slot(entry.wrapping_sub(other).into()) as u64).find_map(|far| self.copy_from(far))
        });
        if let Some(copy) = self.current.filter(|copy| copy.length >= SHORTEST_BLOCK) {
            self.alarms += u64::from(copy.length as f64 * self.bits_per_value >= ALARMING_BITS);
            if copy.length > self.longest.length {
                self.longest = copy;
            }
        }
    }

    fn repeats_at(&self, place: u64, distance: u64) -> bool {
        place >= self.earliest() + distance && self.recent[self.slot(place)] == self.recent[self.slot(place - distance)]
    }

    /// The copy at this distance that ends with the last value, if it fills a window.
    fn copy_from(&self, distance: u64) -> Option<RepeatedBlock> {
        let places = (0..self.values).rev().take(MOST_FOLLOWED_BACK as usize);
        let length = places.take_while(|&place| distance > 0 && self.repeats_at(place, distance)).count() as u64;
        (length >= self.window).then(|| RepeatedBlock { start: self.skipped + self.values - length, length, distance })
    }

    fn finding(&self) -> Result<Finding, Skip> {
        Skip::unless_enough(self.values, LEAST_VALUES)?;
        let RepeatedBlock { start, length, distance } = self.longest;
        let pairs = self.values as f64 * ((self.values - 1) as f64 / 2.0).min(self.reach() as f64);
        let ln_chance = -(length as f64) * self.bits_per_value * core::f64::consts::LN_2;
        let significance = Significance::bound(PValue::from_ln(ln_chance).times(pairs));
        let finding = Finding::new(length as f64, significance, self.values, Flaw::RepeatedBlock, self.longest);
        let repeat = Repeat { distance, start, length, is_cycle: false };
        Ok(Finding { clue: (length > 0).then_some(Clue::Repeat(repeat)), ..finding })
    }
}

impl<W: Word> Check for ShortRepeats<W> {
    fn feed(&mut self, block: &Block) {
        if self.buckets.is_none() {
            self.index_recent_values();
        }
        for offsets in W::slice(block.offsets()).chunks(AT_ONCE) {
            let buckets = self.buckets.as_mut().expect("they were just made");
            let lookalikes = insert_all(buckets, &self.hasher.hashes(offsets), self.values, self.reach_bits);
            self.take(offsets, &lookalikes);
        }
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn state(&mut self, state: &mut State) {
        state.carry(&mut self.values);
        state.carry(&mut self.skipped);
        state.carry(&mut self.unbroken_from);
        state.carry(&mut self.recent);
        state.carry(&mut self.current);
        state.carry(&mut self.longest);
        state.carry(&mut self.alarms);
    }

    fn merging(&self) -> Merging {
        Merging::Strongest
    }

    fn mind_gap(&mut self, values: u64) {
        (self.skipped, self.unbroken_from, self.current) = (self.skipped + values, self.values, None);
    }

    fn shortest_run(&self) -> u64 {
        self.reach()
    }

    fn alarms(&self) -> Option<u64> {
        Some(self.alarms)
    }

    fn memory(&self) -> usize {
        self.reach() as usize * (size_of::<W>() + size_of::<Bucket>() / WINDOWS_PER_BUCKET)
    }

    fn shrink(&mut self) -> bool {
        let can = self.reach_bits > LEAST_REACH_BITS;
        self.reach_bits -= u32::from(can);
        can
    }
}
