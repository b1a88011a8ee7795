//! The parts of the stream that the run kept, less what has been explained.

use std::ops;

use crate::results::Kept;
use crate::source::{Range, Word, with_words};

/// Successive values, as offsets from the low end of their range.
pub(super) struct Piece {
    pub start: u64,
    pub values: Vec<u64>,
}

impl Piece {
    pub(super) fn end(&self) -> u64 {
        self.start + self.values.len() as u64
    }
}

pub(super) struct Sample {
    pub range: Range,
    /// In order, and none is empty.
    pub pieces: Vec<Piece>,
    /// Where reading ended.
    pub end: u64,
    /// Whether it began as all that was read.
    pub was_whole: bool,
    /// How many values have been taken out.
    pub removed: u64,
}

impl Sample {
    pub(super) fn of(kept: &Kept) -> Self {
        let mut pieces: Vec<Piece> = Vec::new();
        for excerpt in &kept.excerpts {
            if pieces.last().is_none_or(|last| last.end() < excerpt.start) {
                pieces.push(Piece { start: excerpt.start, values: Vec::new() });
            }
            let last = pieces.last_mut().expect("one was just added if there was none");
            let overlap = (last.end() - excerpt.start) as usize;
            with_words!(excerpt.offsets.words(), |offsets| {
                last.values.extend(offsets.iter().skip(overlap).map(|offset| offset.as_u64()));
            });
        }
        let end = pieces.last().map_or(0, Piece::end);
        Self { range: kept.range, was_whole: pieces.len() == 1, pieces, end, removed: 0 }
    }

    pub(super) fn len(&self) -> u64 {
        self.pieces.iter().map(|piece| piece.values.len() as u64).sum()
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = &[u64]> + Clone {
        self.pieces.iter().map(|piece| piece.values.as_slice())
    }

    pub(super) fn values(&self) -> impl Iterator<Item = u64> + Clone {
        self.runs().flatten().copied()
    }

    pub(super) fn count(&self, chosen: impl Fn(u64) -> bool) -> u64 {
        self.runs().map(|run| run.iter().filter(|&&value| chosen(value)).count() as u64).sum()
    }

    pub(super) fn longest(&self) -> &[u64] {
        self.runs().reduce(|longest, run| if run.len() > longest.len() { run } else { longest }).unwrap_or_default()
    }

    /// Its longest piece alone.
    pub(super) fn unbroken(&self) -> Self {
        let longest = self.pieces.iter().rev().max_by_key(|piece| piece.values.len());
        let pieces = Vec::from_iter(longest.map(|piece| Piece { start: piece.start, values: piece.values.clone() }));
        Self { pieces, ..*self }
    }

    /// The values from `position` to the end of their piece; none if it was not kept.
    pub(super) fn from(&self, position: u64) -> &[u64] {
        let piece = self.pieces.get(self.pieces.partition_point(|piece| piece.end() <= position));
        let offset = |piece: &Piece| position.checked_sub(piece.start).map(|offset| offset as usize);
        piece.and_then(|piece| Some(&piece.values[offset(piece)?..])).unwrap_or_default()
    }

    /// Every run of values whose partners `lag` places earlier were kept too.
    pub(super) fn lagged(&self, lag: u64) -> Vec<Lagged<'_>> {
        let mut runs = Vec::new();
        for later in &self.pieces {
            let first = self.pieces.partition_point(|earlier| earlier.end() + lag <= later.start);
            for earlier in self.pieces[first..].iter().take_while(|earlier| earlier.start + lag < later.end()) {
                let (start, end) = (later.start.max(earlier.start + lag), later.end().min(earlier.end() + lag));
                let length = (end - start) as usize;
                runs.push(Lagged {
                    start,
                    later: &self.from(start)[..length],
                    earlier: &self.from(start - lag)[..length],
                });
            }
        }
        runs
    }

    /// Takes out these stretches of the stream.
    pub(super) fn cut(&mut self, stretches: impl IntoIterator<Item = ops::Range<u64>>) {
        let mut stretches: Vec<_> = stretches.into_iter().collect();
        stretches.sort_by_key(|stretch| stretch.start);
        let before = self.len();
        for piece in std::mem::take(&mut self.pieces) {
            let overlapping = stretches.iter().filter(|cut| cut.start < piece.end() && cut.end > piece.start);
            let mut position = piece.start;
            for cut in overlapping.cloned().chain(std::iter::once(piece.end()..piece.end())) {
                if position < cut.start {
                    let part = (position - piece.start) as usize..(cut.start - piece.start) as usize;
                    self.pieces.push(Piece { start: position, values: piece.values[part].to_vec() });
                }
                position = position.max(cut.end);
            }
        }
        self.removed += before - self.len();
    }

    /// Takes out single values and closes the gaps, after which positions are only rough.
    pub(super) fn thin(&mut self, is_explained: impl Fn(&Piece, usize) -> bool) {
        let before = self.len();
        for piece in &mut self.pieces {
            let unexplained = (0..piece.values.len()).filter(|&index| !is_explained(piece, index));
            piece.values = unexplained.map(|index| piece.values[index]).collect();
        }
        self.pieces.retain(|piece| !piece.values.is_empty());
        self.removed += before - self.len();
    }
}

pub(super) struct Lagged<'s> {
    /// The position of the first of the later values.
    pub start: u64,
    pub later: &'s [u64],
    pub earlier: &'s [u64],
}

impl Lagged<'_> {
    pub(super) fn pairs(&self) -> impl Iterator<Item = (u64, u64)> {
        self.later.iter().copied().zip(self.earlier.iter().copied())
    }

    pub(super) fn equal(&self) -> u64 {
        self.pairs().filter(|(later, earlier)| later == earlier).count() as u64
    }
}
