//! The words for the rules that solvers find.

use alloc::sync::Arc;
use core::fmt;

use super::Evidence;
use crate::checks::structure::differences::{DifferenceRule, order};
use crate::checks::structure::lattice::CoarseValues;
use crate::checks::structure::lattice::coarse::CoarsePlanes;
use crate::checks::structure::lattice::planes::Planes;
use crate::checks::structure::recurrence::form::{LagForm, LaggedRule};
use crate::checks::structure::recurrence::search::{Formula, Operand, Operation};
use crate::checks::structure::solvers::NoRule;
use crate::checks::structure::solvers::hit_count::RuleHits;
use crate::checks::structure::solvers::long_sum::{LongSum, Term};
use crate::checks::structure::solvers::modular::ModularRule;
use crate::checks::structure::solvers::multiplier::Multiple;
use crate::checks::structure::solvers::noisy_sum::NoisySum;
use crate::checks::structure::solvers::noisy_xor::NoisyXor;
use crate::checks::structure::solvers::parity::ParityRule;
use crate::checks::{Rule, SPARSE_VALUES};
use crate::notation::amount::grouped;
use crate::prelude::*;

/// The bits of a longer XOR are only counted.
const MOST_NAMED_BITS: u32 = 5;

/// What can be said of a [`Rule`].
pub trait RuleWording {
    /// As a clause: "3-tuples of successive values fall on at most 15 parallel planes".
    fn statement(&self) -> String;

    /// Why the rule does harm by its very form, if it does.
    fn weakness(&self) -> Option<String> {
        None
    }
}

/// The [`RuleWording::weakness`] of a sum or an XOR that ties so many values together.
pub fn weakness_of_sum(values: usize) -> Option<String> {
    (values <= SPARSE_VALUES)
        .then(|| format!("it ties just {values} values together, and such rules bias random walks and lattice models"))
}

impl Evidence for Arc<dyn Rule> {
    fn clause(&self) -> String {
        self.statement()
    }
}

impl Evidence for RuleHits {
    fn clause(&self) -> String {
        let statement = self.rule.statement();
        if self.hits == self.trials {
            return statement;
        }
        let (share, chance) = (100.0 * self.hits as f64 / self.trials as f64, 100.0 * self.rule.chance());
        format!("{statement}, for {share:.0}% of values where chance gives {chance:.0}%")
    }
}

impl Evidence for NoRule {
    fn clause(&self) -> String {
        "no rule was found".into()
    }
}

impl Evidence for CoarseValues {
    fn clause(&self) -> String {
        format!("the values crowd around multiples of 1/{} of their range", grouped(self.parts))
    }
}

impl RuleWording for Planes {
    fn statement(&self) -> String {
        let (count, lie) = (grouped(self.count()), if self.sharp { "fall on" } else { "crowd near" });
        match self.coefficients.len() {
            2 => format!("pairs of successive values {lie} at most {count} parallel lines"),
            dims => format!("{dims}-tuples of successive values {lie} at most {count} parallel planes"),
        }
    }

    fn weakness(&self) -> Option<String> {
        let gap = 100.0 * self.wide_gap()?;
        Some(format!("the gaps between them span {gap:.1}% of the range, and no point ever falls there"))
    }
}

impl RuleWording for CoarsePlanes {
    fn statement(&self) -> String {
        let (terms, span) = (self.coefficients.len(), grouped(self.span as u64));
        format!("a fixed sum of small multiples of {terms} successive values is nearly constant modulo {span}")
    }
}

impl RuleWording for DifferenceRule {
    fn statement(&self) -> String {
        format!(
            "differences of order {} between values {} apart mostly keep to one half of their \
             range, as in an LCG with a power-of-two modulus",
            order(self.width),
            grouped(self.stride as u64)
        )
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.turn {
            0 => write!(out, "x[n-{}]", self.lag),
            turn => write!(out, "rotl(x[n-{}], {turn})", self.lag),
        }
    }
}

impl RuleWording for LaggedRule {
    fn statement(&self) -> String {
        let Formula(operation, first, second) = self.formula;
        let formula = match operation {
            Operation::Sum => format!("{first} + {second}"),
            Operation::Difference => format!("{first} - {second}"),
            Operation::NegatedSum => format!("-{first} - {second}"),
            Operation::Xor => format!("{first} xor {second}"),
        };
        let leeway = if self.model.form == LagForm::Counter { "a carry and any added counter" } else { "a carry" };
        let part = if self.model.width > 32 { " in the top 32 bits" } else { "" };
        format!("the rule x[n] = {formula} holds{part}, up to {leeway}, for {:.0}% of values", 100.0 * self.share)
    }

    fn weakness(&self) -> Option<String> {
        weakness_of_sum(3)
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, " {} x[n-{}]", if self.is_added { '+' } else { '-' }, self.lag)
    }
}

/// As "x[n] = x[n-7] - x[n-55]".
fn equation(terms: &[Term]) -> String {
    let sum: String = terms.iter().map(Term::to_string).collect();
    format!("x[n] ={}", sum.trim_start_matches(" +"))
}

impl RuleWording for LongSum {
    fn statement(&self) -> String {
        format!("the rule {} holds in the top bits, up to a carry and a constant", equation(&self.terms))
    }

    fn weakness(&self) -> Option<String> {
        weakness_of_sum(self.terms.len() + 1)
    }
}

impl RuleWording for NoisySum {
    fn statement(&self) -> String {
        if self.is_exact {
            let moved_across = self.terms.map(|term| Term { is_added: !term.is_added, ..term });
            return format!("the rule {} holds, up to a carry and a constant", equation(&moved_across));
        }
        format!("x[n]{}{}, taken modulo the range, falls in one half of it", self.terms[0], self.terms[1])
    }

    fn weakness(&self) -> Option<String> {
        weakness_of_sum(3).filter(|_| self.is_exact)
    }
}

impl RuleWording for Multiple {
    fn statement(&self) -> String {
        let Self { multiplier, lag, .. } = self;
        format!("the rule x[n] = {multiplier}*x[n-{lag}] holds in the top bits, up to a carry and a constant")
    }
}

impl RuleWording for ModularRule {
    fn statement(&self) -> String {
        let (order, prime) = (grouped(self.order() as u64), grouped(self.prime));
        let subject = match self.stride {
            1 => "the values".into(),
            stride => format!("values that are {stride} apart"),
        };
        format!("{subject} follow a linear recurrence of order {order}, modulo the prime {prime}")
    }
}

pub(super) fn bits_of(mask: u64) -> impl Iterator<Item = u32> {
    (0..64).filter(move |bit| mask >> bit & 1 == 1)
}

impl RuleWording for NoisyXor {
    fn statement(&self) -> String {
        let bits: Vec<String> = bits_of(self.mask).map(|bit| bit.to_string()).collect();
        let subject = match &bits[..] {
            [one] => format!("bit {one}"),
            [most @ .., last] => format!("the XOR of bits {} and {last}", most.join(", ")),
            [] => unreachable!("a mask has a bit"),
        };
        let [near, far] = self.lags;
        format!("{subject} of x[n] xor x[n-{near}] xor x[n-{far}] is {}", u8::from(self.is_odd))
    }
}

impl RuleWording for ParityRule {
    fn statement(&self) -> String {
        let sum = u8::from(self.is_odd);
        if self.terms() > MOST_NAMED_BITS {
            let values =
                if self.reach() == 0 { "each value".into() } else { format!("{} successive values", self.masks.len()) };
            return format!("the XOR of a fixed set of {} bits of {values} is {sum}", self.terms());
        }
        let value = |lag: usize| if lag == 0 { "x[n]".into() } else { format!("x[n-{lag}]") };
        let named = |(lag, &mask)| bits_of(mask).map(move |bit| format!("bit {bit} of {}", value(lag)));
        let bits: Vec<String> = self.masks.iter().enumerate().flat_map(named).collect();
        format!("{} is {sum}", bits.join(" xor "))
    }
}
