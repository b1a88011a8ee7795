//! Values that depend on the one a fixed distance before them, whatever their distribution.

mod link;
mod measure;

use super::case::Case;
use super::cause::Cause;
use super::sample::Sample;
use super::tone::Tones;
use crate::checks::{BitPair, Clue};
use link::{Kind, Link};
use measure::Measure;

const NEAR_LAGS: [usize; 3] = [1, 2, 3];
const MOST_LAGS: usize = 7;
/// A drift ties values together at every lag, and memory does not reach this far past its own.
const FAR_BEYOND: usize = 251;
/// Above this correlation, the values trace a curve.
pub(super) const SMOOTH: f64 = 0.9;
/// Among this many possible values, one that equals an earlier one is a copy of it.
const WIDE_SPAN: u128 = 1 << 12;

#[derive(Clone)]
pub(super) struct Memory {
    strongest: Option<Link>,
    /// The largest at any lag, without its sign.
    pub correlation: f64,
}

pub(super) fn is_smooth(sample: &Sample) -> bool {
    let longest = sample.longest();
    measure::correlation(&longest[..longest.len().min(1 << 16)], 1) > SMOOTH
}

impl Memory {
    pub(super) fn of(case: &Case, tones: &Tones) -> Self {
        let measure = Measure::new(case);
        let (mut lags, mut bit_pairs) = (NEAR_LAGS.to_vec(), Vec::<(usize, BitPair)>::new());
        lags.extend(tones.echo);
        for clue in case.clues() {
            if let Clue::Echo { lag: lag @ 1.., bits } = clue {
                lags.push(*lag);
                bit_pairs.extend(bits.map(|bits| (*lag, bits)));
            }
        }
        lags.sort_unstable();
        lags.dedup();
        lags.truncate(MOST_LAGS);
        let pairs_at = |lag: usize| bit_pairs.iter().filter(move |(at, _)| *at == lag).map(|(_, bits)| *bits);
        let links: Vec<Link> = lags.iter().flat_map(|&lag| measure.links(lag, pairs_at(lag))).collect();
        let correlations = links.iter().filter(|link| link.kind == Kind::Correlation).map(|link| link.strength.abs());
        let correlation = correlations.fold(0.0, f64::max);
        // Of two that fit alike, the earlier is the simpler.
        let strongest = links.into_iter().reduce(|best, link| if link.gain > 1.02 * best.gain { link } else { best });
        let lingers = |link: &Link| {
            let far = measure.links(link.lag + FAR_BEYOND, link.kind.bits().into_iter());
            link.strength.abs() < 0.5 && far.iter().any(|other| other.gain > link.gain / 2.0)
        };
        Self { strongest: strongest.filter(|link| !lingers(link)), correlation }
    }

    /// Values that were read again, which are then taken out of the sample.
    pub(super) fn take_copies(&self, case: &mut Case) -> Option<Cause> {
        let is_copy = |link: &Link| link.kind == Kind::Equal && link.strength > 0.0;
        let link = self.strongest.as_ref().filter(|link| is_copy(link) && case.sample.range.span() >= WIDE_SPAN)?;
        case.sample.thin(|values, index| index >= link.lag && values[index] == values[index - link.lag]);
        Some(link.cause())
    }

    /// The memory, unless a periodic signal accounts for it.
    pub(super) fn beyond(&self, tones: &Tones) -> Option<Cause> {
        let link = self.strongest.as_ref()?;
        let share = tones.share(link.kind.bits().map(|bits| bits.later));
        (link.strength.abs() > 2.0 * share).then(|| link.cause())
    }
}
