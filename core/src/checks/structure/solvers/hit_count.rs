//! The method of the solvers whose search gives a whole [`Rule`].
//!
//! The statistic is how many fresh values obey the rule, which for a sound source is binomial.

use alloc::sync::Arc;
use core::ops::{self, RangeInclusive};

use super::{Column, Method, Prefix, Solver, Stage};
use crate::checks::kernels::Head;
use crate::checks::{Check, Clue, Finding, Flaw, Rule, RuleForm};
use crate::prelude::*;
use crate::source::{Block, Buffer, Range};
use crate::stats::{Significance, discrete};

/// The best rule among these values for a stage of this size, if any holds.
type Search = fn(&Block, usize) -> Option<Arc<dyn Rule>>;

pub(in crate::checks::structure) struct HitCount {
    range: Range,
    search: Search,
    stages: Vec<Stage>,
    trials: usize,
    workspace: usize,
}

/// How many of the fresh values obeyed a rule.
#[derive(Debug)]
pub(crate) struct RuleHits {
    pub rule: Arc<dyn Rule>,
    pub hits: u64,
    pub trials: u64,
}

/// The top 32 bits of each fraction.
pub(in crate::checks) fn top_fractions(block: &Block) -> Vec<u32> {
    let mut head = Head::new(block.len());
    head.extend(block.fractions());
    head.words().to_vec()
}

impl HitCount {
    pub(in crate::checks::structure) fn boxed(
        range: Range,
        search: Search,
        stages: Vec<Stage>,
        trials: usize,
        workspace: usize,
    ) -> Box<dyn Check> {
        Solver::boxed(Self { range, search, stages, trials, workspace })
    }

    fn block(&self, prefix: &Prefix, part: ops::Range<usize>) -> Block {
        Block::detached(self.range, Buffer::collect(self.range, prefix.offsets.words()[part].iter().copied()))
    }
}

impl Method for HitCount {
    type Candidate = Arc<dyn Rule>;

    fn columns(&self) -> &[Column] {
        &[Column::Offsets]
    }

    fn stages(&self) -> Vec<Stage> {
        self.stages.clone()
    }

    fn fresh_values(&self) -> RangeInclusive<usize> {
        self.trials..=self.trials
    }

    fn search(&self, prefix: &Prefix, stage: Stage) -> Option<Arc<dyn Rule>> {
        (self.search)(&self.block(prefix, 0..stage.searched), stage.size)
    }

    fn confirm(&self, rule: &Arc<dyn Rule>, prefix: &Prefix, fresh: ops::Range<usize>) -> Finding {
        let hits = rule.hits(&self.block(prefix, fresh.start - rule.reach()..fresh.end));
        let (hits, trials) = (hits.into_iter().map(u64::from).sum(), self.trials as u64);
        let significance = Significance::exact(discrete::binomial(hits, trials, rule.chance()).upper).conservative();
        let evidence = RuleHits { rule: rule.clone(), hits, trials };
        let finding = |flaw| Finding::new(hits as f64, significance, fresh.end as u64, flaw, evidence);
        match rule.form() {
            // Too faint for the diagnosis to confirm on a few values.
            RuleForm::Blurred => finding(Flaw::Mixing),
            RuleForm::BlurredParity => finding(Flaw::Mixing).of_bits(true),
            RuleForm::Parity if rule.reach() == 0 => finding(Flaw::BitCorrelation),
            RuleForm::Parity => finding(Flaw::Linear).with_clue(Clue::Rule(rule.clone())),
            _ => finding(Flaw::Recurrence).with_clue(Clue::Rule(rule.clone())),
        }
    }

    fn is_conclusive(&self, finding: &Finding) -> bool {
        finding.statistic == self.trials as f64
    }

    fn workspace(&self) -> usize {
        self.workspace
    }

    /// Gives up the last stage, which holds at least four times as much as the one before.
    fn shrink(&mut self) -> bool {
        let can = self.stages.len() > 1 && self.workspace > 1 << 18;
        if can {
            self.stages.pop();
            self.workspace /= 4;
        }
        can
    }
}
