//! Plots of a rule that ties values or bits to earlier ones.

use super::stalks::Stalks;
use super::stream::Sample;
use super::{Axis, Chance, Chart, Figure, Layer};
use crate::checks::kernels::linear_complexity;
use crate::checks::{BitPair, Clue, Rule};
use crate::notation::amount::grouped;
use crate::source::Block;

/// The points on a curve.
const STEPS: usize = 40;

/// How a bit's linear complexity grows with its length, if it stops growing.
pub(super) fn complexity(clues: &[&Clue], sample: &Sample) -> Option<Figure> {
    const MOST_BITS: usize = 1 << 17;
    /// Random bits fall this far short of half their number about once in 4^this.
    const SHORTFALL: usize = 20;
    let named = clues.iter().filter_map(|clue| match clue {
        Clue::Linear { bit, .. } => Some(*bit),
        _ => None,
    });
    let available = sample.len().min(MOST_BITS);
    named.take(1).chain([0, sample.width().saturating_sub(1)]).find_map(|bit| {
        let packed = |words: &[u64]| words.iter().rev().fold(0, |packed, word| packed << 1 | (word >> bit & 1));
        let bits: Vec<u64> = sample.words[..available].chunks(64).map(packed).collect();
        let degree = linear_complexity(&bits, available);
        if degree + SHORTFALL > available / 2 {
            return None;
        }
        let longest = (5 * degree).max(STEPS).min(available);
        let lengths = (1..=STEPS).map(|step| longest * step / STEPS);
        let curve = lengths.map(|length| [length as f64, linear_complexity(&bits, length) as f64]);
        let chart = Chart::new(Axis::whole("values"), Axis::whole("length of the shortest rule")).with([
            Layer::exact("random bits", [[0.0, 0.0], [longest as f64, longest as f64 / 2.0]]),
            Layer::line(&format!("bit {bit}"), curve).series(1),
        ]);
        let caption = format!(
            "The shortest linear rule that gives bit {bit} of the values so far. For random bits it keeps growing. \
             Here it stops at {}, and from there on the rule foretells the bit.",
            grouped(degree as u64)
        );
        Some(chart.figure("complexity", "Linear complexity", caption).telling())
    })
}

/// How many values obey the plainest rule that a test found.
pub(super) fn obedience(clues: &[&Clue], blocks: &[Block]) -> Option<Figure> {
    let mut rules: Vec<&dyn Rule> = Vec::new();
    for clue in clues {
        if let Clue::Rule(rule) = clue {
            rules.push(rule.as_ref());
        }
    }
    rules.sort_by_key(|rule| rule.form());
    let block = blocks.iter().max_by_key(|block| block.len())?;
    rules.into_iter().filter(|rule| rule.reach() + STEPS < block.len()).find_map(|rule| obedience_to(rule, block))
}

fn obedience_to(rule: &dyn Rule, block: &Block) -> Option<Figure> {
    let (hits, chance) = (rule.hits(block), rule.chance().clamp(1e-15, 1.0 - 1e-15));
    let lengths = || (0..=STEPS).map(|step| hits.len() * step / STEPS);
    let obeying = |length: usize| [length as f64, hits[..length].iter().filter(|&&hit| hit).count() as f64];
    let limits = |length: usize| {
        let [low, high] = if length == 0 { [0.0; 2] } else { Chance::for_all(STEPS).binomial(length as u64, chance) };
        [length as f64, low, high]
    };
    let caption = format!("A running count of the values that obey this rule: {}.", rule.statement());
    Chart::new(Axis::whole("values tried"), Axis::whole("values that obey"))
        .with([
            Layer::band(Chance::NAME, lengths().map(limits)),
            Layer::exact("expected", [0, hits.len()].map(|length| [length as f64, length as f64 * chance])),
            Layer::line("observed", lengths().map(obeying)).series(1),
        ])
        .figure("rule", "The rule at work", caption)
        .if_telling()
}

/// How often two bits agree, at the lags around one that a test found.
pub(super) fn echo(clues: &[&Clue], sample: &Sample) -> Option<Figure> {
    let top = sample.width().saturating_sub(1);
    clues.iter().find_map(|clue| match **clue {
        Clue::Echo { lag, bits } => agreement(sample, lag, bits.unwrap_or(BitPair { later: top, earlier: top })),
        _ => None,
    })
}

/// The same, for the bit that most depends on its own previous state.
pub(super) fn bit_memory(sample: &Sample) -> Option<Figure> {
    let imbalance = |&bit: &u32| {
        let changes = sample.words.windows(2).filter(|pair| (pair[0] ^ pair[1]) >> bit & 1 == 1).count();
        // A stuck bit is another flaw.
        if changes == 0 { 0 } else { changes.abs_diff(sample.len() / 2) }
    };
    let bit = (0..sample.width()).max_by_key(imbalance)?;
    agreement(sample, 1, BitPair { later: bit, earlier: bit })
}

fn agreement(sample: &Sample, lag: usize, BitPair { later, earlier }: BitPair) -> Option<Figure> {
    let first = lag.saturating_sub(STEPS / 2).max(usize::from(later == earlier));
    let (words, start) = (&sample.words, first + STEPS);
    let trials = words.len().checked_sub(start).filter(|&trials| trials > 0)?;
    let percent = |count: f64| 100.0 * count / trials as f64;
    let agreeing = |lag: usize| {
        let pairs = words[start..].iter().zip(&words[start - lag..]);
        percent(pairs.filter(|&(word, before)| (word >> later ^ before >> earlier) & 1 == 0).count() as f64)
    };
    let shares: Vec<f64> = (first..start).map(agreeing).collect();
    let limits = Chance::for_all(STEPS).binomial(trials as u64, 0.5).map(percent);
    let caption = format!(
        "How often bit {later} equals bit {earlier} of the value that many places before. Every dot should lie inside \
         the band."
    );
    Stalks { first: first as f64, heights: &shares, level: 50.0, limits }
        .chart(Axis::whole("lag"), Axis::linear("agreement (%)"))
        .figure("echo", "Agreement of two bits", caption)
        .if_telling()
}
