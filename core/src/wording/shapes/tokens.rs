//! The words of the test of tokens.

use crate::notation::text::plural;
use crate::prelude::*;
use crate::shapes::tokens::counts::TokenEvidence;
use crate::shapes::tokens::planes::CharacterPlanes;
use crate::shapes::tokens::{Alphabet, KnownFault};
use crate::wording::Evidence;

/// "the characters '0-7'".
fn characters(letters: &[char]) -> String {
    let spelt: Alphabet = letters.iter().copied().collect();
    format!("the character{} '{spelt}'", if letters.len() == 1 { "" } else { "s" })
}

impl Evidence for TokenEvidence {
    fn clause(&self) -> String {
        match self {
            Self::Uneven(bias) => bias.clause("character", characters),
            Self::UnevenPosition(position, bias) => {
                format!("in position {position}, {}", bias.clause("token", characters))
            }
            Self::DeadPosition { position, seen, dead_bits, tokens } => {
                let (letters, tokens) = (characters(seen), plural(*tokens, "token"));
                if seen.len() == 1 {
                    return format!("position {position} is dead: it has {letters} in all {tokens}");
                }
                let bits = plural(*dead_bits, "dead bit");
                format!("position {position} has {bits}: only {letters} come up in {tokens}")
            }
            Self::Doubles(observed) => format!("a character equals the one before it in {}", observed.share("pair")),
            Self::Carried(position, observed) => {
                format!("position {position} has the character of the token before in {}", observed.share("token"))
            }
        }
    }
}

impl Evidence for CharacterPlanes {
    fn clause(&self) -> String {
        let Self { rule, hits, trials } = self;
        format!(
            "with each character taken for its place in the alphabet, {}. That held in {hits} of {trials} later cases \
             which the search had not seen, where chance gives {:.0}",
            rule.statement(),
            rule.chance() * *trials as f64
        )
    }
}

impl Evidence for KnownFault {
    fn clause(&self) -> String {
        match self {
            Self::TimeBasedUuids(version) => format!(
                "these are version {version} UUIDs, which are not random: they hold a time, a clock sequence and the \
                 address of a node"
            ),
            Self::CountingUuids => {
                "within a millisecond these version 7 UUIDs count up, so each gives away the next".into()
            }
            Self::Counting => "the tokens count up or down, so each gives away the next".into(),
        }
    }
}
