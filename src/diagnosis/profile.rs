//! How the share of ones in each bit, and of each class of values, moves along the stream.

use std::ops::{Range, RangeInclusive};

use super::case::Case;
use super::surprise::{self, Share};
use super::vocabulary::{LARGEST_DIE, Vocabulary};
use crate::checks::Clue;
use crate::checks::kernels::bit_counts;

const MOST_CHUNKS: u64 = 256;
const SHORTEST_CHUNK: u64 = 32;
const CLASSES: u128 = 4;
/// Chunks are also joined by these numbers, to see slower changes.
pub(super) const GROUPINGS: [usize; 3] = [1, 4, 16];
/// About 1e-4: it only makes the diagnosis more careful.
const NOTABLE: f64 = 18.0;

/// Something that a value has or has not.
#[derive(Debug, Clone)]
pub(super) enum Feature {
    Bit(u32),
    Values(RangeInclusive<u64>),
}

impl Feature {
    pub(super) fn is_in(&self, value: u64) -> bool {
        match self {
            Self::Bit(bit) => value >> bit & 1 == 1,
            Self::Values(values) => values.contains(&value),
        }
    }

    /// In a sound source with so many possible values.
    pub(super) fn chance(&self, span: u128) -> f64 {
        match self {
            Self::Bit(_) => 0.5,
            Self::Values(values) => ((values.end() - values.start()) as f64 + 1.0) / span as f64,
        }
    }

    /// "the share of ones in bit 20".
    pub(super) fn share_in_words(&self, words: Vocabulary) -> String {
        match self {
            Self::Bit(bit) => format!("the share of ones in {}", words.bit(*bit)),
            Self::Values(values) => format!("the share of {}", words.values(values)),
        }
    }
}

pub(super) struct Track {
    pub feature: Feature,
    /// In each chunk.
    pub shares: Vec<Share>,
}

impl Track {
    pub(super) fn grouped(&self, by: usize) -> Vec<Share> {
        self.shares.chunks(by).map(|group| group.iter().copied().sum()).collect()
    }
}

/// How much shares differ among themselves: the chi-square and its degrees of freedom.
pub(super) fn scatter(shares: &[Share]) -> (f64, f64) {
    let rate = shares.iter().copied().sum::<Share>().rate();
    (shares.iter().map(|share| share.surprise(rate)).sum(), shares.len().saturating_sub(1).max(1) as f64)
}

pub(super) struct Profile {
    pub chunks: Vec<Range<u64>>,
    pub tracks: Vec<Track>,
}

impl Profile {
    /// From the test `drift` if that saw more of the stream than the sample holds, and nothing has been taken out.
    pub(super) fn of(case: &Case) -> Self {
        let is_better = !case.sample.was_whole && case.sample.removed == 0 && case.words.bits() > 0;
        let from_test = case.clues().filter(|_| is_better).find_map(|clue| {
            let Clue::Profile { length, ones } = clue else { return None };
            let track = |bit: u32| Track {
                feature: Feature::Bit(bit),
                shares: ones.iter().map(|ones| Share { hits: ones[bit as usize], trials: *length }).collect(),
            };
            let chunks = (0..ones.len() as u64).map(|chunk| chunk * length..(chunk + 1) * length).collect();
            Some(Self { chunks, tracks: (0..case.words.bits()).map(track).collect() })
        });
        from_test.unwrap_or_else(|| Self::of_sample(case))
    }

    fn of_sample(case: &Case) -> Self {
        let span = case.sample.range.span();
        let (classes, skipped) = match span {
            2 => (2, 1),
            ..=LARGEST_DIE => (span, 0),
            _ => (CLASSES, 0),
        };
        let edge = |class: u128| span * class / classes;
        let class = |class| Feature::Values(edge(class) as u64..=(edge(class + 1) - 1) as u64);
        let features = (0..case.words.bits()).map(Feature::Bit).chain((skipped..classes).map(class));
        let mut tracks: Vec<Track> = features.map(|feature| Track { feature, shares: Vec::new() }).collect();

        let length = case.sample.len().div_ceil(MOST_CHUNKS).max(SHORTEST_CHUNK) as usize;
        let mut chunks = Vec::new();
        for piece in case.sample.pieces.iter().filter(|piece| piece.values.len() >= length / 4) {
            let length = piece.values.len().div_ceil(piece.values.len().div_ceil(length));
            for (chunk, start) in piece.values.chunks(length).zip((piece.start..).step_by(length)) {
                chunks.push(start..start + chunk.len() as u64);
                let mut ones = [0; 64];
                bit_counts::add_ones(chunk, &mut ones);
                for Track { feature, shares } in &mut tracks {
                    let hits = match feature {
                        Feature::Bit(bit) => ones[*bit as usize],
                        Feature::Values(values) => {
                            let (low, width) = (*values.start(), values.end() - values.start());
                            chunk.iter().map(|value| u64::from(value.wrapping_sub(low) <= width)).sum()
                        }
                    };
                    shares.push(Share { hits, trials: chunk.len() as u64 });
                }
            }
        }
        Self { chunks, tracks }
    }

    /// How many times the variance of a count exceeds that of independent values, erring on the high side.
    pub(super) fn inflation(&self, is_dependent: bool) -> f64 {
        const CAUTION: f64 = 1.5;
        let scatters = self.tracks.iter().flat_map(|track| GROUPINGS.map(|by| scatter(&track.grouped(by))));
        let notable = scatters.filter(|&(sum, degrees)| {
            surprise::of_misfit(sum, degrees) > NOTABLE + 2.0 * (self.tracks.len() as f64).ln()
        });
        let largest = notable.map(|(sum, degrees)| sum / degrees).fold(0.0, f64::max);
        if largest > 0.0 || is_dependent { CAUTION * largest.max(1.0) } else { 1.0 }
    }
}
