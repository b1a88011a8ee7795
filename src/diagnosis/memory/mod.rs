//! Values that depend on the one a fixed distance before them, whatever their distribution.

mod baseline;
mod link;
mod measure;
mod place;

use std::ops::Range;

use super::case::Case;
use super::cause::Cause;
use super::sample::Sample;
use super::tone::Tones;
use super::vocabulary;
use crate::checks::{BitPair, Clue, Flaw};
use crate::notation::amount::grouped;
use link::{Kind, Link, are_mirrored};
use measure::Measure;

const NEAR_LAGS: [usize; 3] = [1, 2, 3];
const MOST_FAR_LAGS: usize = 4;
/// A drift ties values together at every lag, and memory does not reach this far past its own.
const FAR_BEYOND: usize = 251;
const WEAK: f64 = 0.3;
const MOST_DIVISORS: usize = 16;
/// Above this correlation, the values trace a curve.
pub(super) const SMOOTH: f64 = 0.9;
/// Among this many possible values, one that equals an earlier one is a copy of it.
const WIDE_SPAN: u128 = 1 << 12;

#[derive(Clone)]
pub(super) struct Memory {
    strongest: Option<Link>,
    /// Where the link holds, if not everywhere.
    stretch: Option<Range<u64>>,
    /// The period that the link is only a sign of, if it is.
    period: Option<usize>,
    /// The largest at any lag, without its sign.
    pub correlation: f64,
}

pub(super) fn is_smooth(sample: &Sample) -> bool {
    let longest = sample.longest();
    measure::correlation(&longest[..longest.len().min(1 << 16)], 1) > SMOOTH
}

/// What can be measured before the tones are known.
pub(super) struct NearLinks<'s> {
    measure: Measure<'s>,
    links: Vec<Link>,
}

impl<'s> NearLinks<'s> {
    pub(super) fn of(case: &'s Case) -> Self {
        let measure = Measure::new(case, 0..u64::MAX);
        Self { links: links_at(&NEAR_LAGS, &measure, case), measure }
    }
}

/// The lags at which tests saw an echo, with the bits if they named any.
fn echoes<'c>(case: &'c Case) -> impl Iterator<Item = (usize, Option<BitPair>)> + 'c {
    case.clues().filter_map(|clue| match clue {
        Clue::Echo { lag: lag @ 1.., bits } => Some((*lag, *bits)),
        _ => None,
    })
}

fn links_at(lags: &[usize], measure: &Measure, case: &Case) -> Vec<Link> {
    let pairs_at = |lag: usize| echoes(case).filter(move |&(at, _)| at == lag).filter_map(|(_, bits)| bits);
    lags.iter().flat_map(|&lag| measure.links(lag, pairs_at(lag))).collect()
}

impl Memory {
    pub(super) fn of(case: &Case, near: NearLinks, tones: &Tones) -> Self {
        let NearLinks { measure, mut links } = near;
        let seen = echoes(case).map(|(lag, _)| lag).chain(tones.echo);
        let mut far_lags: Vec<usize> = seen.filter(|lag| !NEAR_LAGS.contains(lag)).collect();
        far_lags.sort_unstable();
        far_lags.dedup();
        far_lags.truncate(MOST_FAR_LAGS);
        links.extend(links_at(&far_lags, &measure, case));
        let correlations = links.iter().filter(|link| link.kind == Kind::Correlation).map(|link| link.strength.abs());
        let correlation = correlations.fold(0.0, f64::max);
        // Of two that fit alike, the earlier is the simpler.
        let strongest = links.into_iter().reduce(|best, link| if link.gain > 1.02 * best.gain { link } else { best });
        let lingers = |link: &Link| {
            let far = measure.links(link.lag + FAR_BEYOND, link.kind.bits().into_iter());
            link.strength.abs() < 0.5 && far.iter().any(|other| other.gain > link.gain / 2.0)
        };
        let strongest = strongest.filter(|link| !lingers(link));
        let period = strongest.as_ref().and_then(|link| period_behind(link, &measure));
        let confined = strongest.as_ref().and_then(|link| {
            let stretch = place::of(link, &measure)?;
            let links = Measure::new(case, stretch.clone()).links(link.lag, link.kind.bits().into_iter());
            Some((links.into_iter().find(|there| there.kind == link.kind)?, stretch))
        });
        let (there, stretch) = confined.unzip();
        Self { strongest: there.or(strongest), stretch, period, correlation }
    }

    /// How many times the variance of a count exceeds that of independent values, where the memory holds.
    pub(super) fn inflation(&self) -> f64 {
        let strength = self.strongest.as_ref().map_or(0.0, |link| link.strength.clamp(0.0, SMOOTH));
        (1.0 + strength) / (1.0 - strength)
    }

    fn cause(&self, link: &Link) -> Cause {
        let Some(stretch) = self.stretch.clone() else { return link.cause() };
        let (from, to) = (vocabulary::place(stretch.start), grouped(stretch.end));
        Cause { evidence: format!("roughly from {from} to {to}, {}", link.evidence), ..link.cause() }.within(stretch)
    }

    /// Values that are an earlier one again, or its mirror image, which are then taken out of the sample.
    pub(super) fn take_copies(&self, case: &mut Case) -> Option<Cause> {
        let span = case.sample.range.span();
        let is_copy = |link: &Link| matches!(link.kind, Kind::Equal | Kind::Mirror) && link.strength > 0.0;
        let link =
            self.strongest.as_ref().filter(|link| is_copy(link) && span >= WIDE_SPAN && self.period.is_none())?;
        let follows = |later, earlier| {
            if link.kind == Kind::Equal { later == earlier } else { are_mirrored(later, earlier, span) }
        };
        case.sample
            .thin(|piece, index| index >= link.lag && follows(piece.values[index], piece.values[index - link.lag]));
        Some(self.cause(link))
    }

    /// The memory, unless a periodic signal accounts for it.
    pub(super) fn beyond(&self, tones: &Tones) -> Option<Cause> {
        let link = self.strongest.as_ref()?;
        let share = tones.share(link.kind.bits().map(|bits| bits.later));
        match self.period {
            Some(period) if share == 0.0 => {
                let evidence =
                    format!("the values follow a pattern with a period of {} samples", grouped(period as u64));
                Some(Cause::serious(Flaw::Periodic, format!("{evidence}: {}", link.evidence)))
            }
            Some(_) => None,
            None => (link.strength.abs() > 2.0 * share).then(|| self.cause(link)),
        }
    }
}

/// Weak memory is all but gone at twice its lag. A period shows as strongly at each of its multiples.
fn period_behind(link: &Link, measure: &Measure) -> Option<usize> {
    let shows_at = |lag: usize| {
        let links = measure.links(lag, link.kind.bits().into_iter());
        let is_alike = |other: &Link| other.gain > link.gain / 3.0 && other.strength * link.strength > 0.0;
        links.iter().any(|other| other.kind == link.kind && is_alike(other))
    };
    if link.lag == 1 || link.strength.abs() > WEAK || ![2, 3, 5].into_iter().all(|times| shows_at(times * link.lag)) {
        return None;
    }
    let mut divisors = (2..link.lag).filter(|&divisor| link.lag.is_multiple_of(divisor)).take(MOST_DIVISORS);
    Some(divisors.find(|&divisor| shows_at(divisor)).unwrap_or(link.lag))
}
