//! Section 6.3.3: the likeliest 128 bits of a first-order Markov chain.

const PATH: f64 = 128.0;

pub(super) fn estimate(bits: &[u8]) -> Option<f64> {
    if bits.len() < 2 {
        return None;
    }
    let count = |bits: &[u8]| bits.iter().map(|&bit| u64::from(bit)).sum::<u64>() as f64;
    let (earlier, later) = (&bits[..bits.len() - 1], &bits[1..]);
    let one_one = earlier.iter().zip(later).map(|(a, b)| u64::from(a & b)).sum::<u64>() as f64;
    let (one_zero, zero_one) = (count(earlier) - one_one, count(later) - one_one);
    let zero_zero = earlier.len() as f64 - one_one - one_zero - zero_one;

    // The surprise of a step, in bits; infinite if it was never taken.
    let surprise = |taken: f64, other: f64| if taken > 0.0 { ((taken + other) / taken).log2() } else { f64::INFINITY };
    let ones = count(bits);
    let zeros = bits.len() as f64 - ones;
    let start = [surprise(zeros, ones), surprise(ones, zeros)];
    let stay = [surprise(zero_zero, zero_one), surprise(one_one, one_zero)];
    let leave = [surprise(zero_one, zero_zero), surprise(one_zero, one_one)];

    let paths = [(0, 1), (1, 0)].map(|(first, other)| {
        let constant = (PATH - 1.0) * stay[first];
        let alternating = PATH / 2.0 * leave[first] + (PATH / 2.0 - 1.0) * leave[other];
        let one_change = leave[first] + (PATH - 2.0) * stay[other];
        start[first] + constant.min(alternating).min(one_change)
    });
    Some((paths[0].min(paths[1]) / PATH).min(1.0))
}
