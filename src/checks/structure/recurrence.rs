//! Looks for two lags whose values add, subtract or XOR to each new value.

use crate::checks::kernels::Head;
use crate::checks::{Check, Descriptor, Finding, Flaw, Outcome, Skip, Width};
use crate::params::{Kind, Param};
use crate::source::Block;
use crate::stats::{Significance, discrete, most_significant};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "recurrence",
    summary: "Lagged Fibonacci and subtract-with-borrow rules",
    about: "Searches the past of a few values for two earlier ones whose sum, difference or XOR gives them, up to a \
        carry in the last place. The best rule found is then tried on 256 later values, where for a sound source \
        its hits are exactly binomial. The statistic is the number of hits. The search is repeated with four times \
        the reach as data allows, and the p-value is corrected for the repeats. It needs 416 values.",
    params: &[Param::new(
        "lag",
        Kind::Integer(128, 1 << 20),
        "2^17",
        "the longest lag; values of w bits allow 2^(w/2+3)",
    )],
    width: Width::AtLeast(12),
    samples: &[("", 4096)],
    build: |params, context| {
        let precision = context.range.width().min(32);
        // Beyond this, chance coincidences would swamp the search.
        let longest = params.integer::<usize>("lag").min(1 << (precision / 2 + 3));
        let shorter =
            std::iter::successors(Some(SHORTEST_REACH), |reach| Some(reach * 4)).take_while(|&reach| reach < longest);
        let (reaches, head) = (shorter.chain([longest]).collect(), Head::new(values_for(longest)));
        Ok(Box::new(Recurrence { tolerance: 2 << (32 - precision), reaches, head, tried: Vec::new() }))
    },
};

const SHORTEST_REACH: usize = 128;
/// Values whose past is searched. More than one, for generators that discard some of their output.
const ANCHORS: [usize; 2] = [0, 15];
/// Values on which the rules found compete.
const AUDITION: usize = 32;
const TRIALS: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Operation {
    Sum,
    Difference,
    NegatedSum,
    Xor,
}

impl Operation {
    const ALL: [Self; 4] = [Self::Sum, Self::Difference, Self::NegatedSum, Self::Xor];

    /// The second operand that gives `result` with this `first`.
    fn solve(self, result: u32, first: u32) -> u32 {
        match self {
            Self::Sum => result.wrapping_sub(first),
            Self::Difference => first.wrapping_sub(result),
            Self::NegatedSum => result.wrapping_add(first).wrapping_neg(),
            Self::Xor => result ^ first,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Rule {
    operation: Operation,
    lags: [usize; 2],
}

impl Rule {
    fn hits(self, fractions: &[u32], positions: std::ops::Range<usize>, tolerance: u32) -> u64 {
        let holds = |&at: &usize| {
            let needed = self.operation.solve(fractions[at], fractions[at - self.lags[0]]);
            is_near(needed, fractions[at - self.lags[1]], tolerance)
        };
        positions.filter(holds).count() as u64
    }
}

impl std::fmt::Display for Rule {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (sign, operator) = match self.operation {
            Operation::Sum => ("", "+"),
            Operation::Difference => ("", "-"),
            Operation::NegatedSum => ("-", "-"),
            Operation::Xor => ("", "xor"),
        };
        write!(out, "x[n] = {sign}x[n-{}] {operator} x[n-{}]", self.lags[0], self.lags[1])
    }
}

fn is_near(a: u32, b: u32, tolerance: u32) -> bool {
    a.wrapping_sub(b).wrapping_add(tolerance) <= 2 * tolerance
}

fn values_for(reach: usize) -> usize {
    reach + AUDITION + TRIALS
}

/// Positions chained by the top bits of their values.
struct Index {
    shift: u32,
    latest: Vec<u32>,
    before: Vec<u32>,
}

impl Index {
    const END: u32 = u32::MAX;
    /// Keeps the search linear when many values are alike.
    const LONGEST_CHAIN: usize = 16;

    fn new(fractions: &[u32], tolerance: u32) -> Self {
        let shift = (30 - fractions.len().ilog2()).max(tolerance.ilog2() + 1);
        let mut latest = vec![Self::END; 1 << (32 - shift)];
        let before = fractions
            .iter()
            .zip(0..)
            .map(|(value, at)| std::mem::replace(&mut latest[(value >> shift) as usize], at))
            .collect();
        Self { shift, latest, before }
    }

    /// Positions whose values may be within `tolerance` of `value`.
    fn around(&self, value: u32, tolerance: u32, mut visit: impl FnMut(usize)) {
        let buckets = [value.wrapping_sub(tolerance) >> self.shift, value.wrapping_add(tolerance) >> self.shift];
        for &bucket in &buckets[usize::from(buckets[0] == buckets[1])..] {
            let present = |at: u32| (at != Self::END).then_some(at as usize);
            let chain = std::iter::successors(present(self.latest[bucket as usize]), |&at| present(self.before[at]));
            chain.take(Self::LONGEST_CHAIN).for_each(&mut visit);
        }
    }
}

/// The rule with lags up to `reach` that holds most often on the values just after them.
fn search(fractions: &[u32], reach: usize, tolerance: u32) -> Rule {
    let index = Index::new(fractions, tolerance);
    let mut best = (0, Rule { operation: Operation::Sum, lags: [1, 2] });
    for anchor in ANCHORS.map(|offset| reach + offset) {
        for (lag, operation) in (1..=reach).flat_map(|lag| Operation::ALL.map(|operation| (lag, operation))) {
            let needed = operation.solve(fractions[anchor], fractions[anchor - lag]);
            index.around(needed, tolerance, |at| {
                if (anchor - reach..anchor).contains(&at) && is_near(needed, fractions[at], tolerance) {
                    let rule = Rule { operation, lags: [lag, anchor - at] };
                    let hits = rule.hits(fractions, reach..reach + AUDITION, tolerance);
                    if hits > best.0 {
                        best = (hits, rule);
                    }
                }
            });
            if best.0 == AUDITION as u64 {
                return best.1;
            }
        }
    }
    best.1
}

struct Recurrence {
    tolerance: u32,
    reaches: Vec<usize>,
    head: Head<u32>,
    /// For each reach so far, its rule and that rule's hits on fresh values.
    tried: Vec<(Rule, u64)>,
}

impl Recurrence {
    fn finding(&mut self) -> Result<Finding, Skip> {
        let fractions = self.head.words();
        for &reach in self.reaches[self.tried.len()..].iter().take_while(|&&reach| values_for(reach) <= fractions.len())
        {
            let rule = search(&fractions[..reach + AUDITION], reach, self.tolerance);
            self.tried.push((rule, rule.hits(fractions, reach + AUDITION..values_for(reach), self.tolerance)));
        }
        let chance = f64::from(2 * self.tolerance + 1) / 2f64.powi(32);
        let judge = |&(rule, hits): &(Rule, u64)| {
            ((rule, hits), Significance::of(discrete::binomial(hits, TRIALS as u64, chance).upper).conservative())
        };
        let ((rule, hits), significance) =
            most_significant(self.tried.iter().map(judge)).ok_or(Skip::Needs(values_for(SHORTEST_REACH) as u64))?;
        let evidence =
            format!("{rule} holds, up to a carry, for {:.0}% of values", 100.0 * hits as f64 / TRIALS as f64);
        Ok(Finding::new(
            hits as f64,
            significance,
            values_for(self.reaches[self.tried.len() - 1]) as u64,
            Flaw::Recurrence,
            evidence,
        ))
    }
}

impl Check for Recurrence {
    fn feed(&mut self, block: &Block) {
        self.head.extend(block.fractions());
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn is_sated(&self) -> bool {
        self.head.is_full()
    }

    fn has_own_end(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        6 * self.head.memory()
    }
}
