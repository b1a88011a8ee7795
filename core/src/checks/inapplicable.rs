//! Stands in for a test that has nothing to count in the source's range.

use crate::checks::{Check, Context, Merging, Outcome, Skip};
use crate::prelude::*;
use crate::source::Block;
use crate::state::State;

pub(crate) struct Inapplicable(Vec<Outcome>);

impl Inapplicable {
    /// It is reported as skipped, for this reason.
    pub(crate) fn because(reason: &str) -> Box<dyn Check> {
        Box::new(Self(Outcome::only(Err(Skip::NotApplicable(reason.into())))))
    }

    /// It has no results at all, so that a battery can hold a test for a rare kind of source.
    pub(crate) fn left_out() -> Box<dyn Check> {
        Box::new(Self(Vec::new()))
    }

    /// Only textbook mode leaves the ends of rounded decimals half as likely as the other values.
    pub(crate) fn if_ends_are_halves(context: &Context) -> Option<Box<dyn Check>> {
        context.range.has_half_ends().then(|| Self::because("rounded values are not equally likely at face value"))
    }
}

impl Check for Inapplicable {
    fn feed(&mut self, _block: &Block) {}

    fn outcomes(&mut self) -> Vec<Outcome> {
        self.0.clone()
    }

    fn state(&mut self, _state: &mut State) {}

    fn merging(&self) -> Merging {
        Merging::Strongest
    }

    fn is_sated(&self) -> bool {
        true
    }

    fn has_own_end(&self) -> bool {
        true
    }
}
