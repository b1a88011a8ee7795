//! A counter: the control that every test of independence must fail.

use super::{Descriptor, stepped};
use crate::source::{Range, Source};

pub(super) const COUNTDOWN: Descriptor = Descriptor {
    name: "countdown",
    summary: "Counts down from the seed, over and over",
    about: "Counts from the seed down to 0, and starts again. Its values run from 0 to the seed. It is perfectly \
            uniform and wholly dependent, which shows what a test of uniformity alone cannot see.",
    params: &[],
    seeds: |_| Some(1..=u64::MAX),
    start: |_, seed| Ok(start(seed)),
};

fn start(seed: u64) -> Source<'static> {
    let mut x = seed;
    stepped(Range::up_to(seed), move || {
        x = x.checked_sub(1).unwrap_or(seed);
        x
    })
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn starts_again_from_the_seed() {
        assert_eq!(outputs("countdown", 10, 12), [9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 10, 9]);
    }
}
