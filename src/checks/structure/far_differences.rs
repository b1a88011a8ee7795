//! Differences between values that lie a large power of two apart.

use std::collections::BTreeMap;

use crate::checks::kernels::bit_counts;
use crate::checks::{Check, Descriptor, Finding, Flaw, Outcome, Skip, Width};
use crate::source::{Block, Range, Word, with_words};
use crate::stats::Significance;

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "far-differences",
    summary: "A power-of-two state under a weak output function",
    about: "Where the low bits of a state never depend on the high ones, as in an LCG or any T-function, states 2^k \
        apart agree in k bits, and their higher differences in more. This keeps 4,096 values at 0, s, 2s and 3s for \
        every power of two s from 4,096, and takes their differences of orders 1 to 3 and their XORs. The statistic \
        is the z score of the most lopsided bit, or XOR of two neighbouring bits, in any of these. Each count is \
        exactly binomial, and the p-value is corrected for their number. It needs 8,192 values.",
    params: &[],
    width: Width::AtLeast(8),
    samples: &[("", 1 << 15)],
    build: |_, context| {
        let width = context.range.width();
        Ok(Box::new(FarDifferences { width, values: 0, runs: BTreeMap::new(), candidates: 0, strongest: None }))
    },
};

const RUN: u64 = 4096;

/// A combination of values a stride apart. The last of them comes in once, so for a sound source it is uniform.
#[derive(Clone, Copy)]
struct Form {
    text: &'static str,
    strides: u64,
    combine: fn([u64; 4]) -> u64,
}

const FORMS: [Form; 5] = [
    Form { text: "x[n+s] xor x[n]", strides: 1, combine: |[a, b, ..]| a ^ b },
    Form { text: "x[n+s] - x[n]", strides: 1, combine: |[a, b, ..]| b.minus(a) },
    Form { text: "x[n+2s] - 2x[n+s] + x[n]", strides: 2, combine: |[a, b, c, _]| c.minus(b.times(2)).plus(a) },
    Form {
        text: "x[n+3s] - 3x[n+2s] + 3x[n+s] - x[n]",
        strides: 3,
        combine: |[a, b, c, d]| d.minus(c.minus(b).times(3)).minus(a),
    },
    Form { text: "x[n+3s] xor x[n+2s] xor x[n+s] xor x[n]", strides: 3, combine: |[a, b, c, d]| a ^ b ^ c ^ d },
];

#[derive(Clone, Copy)]
struct Leaning {
    form: Form,
    stride: u64,
    bit: usize,
    with_next_bit: bool,
    ones: u64,
}

struct FarDifferences {
    width: u32,
    values: u64,
    /// By their starts.
    runs: BTreeMap<u64, Vec<u64>>,
    candidates: usize,
    strongest: Option<Leaning>,
}

/// The start of the first run that ends after `position`. Runs begin at 0, and at 1 and 3 times a power of two.
fn next_run(position: u64) -> u64 {
    let from = position / RUN;
    let power = from.next_power_of_two();
    RUN * if from == 0 || from > power / 4 * 3 { power.min(2 * from) } else { power / 4 * 3 }
}

impl FarDifferences {
    /// Tries each form that ends with the run at `start`.
    fn examine(&mut self, start: u64) {
        for form in FORMS {
            let stride = start / form.strides;
            if stride * form.strides != start || !stride.is_power_of_two() || stride < RUN {
                continue;
            }
            let runs: [&[u64]; 4] = [0, 1, 2, 3].map(|step| &self.runs[&(stride * form.strides.min(step))][..]);
            let mask = Range::of_bits(self.width).max_offset();
            let plain: Vec<u64> = (0..RUN as usize).map(|at| (form.combine)(runs.map(|run| run[at])) & mask).collect();
            let changes: Vec<u64> = plain.iter().map(|word| word ^ word >> 1).collect();
            for (words, with_next_bit) in [(plain, false), (changes, true)] {
                let mut counts = [0; 64];
                bit_counts::add_ones(&words, &mut counts);
                let counts = &counts[..self.width as usize - usize::from(with_next_bit)];
                let bit = bit_counts::most_lopsided(counts, RUN);
                self.candidates += counts.len();
                if self.strongest.is_none_or(|best| counts[bit].abs_diff(RUN / 2) > best.ones.abs_diff(RUN / 2)) {
                    self.strongest = Some(Leaning { form, stride, bit, with_next_bit, ones: counts[bit] });
                }
            }
        }
        // No later form has a stride shorter than this.
        self.runs.retain(|&kept, _| kept == 0 || kept >= start / 3);
    }

    fn finding(&self) -> Result<Finding, Skip> {
        let Leaning { form, stride, bit, with_next_bit, ones } = self.strongest.ok_or(Skip::Needs(2 * RUN))?;
        let (bits, verb) = match with_next_bit {
            true => (format!("bits {bit} and {}", bit + 1), "differ"),
            false => (format!("bit {bit}"), "is 1"),
        };
        let share = 100.0 * ones as f64 / RUN as f64;
        let evidence = format!("for s = 2^{}, {bits} of {} {verb} in {share:.0}% of cases", stride.ilog2(), form.text);
        let z = (2.0 * ones as f64 - RUN as f64) / (RUN as f64).sqrt();
        let significance = Significance::binomial(ones, RUN, 0.5).best_of(self.candidates);
        Ok(Finding::new(z, significance, self.values, Flaw::Mixing, evidence).of_bits(true))
    }
}

impl Check for FarDifferences {
    fn feed(&mut self, block: &Block) {
        let (start, end) = (self.values, self.values + block.len() as u64);
        let mut run_start = next_run(start);
        while run_start < end {
            let part = (run_start.max(start) - start) as usize..(end.min(run_start + RUN) - start) as usize;
            let run = self.runs.entry(run_start).or_default();
            with_words!(block.words(), |words| run.extend(words[part].iter().map(|word| word.as_u64())));
            if run.len() as u64 == RUN {
                self.examine(run_start);
            }
            run_start = next_run(run_start + RUN);
        }
        self.values = end;
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn memory(&self) -> usize {
        8 * RUN as usize * size_of::<u64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_begin_at_one_and_three_times_each_power_of_two() {
        let starts = std::iter::successors(Some(next_run(0)), |start| Some(next_run(start + RUN)));
        assert_eq!(starts.take(9).map(|start| start / RUN).collect::<Vec<_>>(), [0, 1, 2, 3, 4, 6, 8, 12, 16]);
        assert_eq!(next_run(6 * RUN + 5), 6 * RUN);
    }
}
