//! A fixed value at every k-th place, as a frame's header or a spoilt buffer leaves.

use super::case::Case;
use super::cause::Cause;
use super::vocabulary::place;
use crate::checks::Flaw;
use crate::notation::amount::grouped;

/// Every period up to here is tried, and then the powers of two.
const LONGEST_ANY_PERIOD: usize = 2048;
const LONGEST_PERIOD: usize = 1 << 14;
/// How unlikely the column must be, given how common its value is elsewhere.
const LEAST_BITS: f64 = 64.0;

/// The places in a frame that hold one value throughout.
fn fixed_phases(values: &[u64], period: usize) -> Vec<usize> {
    let is_fixed = |&phase: &usize| values[phase..].iter().step_by(period).all(|&value| value == values[phase]);
    (0..period).filter(|&phase| values[phase] == values[phase + period]).filter(is_fixed).collect()
}

/// Takes the fixed places out of the sample.
pub(super) fn find(case: &mut Case) -> Option<Cause> {
    let piece = case.sample.pieces.iter().rev().max_by_key(|piece| piece.values.len())?;
    let (values, chance) = (&piece.values, (case.sample.range.span() as f64).recip());
    let powers = (LONGEST_ANY_PERIOD.ilog2() + 1..=LONGEST_PERIOD.ilog2()).map(|power| 1 << power);
    let mut periods = (2..=LONGEST_ANY_PERIOD).chain(powers).take_while(|period| 4 * period <= values.len());
    // The shortest period with any fixed place decides: the rest would be its multiples.
    let least_turns = 1.0 + LEAST_BITS / -chance.log2();
    let (period, phases) = periods.find_map(|period| {
        let phases = ((values.len() / period) as f64 >= least_turns).then(|| fixed_phases(values, period))?;
        (!phases.is_empty()).then_some((period, phases))
    })?;
    let (value, turns) = (values[phases[0]], values.len() / period);
    let elsewhere = values.iter().filter(|&&other| other == value).count().saturating_sub(turns);
    let share = (elsewhere as f64 / (values.len() - turns) as f64).max(chance);
    if 2 * phases.len() > period || (turns - 1) as f64 * -share.log2() < LEAST_BITS {
        return None;
    }

    let first = piece.start + phases[0] as u64;
    let others = match phases.len() - 1 {
        0 => String::new(),
        1 => ", and one more place in each period is fixed too".into(),
        more => format!(", and {more} more places in each period are fixed too"),
    };
    let evidence = format!(
        "{} comes without fail with a period of {} samples, from {}{others}",
        case.words.value(value),
        grouped(period as u64),
        place(first)
    );
    let mut is_fixed = vec![false; period];
    phases.iter().for_each(|phase| is_fixed[(piece.start as usize + phase) % period] = true);
    case.sample.thin(|piece, index| is_fixed[(piece.start as usize + index) % period]);
    Some(Cause::serious(Flaw::Periodic, evidence))
}
