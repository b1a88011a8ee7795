//! A distribution that changes along the stream: in one stretch, or all the time.

use std::ops::Range;

use super::case::Case;
use super::cause::Cause;
use super::profile::{GROUPINGS, Profile, Track, scatter};
use super::surprise::{self, Share, best_run, is_sure};
use super::vocabulary::place;
use crate::checks::Flaw;
use crate::notation::amount::grouped;
use crate::notation::text::percents;

const LEAST_CHUNKS: usize = 4;

/// A run of chunks in which a feature has a share of its own.
struct Step<'p> {
    track: &'p Track,
    chunks: Range<usize>,
    inside: Share,
    outside: Share,
}

impl<'p> Step<'p> {
    fn likeliest(track: &'p Track) -> Option<Self> {
        let total: Share = track.shares.iter().copied().sum();
        let mut sums = vec![(0.0, 0.0)];
        for share in &track.shares {
            let (excess, trials) = sums[sums.len() - 1];
            sums.push((excess + share.hits as f64 - share.trials as f64 * total.rate(), trials + share.trials as f64));
        }
        let (mut best, mut best_score) = (None, 0.0);
        for start in 0..sums.len() {
            for end in start + 1..sums.len() - usize::from(start == 0) {
                let (excess, trials) = (sums[end].0 - sums[start].0, sums[end].1 - sums[start].1);
                let variance = trials * (total.trials as f64 - trials);
                if excess * excess > best_score * variance {
                    (best, best_score) = (Some(start..end), excess * excess / variance);
                }
            }
        }
        let chunks = best?;
        let inside: Share = track.shares[chunks.clone()].iter().copied().sum();
        Some(Self { track, chunks, inside, outside: total.without(inside) })
    }

    fn surprise(&self) -> f64 {
        let overall = [self.inside, self.outside].into_iter().sum::<Share>().rate();
        self.inside.surprise(overall) + self.outside.surprise(overall)
    }

    /// Each chunk's distance from its level, in standard deviations. Those at the edges straddle both, and are left out.
    fn residuals(&self) -> Vec<f64> {
        let is_at_edge =
            |index: usize| [self.chunks.start, self.chunks.end].iter().any(|&edge| (index..=index + 1).contains(&edge));
        let residual = |(index, share): (usize, &Share)| {
            let level = if self.chunks.contains(&index) { self.inside } else { self.outside }.rate();
            share.surprise(level).sqrt().copysign(share.rate() - level)
        };
        self.track.shares.iter().enumerate().filter(|&(index, _)| !is_at_edge(index)).map(residual).collect()
    }

    /// Whether two levels are the whole story, and not part of a ramp or of a slow swell.
    fn holds(&self, candidates: f64, inflation: f64) -> bool {
        let residuals = self.residuals();
        let count = residuals.len().max(2) as f64;
        let variance = (residuals.iter().map(|z| z * z).sum::<f64>() / count).max(1.0);
        let local = residuals.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>() / (2.0 * (count - 1.0));
        let is_level = variance <= local.max(1.0) * (1.0 + 4.0 / count.sqrt());
        let has_rival = residuals.iter().any(|z| is_sure(z * z / variance.min(4.0), count) && variance > 2.0);
        is_level
            && !has_rival
            && is_sure(self.surprise() / variance.max(inflation), candidates)
            && self.surprise() > trend(&self.track.shares)
    }
}

/// The surprise of a straight line through the shares.
fn trend(shares: &[Share]) -> f64 {
    let total: Share = shares.iter().copied().sum();
    let weighted = shares.iter().zip(0..).map(|(share, index)| (share.trials as f64, f64::from(index), share.rate()));
    let centre = weighted.clone().map(|(trials, index, _)| trials * index).sum::<f64>() / total.trials as f64;
    let slope: f64 = weighted.clone().map(|(trials, index, rate)| trials * (index - centre) * rate).sum();
    let spread: f64 = weighted.map(|(trials, index, _)| trials * (index - centre).powi(2)).sum();
    slope * slope / (spread * total.rate() * (1.0 - total.rate()))
}

/// Moves each edge of a stretch to the very value, where the sample has the values around it.
fn sharpen(case: &Case, step: &Step, rough: Range<u64>, chunk: u64) -> Range<u64> {
    let [inside, outside] = [step.inside, step.outside].map(|share| share.rate().clamp(1e-3, 1.0 - 1e-3));
    let scores = [((1.0 - inside) / (1.0 - outside)).ln(), (inside / outside).ln()];
    let score = |&value: &u64| scores[usize::from(step.track.feature.is_in(value))];
    let reach = 4 * chunk;
    let around = |edge: u64| Some(edge.saturating_sub(reach)).filter(|&from| !case.sample.from(from).is_empty());
    let near = |from: u64| &case.sample.from(from)[..case.sample.from(from).len().min(2 * reach as usize)];
    if let Some(from) = around(rough.start).filter(|&from| from + case.sample.from(from).len() as u64 >= rough.end) {
        let values = case.sample.from(from);
        let run = best_run(values[..values.len().min((rough.end + reach - from) as usize)].iter().map(score));
        return from + run.start as u64..from + run.end as u64;
    }
    // An endless score on one side pins the run there, and leaves the other edge to find.
    let start = around(rough.start)
        .filter(|&from| near(from).len() as u64 == 2 * reach)
        .map_or(rough.start, |from| from + best_run(near(from).iter().map(score).chain([f64::INFINITY])).start as u64);
    let end = around(rough.end).filter(|&from| near(from).len() as u64 == 2 * reach).map_or(rough.end, |from| {
        from + best_run([1e9].into_iter().chain(near(from).iter().map(score))).end as u64 - 1
    });
    start..end.max(start + 1)
}

/// A position with the digits that a change of this size can be placed to.
fn rounded(position: u64, step: &Step, least_error: u64) -> u64 {
    let error = ((step.inside.rate() - step.outside.rate()).powi(-2) as u64).max(least_error).clamp(1, position.max(1));
    let unit = 10u64.pow(error.ilog10());
    (position + unit / 2) / unit * unit
}

/// One stretch with a distribution of its own. The worse of it and the rest is taken out of the sample.
/// Counts vary at least `inflation` times as much as those of independent values would.
pub(super) fn step(case: &mut Case, profile: &Profile, inflation: f64) -> Option<Cause> {
    let count = Some(profile.chunks.len()).filter(|&count| count >= LEAST_CHUNKS)?;
    let steps = profile.tracks.iter().filter_map(Step::likeliest);
    let step = steps.reduce(|best, step| if step.surprise() > 1.1 * best.surprise() { step } else { best })?;
    if !step.holds((count * count / 2 * profile.tracks.len()) as f64, inflation) {
        return None;
    }
    let (first, last) = (&profile.chunks[step.chunks.start], &profile.chunks[step.chunks.end - 1]);
    let (chunk, end) = (first.end - first.start, case.sample.end);
    let mut stretch = sharpen(case, &step, first.start..last.end, chunk);
    let (mut odd, mut usual) = (step.inside.rate(), step.outside.rate());
    let (from_start, to_end) =
        (step.chunks.start == 0 && stretch.start < chunk, step.chunks.end == count && stretch.end + chunk > last.end);
    stretch = if from_start { 0 } else { stretch.start }..if to_end { end } else { stretch.end };
    let chance = step.track.feature.chance(case.sample.range.span());
    if (odd - chance).abs() < (usual - chance).abs() && (from_start || to_end) {
        stretch = if from_start { stretch.end..end } else { 0..stretch.start };
        (odd, usual) = (usual, odd);
    }

    let least_error = if case.sample.was_whole { 1 } else { end / count as u64 };
    let [from, to] = [stretch.start, stretch.end].map(|edge| rounded(edge, &step, least_error));
    let (when, otherwise) = match (stretch.start, stretch.end == end) {
        (0, _) => (format!("in about the first {} values", grouped(to)), "after them"),
        (_, true) => (format!("from about {} on", place(from)), "before"),
        _ => (format!("from about {} to {}", place(from), grouped(to)), "elsewhere"),
    };
    let (share, odd_words, usual_words) =
        (step.track.feature.share_in_words(case.words), percents(odd, usual).0, percents(usual, odd).0);
    let evidence = format!("{share} is {odd_words} {when}, and {usual_words} {otherwise}");
    let margin = if case.sample.was_whole { chunk } else { least_error };
    let padded = stretch.start.saturating_sub(margin)..stretch.end + margin;
    let is_inside_worse = (odd - chance).abs() >= (usual - chance).abs();
    case.sample.cut(if is_inside_worse { vec![padded] } else { vec![0..stretch.start, stretch.end..end] });
    Some(Cause::serious(Flaw::Drift, evidence).within(stretch))
}

/// A share that differs from stretch to stretch, with no one place to name.
pub(super) fn wander(case: &Case, profile: &Profile) -> Option<Cause> {
    let candidates = profile.tracks.iter().flat_map(|track| GROUPINGS.map(|by| (track, by)));
    let surprise = |&(track, by): &(&Track, usize)| {
        let (sum, degrees) = scatter(&track.grouped(by));
        surprise::of_misfit(sum, degrees)
    };
    let (track, by) = candidates.max_by(|a, b| surprise(a).total_cmp(&surprise(b)))?;
    if !is_sure(surprise(&(track, by)), 1e2 * profile.tracks.len() as f64) {
        return None;
    }
    let shares = track.grouped(by);
    let whole = shares.iter().filter(|share| 2 * share.trials > shares[0].trials).map(|share| share.rate());
    let (low, high) = whole.fold((1.0, 0.0), |(low, high), rate| (rate.min(low), rate.max(high)));
    let evidence = format!(
        "{} moves between {} and {}, in stretches of {} values",
        track.feature.share_in_words(case.words),
        percents(low, high).0,
        percents(high, low).0,
        grouped(shares[0].trials)
    );
    Some(Cause::serious(Flaw::Drift, evidence))
}
