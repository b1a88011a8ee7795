//! What the birthday and collision tests share: points in a huge grid, counted in rounds.

use std::marker::PhantomData;

use crate::checks::kernels::Frames;
use crate::checks::{Check, Context, Finding, Outcome, Skip};
use crate::error::{Result, bail};
use crate::notation::params::{Kind, Param, Params};
use crate::source::{Block, Word, Words};
use crate::stats::Significance;

pub(super) const fn params(dims: &'static str) -> [Param; 3] {
    [
        Param::new("dims", Kind::Integer(1, 64), dims, "successive values in a point"),
        Param::new("bits", Kind::Integer(1, 64), "32", "top bits taken from each; narrower values add dimensions"),
        Param::new("points", Kind::Integer(256, 1 << 26), "2^21", "the most points in a round"),
    ]
}

/// With fewer cells, a round would be too short for the Poisson law.
const LEAST_BITS: u32 = 20;
const LEAST_POINTS: usize = 256;
const SMALLEST_SHRUNK_ROUND: usize = 1 << 16;

#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub dims: usize,
    pub bits: u32,
    /// Low bits of each value that are left out.
    dropped: u32,
}

impl Grid {
    pub(super) fn total_bits(self) -> u32 {
        self.dims as u32 * self.bits
    }

    pub(super) fn cells(self) -> f64 {
        f64::from(self.total_bits()).exp2()
    }

    fn extend<W: Word, Key: Word>(self, words: &[W], points: &mut Vec<Key>) {
        let coordinate = |word: &W| word.as_u64() >> self.dropped;
        match self.dims {
            1 => points.extend(words.iter().map(|word| Key::from_low(coordinate(word)))),
            _ => {
                points.extend(words.chunks_exact(self.dims).map(|tuple| {
                    Key::from_low(tuple.iter().fold(0, |point, word| point << self.bits | coordinate(word)))
                }))
            }
        }
    }
}

/// A count of coincidences among points that is nearly Poisson, with at most the Poisson variance.
pub(super) trait Coincidences: Send + 'static {
    /// Whether keeping the points through a count takes a copy of them.
    const COPIES_TO_KEEP: bool = false;

    /// The most points for which that holds.
    fn longest_round(grid: Grid) -> f64;
    fn expected(grid: Grid, points: f64) -> f64;
    /// May reorder the points, but must leave them all there if asked to `keep` them.
    fn count<Key: Word>(grid: Grid, points: &mut [Key], scratch: &mut Vec<Key>, keep: bool) -> u64;
    fn finding(grid: Grid, count: u64, expected: f64, significance: Significance, values: u64) -> Finding;
}

pub(super) fn build<C: Coincidences>(params: &Params, context: &Context) -> Result<Box<dyn Check>> {
    let (dims, bits): (u32, u32) = (params.integer("dims"), params.integer("bits"));
    if !(LEAST_BITS..=64).contains(&(dims * bits)) {
        bail!("dims times bits must be from {LEAST_BITS} to 64, not {}", dims * bits);
    }
    let (width, taken) = (context.range.width(), bits.min(context.range.width()));
    let dims = (dims * bits / taken).max(LEAST_BITS.div_ceil(taken)) as usize;
    let grid = Grid { dims, bits: taken, dropped: width - taken };
    let round = (C::longest_round(grid) as usize).clamp(LEAST_POINTS, params.integer("points"));
    Ok(if grid.total_bits() > 32 {
        Box::new(Rounds::<C, u64>::new(grid, round))
    } else {
        Box::new(Rounds::<C, u32>::new(grid, round))
    })
}

struct Rounds<C, Key> {
    grid: Grid,
    round: usize,
    narrow_tuples: Frames<u32>,
    wide_tuples: Frames<u64>,
    tally: Tally<Key>,
    kind: PhantomData<C>,
}

#[derive(Default)]
struct Tally<Key> {
    points: Vec<Key>,
    scratch: Vec<Key>,
    rounds: u64,
    count: u64,
}

impl<Key: Word> Tally<Key> {
    fn add<C: Coincidences, W: Word>(&mut self, grid: Grid, round: usize, mut words: &[W]) {
        while !words.is_empty() {
            let room = round - self.points.len();
            // All at once: growing by doubling would copy, and untouched pages cost nothing.
            self.points.reserve_exact(room);
            let (now, later) = words.split_at(words.len().min(room * grid.dims));
            grid.extend(now, &mut self.points);
            if self.points.len() == round {
                self.count += C::count(grid, &mut self.points, &mut self.scratch, false);
                self.rounds += 1;
                self.points.clear();
            }
            words = later;
        }
    }
}

impl<C: Coincidences, Key: Word> Rounds<C, Key> {
    fn new(grid: Grid, round: usize) -> Self {
        let (narrow_tuples, wide_tuples) = (Frames::new(grid.dims), Frames::new(grid.dims));
        Self { grid, round, narrow_tuples, wide_tuples, tally: Tally::default(), kind: PhantomData }
    }

    fn finding(&mut self) -> Result<Finding, Skip> {
        let (grid, tally) = (self.grid, &mut self.tally);
        // Power grows faster than the round, so a short one after whole ones is not worth its sort.
        let worth_counting =
            tally.points.len() >= if tally.rounds == 0 { LEAST_POINTS } else { LEAST_POINTS.max(self.round / 2) };
        let partial = if worth_counting { tally.points.len() } else { 0 };
        let points = tally.rounds * self.round as u64 + partial as u64;
        if points == 0 {
            return Err(Skip::Needs((LEAST_POINTS * grid.dims) as u64));
        }
        let (mut count, mut expected) = (tally.count, tally.rounds as f64 * C::expected(grid, self.round as f64));
        if worth_counting {
            count += C::count(grid, &mut tally.points, &mut tally.scratch, true);
            expected += C::expected(grid, partial as f64);
        }
        Ok(C::finding(grid, count, expected, Significance::poisson(count, expected), points * grid.dims as u64))
    }
}

impl<C: Coincidences, Key: Word> Check for Rounds<C, Key> {
    fn feed(&mut self, block: &Block) {
        match block.words() {
            Words::U32(words) => {
                self.narrow_tuples.runs(words, |run| self.tally.add::<C, _>(self.grid, self.round, run))
            }
            Words::U64(words) => self.wide_tuples.runs(words, |run| self.tally.add::<C, _>(self.grid, self.round, run)),
        }
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn memory(&self) -> usize {
        (2 + usize::from(C::COPIES_TO_KEEP)) * self.round * size_of::<Key>()
    }

    fn shrink(&mut self) -> bool {
        let can = self.round > SMALLEST_SHRUNK_ROUND;
        self.round >>= u32::from(can);
        can
    }
}
