//! Values that only count.

use super::case::Case;
use super::cause::{Cause, Severity};
use super::surprise::Share;
use crate::checks::Flaw;
use crate::notation::amount::grouped;

const LEAST_SHARE: f64 = 0.99;
const LEAST_STEPS: u64 = 32;

pub(super) fn find(case: &Case) -> Option<Cause> {
    let span = case.sample.range.span();
    let step_of = |pair: &[u64]| (u128::from(pair[1]) + if pair[1] < pair[0] { span } else { 0 }) - u128::from(pair[0]);
    let longest = case.sample.longest();
    let step = Some(step_of(longest.get(longest.len() / 2..longest.len() / 2 + 2)?)).filter(|&step| step > 0)?;
    // Rounding moves a step that is a real number a little. A small step must be exact, or a slow walk would pass.
    let slack = Some((span >> 24).max(2)).filter(|slack| 64 * slack < step.min(span - step)).unwrap_or(0);
    let share_of = |run: &[u64]| Share {
        hits: run.windows(2).filter(|pair| step_of(pair).abs_diff(step) <= slack).count() as u64,
        trials: run.len() as u64 - 1,
    };
    let is_counting = |share: Share| share.trials >= LEAST_STEPS && share.rate() >= LEAST_SHARE;
    let glimpse = &longest[longest.len().saturating_sub(1 << 12)..];
    if span <= 2 || !is_counting(share_of(glimpse)) || !is_counting(case.sample.runs().map(share_of).sum()) {
        return None;
    }
    let by = match () {
        () if slack > 0 && !case.words.are_integers() => {
            format!("plus {:.4} of the range, wrapping round", step as f64 / span as f64)
        }
        () if !case.words.are_integers() => "plus a constant".into(),
        () if step <= span / 2 => format!("plus {}", grouped(step)),
        () => format!("minus {}", grouped(span - step)),
    };
    let cause = Cause::serious(Flaw::Lattice, format!("the stream only counts: each value is the one before it {by}"));
    Some(cause.graded(Severity::Serious, "any value gives away all the others"))
}
