//! Brent's search for the tail and the cycle, in constant memory.

use super::Orbit;
use crate::error::Result;
use crate::generators::Generator;
use crate::source::{Blocks, Reading, Source};

/// This many successive values hold the whole state of a small generator, and 128 bits of a large one's.
const WINDOW: usize = 4;

/// The seed, and then the outputs, as offsets.
pub(super) fn values<'s>(source: &'s mut Source<'static>, seed: u64) -> impl Iterator<Item = u64> + 's {
    let first = (u128::from(seed) % source.info.range.span()) as u64;
    let blocks = Blocks::new(source, Reading::Filled, u64::MAX);
    std::iter::once(first).chain(blocks.flat_map(|block| block.offsets().iter().collect::<Vec<_>>()))
}

fn windows(values: impl Iterator<Item = u64>) -> impl Iterator<Item = [u64; WINDOW]> {
    let slide = |window: &mut [u64; WINDOW], value| {
        *window = [window[1], window[2], window[3], value];
        Some(*window)
    };
    values.scan([0; WINDOW], slide).skip(WINDOW - 1)
}

/// Finds the orbit if its tail and its period are each at most `limit`, in up to twice that many steps.
pub(super) fn search(generator: &Generator, seed: u64, limit: u64) -> Result<Option<Orbit>> {
    let open = || generator.open(Some(seed));
    let Some(period) = period(windows(values(&mut open()?, seed)), limit) else { return Ok(None) };
    let (mut behind, mut ahead) = (open()?, open()?);
    let pairs = windows(values(&mut behind, seed)).zip(windows(values(&mut ahead, seed)).skip(period as usize));
    let meeting = (0..).zip(pairs).find(|(_, (behind, ahead))| behind == ahead);
    Ok(meeting.map(|(tail, (window, _))| Orbit {
        tail,
        period: period.into(),
        fixed_point: (period == 1).then_some(window[0]),
    }))
}

/// Waits for a marked state to return, and moves the mark on at every doubling until it stands at `limit`.
fn period(mut states: impl Iterator<Item = [u64; WINDOW]>, limit: u64) -> Option<u64> {
    let (mut mark, mut position) = (states.next()?, 0);
    loop {
        let stretch = if position == limit { limit } else { (position + 1).min(limit - position) };
        let mut latest = mark;
        for steps in 1..=stretch {
            latest = states.next()?;
            if latest[0] == mark[0] && latest == mark {
                return Some(steps);
            }
        }
        if position == limit {
            return None;
        }
        (mark, position) = (latest, position + stretch);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::theory::congruence::orbit;

    fn generator(spec: &str) -> Generator {
        Generator::new(&spec.parse().unwrap()).unwrap()
    }

    #[test]
    fn the_search_agrees_with_number_theory() {
        for spec in ["lcg:a=127,c=52711,m=87803", "lcg:a=6,c=1,m=7168", "lcg:a=10,c=3,m=1e6"] {
            let generator = generator(spec);
            assert_eq!(search(&generator, 111, 1 << 16), Ok(Some(orbit(generator.congruential(111).unwrap()))));
        }
    }

    #[test]
    fn the_limit_is_the_longest_period_found() {
        // The Pisano period of 10.
        let fibonacci = generator("additive:m=10");
        assert_eq!(search(&fibonacci, 1, 60), Ok(Some(Orbit { tail: 0, period: 60, fixed_point: None })));
        assert_eq!(search(&fibonacci, 1, 59), Ok(None));
    }
}
