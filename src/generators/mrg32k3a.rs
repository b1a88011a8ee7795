//! L'Ecuyer's combined multiple recursive generator (1999).

use super::{Descriptor, stepped};
use crate::error::Result;
use crate::source::{Range, Source};

pub(super) const MRG32K3A: Descriptor = Descriptor {
    name: "mrg32k3a",
    summary: "L'Ecuyer's combined recursive generator; sound",
    about: "The difference of two recurrences of order 3, with a period near 2^191. Its values run from 1 to \
            4294967087. All six words start as the seed, as the reference code starts them at 12345. The states of \
            two seeds are then multiples of each other, so seeds are no way to get parallel streams from it.",
    params: &[],
    seeds: |_| Some(1..=M2 - 1),
    start: |_, seed| start(seed),
};

const M1: u64 = 4294967087;
const M2: u64 = 4294944443;

fn start(seed: u64) -> Result<Source<'static>> {
    let (mut x, mut y) = ([seed; 3], [seed; 3]);
    Ok(stepped(Range::new(1, M1.into())?.over((M1 + 1) as f64), move || {
        x = [x[1], x[2], (1403580 * x[1] + 810728 * (M1 - x[0])) % M1];
        y = [y[1], y[2], (527612 * y[2] + 1370589 * (M2 - y[0])) % M2];
        let value = if x[2] > y[2] { x[2] - y[2] } else { x[2] + M1 - y[2] };
        value - 1
    }))
}

#[cfg(test)]
mod tests {
    use crate::generators::outputs;

    #[test]
    fn matches_the_reference_stream() {
        // Over 4294967088, these are the 0.127011, 0.318528 and 0.309186 with which RngStreams begins.
        assert_eq!(outputs("mrg32k3a", 12345, 3), [545508589, 1368065410, 1327943761]);
    }
}
