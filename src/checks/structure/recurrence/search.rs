//! Finds the two-term rule that best explains a few values.

use std::fmt;
use std::ops::Range;

/// Values whose past is searched. More than one, for rules that hold only part of the time.
const ANCHORS: [usize; 2] = [0, 15];
/// Values on which the rules found compete.
pub(super) const AUDITION: usize = 32;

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

/// An earlier value, perhaps rotated.
#[derive(Debug, Clone, Copy)]
struct Operand {
    lag: usize,
    turn: usize,
}

impl fmt::Display for Operand {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.turn {
            0 => write!(out, "x[n-{}]", self.lag),
            turn => write!(out, "rotl(x[n-{}], {turn})", self.lag),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Formula(Operation, Operand, Operand);

impl Formula {
    pub(super) fn is_xor(self) -> bool {
        self.0 == Operation::Xor
    }

    pub(super) fn longest_lag(self) -> usize {
        self.1.lag.max(self.2.lag)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (sign, operator) = match self.0 {
            Operation::Sum => ("", "+"),
            Operation::Difference => ("", "-"),
            Operation::NegatedSum => ("-", "-"),
            Operation::Xor => ("", "xor"),
        };
        write!(out, "x[n] = {sign}{} {operator} {}", self.1, self.2)
    }
}

/// Values as 32-bit fractions.
pub(super) struct Sequence<'a> {
    pub results: &'a [u32],
    /// Each value in each of its `turns` rotations.
    pub operands: &'a [u32],
    pub turns: usize,
    /// How far off a rule may be and still hold.
    pub tolerance: u32,
}

impl Sequence<'_> {
    fn operand(&self, at: usize, operand: Operand) -> u32 {
        self.operands[(at - operand.lag) * self.turns + operand.turn]
    }

    fn is_near(&self, a: u32, b: u32) -> bool {
        a.wrapping_sub(b).wrapping_add(self.tolerance) <= 2 * self.tolerance
    }

    pub(super) fn holds(&self, Formula(operation, first, second): Formula, at: usize) -> bool {
        self.is_near(operation.solve(self.results[at], self.operand(at, first)), self.operand(at, second))
    }

    pub(super) fn hits(&self, formula: Formula, positions: Range<usize>) -> u64 {
        positions.filter(|&at| self.holds(formula, at)).count() as u64
    }

    /// The rule with lags up to `reach` that holds most often on the [`AUDITION`] values just after them.
    pub(super) fn search(&self, reach: usize) -> Formula {
        let index = Index::new(&self.operands[..(reach + AUDITION) * self.turns], self.tolerance);
        let mut best = (0, Formula(Operation::Sum, Operand { lag: 1, turn: 0 }, Operand { lag: 2, turn: 0 }));
        for anchor in ANCHORS.map(|offset| reach + offset) {
            for first in (1..=reach).flat_map(|lag| (0..self.turns).map(move |turn| Operand { lag, turn })) {
                for operation in Operation::ALL {
                    let needed = operation.solve(self.results[anchor], self.operand(anchor, first));
                    index.around(needed, self.tolerance, |place| {
                        if self.is_near(needed, self.operands[place])
                            && (anchor - reach..anchor).contains(&(place / self.turns))
                        {
                            let rule = Formula(
                                operation,
                                first,
                                Operand { lag: anchor - place / self.turns, turn: place % self.turns },
                            );
                            let hits = self.hits(rule, reach..reach + AUDITION);
                            if hits > best.0 {
                                best = (hits, rule);
                            }
                        }
                    });
                }
                if best.0 == AUDITION as u64 {
                    return best.1;
                }
            }
        }
        best.1
    }
}

/// Places chained by the top bits of their values.
struct Index {
    shift: u32,
    latest: Vec<u32>,
    before: Vec<u32>,
}

impl Index {
    const END: u32 = u32::MAX;
    /// Keeps the search linear when many values are alike.
    const LONGEST_CHAIN: usize = 16;

    fn new(values: &[u32], tolerance: u32) -> Self {
        let shift = (29 - values.len().ilog2()).max(tolerance.ilog2() + 1);
        let mut latest = vec![Self::END; 1 << (32 - shift)];
        let link = |(value, place): (&u32, u32)| std::mem::replace(&mut latest[(value >> shift) as usize], place);
        Self { shift, before: values.iter().zip(0..).map(link).collect(), latest }
    }

    /// Visits the places whose values may be within `tolerance` of `value`.
    #[inline(always)]
    fn around(&self, value: u32, tolerance: u32, mut visit: impl FnMut(usize)) {
        let buckets = [value.wrapping_sub(tolerance) >> self.shift, value.wrapping_add(tolerance) >> self.shift];
        for &bucket in &buckets[usize::from(buckets[0] == buckets[1])..] {
            let (mut place, mut steps) = (self.latest[bucket as usize], 0);
            while place != Self::END && steps < Self::LONGEST_CHAIN {
                visit(place as usize);
                (place, steps) = (self.before[place as usize], steps + 1);
            }
        }
    }
}
