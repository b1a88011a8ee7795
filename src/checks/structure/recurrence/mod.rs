//! Looks for two lags whose values add, subtract or XOR to each new value.

mod search;

use std::borrow::Cow;

use crate::checks::kernels::Head;
use crate::checks::{Check, Descriptor, Finding, Flaw, Outcome, Skip, Width};
use crate::params::{Kind, Param, Params};
use crate::source::Block;
use crate::stats::{Significance, discrete, most_significant};
use search::{AUDITION, Rule, Sequence};

pub(in crate::checks) const TEST: Descriptor = Descriptor {
    name: "recurrence",
    summary: "Lagged Fibonacci and subtract-with-borrow rules",
    about: "Searches the past of a few values for two earlier ones whose sum, difference or XOR gives them, up to a \
        carry in the last place. The best rule found is then tried on 256 later values, where for a sound source \
        its hits are exactly binomial. The statistic is the number of hits. The search is repeated with four times \
        the reach as data allows, and the p-value is corrected for the repeats. It needs 416 values.\n\n\
        With form=rotated, either earlier value may be rotated. With form=counter, the rule is sought in the second \
        differences, where an added counter cancels.",
    params: &[
        Param::new("form", Kind::Choice(&["plain", "rotated", "counter"]), "plain", "the kind of rule"),
        Param::new(
            "lag",
            Kind::Integer(128, 1 << 19),
            "2^17",
            "the longest lag; narrow values and rotations allow less",
        ),
    ],
    width: Width::AtLeast(12),
    samples: &[("", 4096), ("form=rotated", 416), ("form=counter", 1000)],
    build: |params, context| Ok(Box::new(Recurrence::new(params, context.range.width()))),
};

const SHORTEST_REACH: usize = 128;
const TRIALS: usize = 256;

enum Form {
    Plain,
    /// With the whole words, since a rotation brings low bits to the top.
    Rotated {
        width: u32,
        words: Head<u64>,
    },
    Counter,
}

struct Recurrence {
    form: Form,
    turns: usize,
    tolerance: u32,
    reaches: Vec<usize>,
    fractions: Head<u32>,
    /// For each reach so far, its rule and that rule's hits on fresh values.
    tried: Vec<(Rule, u64)>,
}

fn values_for(reach: usize) -> usize {
    reach + AUDITION + TRIALS
}

/// A bijection, so the differences of a sound stream are a sound stream.
fn differences(values: &[u32]) -> Vec<u32> {
    values.iter().zip([0].iter().chain(values)).map(|(value, before)| value.wrapping_sub(*before)).collect()
}

fn rotations(words: &[u64], width: u32) -> Vec<u32> {
    let twice = |word: u64| u128::from(word) << (128 - width) | u128::from(word) << (128 - 2 * width);
    words.iter().flat_map(|&word| (0..width).map(move |turn| (twice(word) << turn >> 96) as u32)).collect()
}

impl Recurrence {
    fn new(params: &Params, width: u32) -> Self {
        let (form, precision) = (params.text("form"), width.min(32));
        let turns = if form == "rotated" { width as usize } else { 1 };
        // Beyond this, chance coincidences would swamp the search.
        let longest = params.integer::<usize>("lag").min((1 << (precision / 2 + 3)) / turns).max(SHORTEST_REACH);
        let shorter =
            std::iter::successors(Some(SHORTEST_REACH), |reach| Some(reach * 4)).take_while(|&reach| reach < longest);
        let (form, last_places) = match form {
            "rotated" => (Form::Rotated { width, words: Head::new(values_for(longest)) }, 2),
            "counter" => (Form::Counter, 16),
            _ => (Form::Plain, 2),
        };
        let (reaches, fractions) = (shorter.chain([longest]).collect(), Head::new(values_for(longest)));
        Self { form, turns, tolerance: last_places << (32 - precision), reaches, fractions, tried: Vec::new() }
    }

    fn try_reach(&self, reach: usize) -> (Rule, u64) {
        let fractions = &self.fractions.words()[..values_for(reach)];
        let results = match self.form {
            Form::Counter => Cow::Owned(differences(&differences(fractions))),
            _ => Cow::Borrowed(fractions),
        };
        let operands = match &self.form {
            Form::Rotated { width, words } => Cow::Owned(rotations(&words.words()[..fractions.len()], *width)),
            _ => Cow::Borrowed(&*results),
        };
        let sequence =
            Sequence { results: &results, operands: &operands, turns: self.turns, tolerance: self.tolerance };
        let rule = sequence.search(reach);
        (rule, sequence.hits(rule, reach + AUDITION..fractions.len()))
    }

    fn finding(&mut self) -> Result<Finding, Skip> {
        while let Some(&reach) =
            self.reaches.get(self.tried.len()).filter(|&&reach| values_for(reach) <= self.fractions.words().len())
        {
            self.tried.push(self.try_reach(reach));
        }
        let chance = f64::from(2 * self.tolerance + 1) / 2f64.powi(32);
        let judge = |&(rule, hits): &(Rule, u64)| {
            ((rule, hits), Significance::of(discrete::binomial(hits, TRIALS as u64, chance).upper).conservative())
        };
        let ((rule, hits), significance) =
            most_significant(self.tried.iter().map(judge)).ok_or(Skip::Needs(values_for(SHORTEST_REACH) as u64))?;
        // Any small linear generator obeys such a rule at some long lags, and is better known by its degree.
        let flaw = if rule.is_xor() { Flaw::Linear } else { Flaw::Recurrence };
        let leeway = if matches!(self.form, Form::Counter) { "a carry and any added counter" } else { "a carry" };
        let evidence =
            format!("the rule {rule} holds, up to {leeway}, for {:.0}% of values", 100.0 * hits as f64 / TRIALS as f64);
        Ok(Finding::new(
            hits as f64,
            significance,
            values_for(self.reaches[self.tried.len() - 1]) as u64,
            flaw,
            evidence,
        ))
    }
}

impl Check for Recurrence {
    fn feed(&mut self, block: &Block) {
        self.fractions.extend(block.fractions());
        if let Form::Rotated { words, .. } = &mut self.form {
            words.extend(block.words());
        }
    }

    fn outcomes(&mut self) -> Vec<Outcome> {
        Outcome::only(self.finding())
    }

    fn is_sated(&self) -> bool {
        self.fractions.is_full()
    }

    fn has_own_end(&self) -> bool {
        true
    }

    fn memory(&self) -> usize {
        // The index has up to eight slots for each operand.
        12 * self.turns * self.fractions.memory()
    }
}
