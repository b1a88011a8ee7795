//! Counts that are each exactly binomial, and the words for those that stand out.

use crate::notation::amount::grouped;
use crate::notation::text::{plural, told_apart};
use crate::stats::fit::Fit;
use crate::stats::{PValue, Significance, multinomial};

/// A table of every item by every other is kept for no more items than this.
pub(super) const MOST_TABULATED: usize = 1024;
/// A count is named if so extreme a one comes, among all the counts, less often than this.
const NAMED: f64 = 1e-3;
const MOST_LISTED: usize = 10;

/// The law of each of several counts, which need not be independent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Binomial {
    pub trials: u64,
    pub chance: f64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Extreme {
    pub index: usize,
    pub count: u64,
    /// Corrected for the number of counts.
    pub significance: Significance,
}

impl Binomial {
    pub(super) fn expected(self) -> f64 {
        self.trials as f64 * self.chance
    }

    pub(super) fn significance(self, count: u64) -> Significance {
        Significance::binomial(count, self.trials, self.chance)
    }

    /// The least likely of these (index, count) pairs, of which there is at least one.
    pub(super) fn extreme(self, counts: impl Iterator<Item = (usize, u64)>) -> Extreme {
        let (mut least, mut most, mut cells) = ((0, u64::MAX), (0, 0), 0);
        for (index, count) in counts {
            least = if count < least.1 { (index, count) } else { least };
            most = if count > most.1 || cells == 0 { (index, count) } else { most };
            cells += 1;
        }
        let [least, most] =
            [least, most].map(|(index, count)| Extreme { index, count, significance: self.significance(count) });
        let extreme = if least.significance.tail < most.significance.tail { least } else { most };
        Extreme { significance: extreme.significance.best_of(cells), ..extreme }
    }

    /// "520 of 20,000 decks, not about 385".
    pub(super) fn share(self, count: u64, noun: &str) -> String {
        let seen = match count {
            0 => "none of the".into(),
            _ if count == self.trials => "all".into(),
            _ => format!("{} of", grouped(count)),
        };
        format!("{seen} {}, {}", plural(self.trials, noun), not_about(self.expected()))
    }

    /// Says which of the counts are too high, or too low. `name` gives "ball 17" or "balls 1, 2 and 3".
    pub(super) fn favourites(self, counts: &[u64], noun: &str, name: impl Fn(&[usize]) -> String) -> String {
        let extreme = self.extreme(counts.iter().copied().enumerate());
        let named = self.outliers(counts, extreme.count as f64 > self.expected());
        if named.len() < 2 || named.len() == counts.len() {
            let one = format!("{} comes up in {}", name(&[extreme.index]), self.share(extreme.count, noun));
            return if named.is_empty() { format!("the counts are uneven; at the extreme, {one}") } else { one };
        }
        let inside: u64 = named.iter().map(|&index| counts[index]).sum();
        let outside = counts.iter().sum::<u64>() - inside;
        let ratio = (inside as f64 / named.len() as f64) / (outside as f64 / (counts.len() - named.len()) as f64);
        match (inside, outside) {
            (0, _) => format!("{} never come up in {}", name(&named), plural(self.trials, noun)),
            (_, 0) => format!("only {} come up in {}", name(&named), plural(self.trials, noun)),
            _ => format!(
                "{} come up {} times as often as the others{}",
                name(&named),
                told_apart(ratio, 1.0).0,
                like_a_byte(named.len(), counts.len(), ratio)
            ),
        }
    }

    /// Those that lie beyond doubt on one side, and nearer to the most extreme count than to the median.
    fn outliers(self, counts: &[u64], are_high: bool) -> Vec<usize> {
        let mut sorted = counts.to_vec();
        sorted.sort_unstable();
        if !are_high {
            sorted.reverse();
        }
        let (median, furthest) = (sorted[(sorted.len() - 1) / 2], sorted[sorted.len() - 1]);
        let is_sure = |count: u64| self.significance(count).tail.times(counts.len() as f64).get() < NAMED;
        let stands_out = |count: u64| {
            (count as f64 > self.expected()) == are_high
                && 4 * count.abs_diff(median) >= furthest.abs_diff(median)
                && is_sure(count)
        };
        let edge = sorted[sorted.partition_point(|&count| !stands_out(count)).min(sorted.len() - 1)];
        let is_named = |count: u64| if are_high { count >= edge } else { count <= edge };
        (0..counts.len()).filter(|&index| is_named(counts[index])).filter(|_| is_sure(furthest)).collect()
    }
}

/// Names the commonest cause of uneven counts, if both the number of favourites and their lead agree with it.
fn like_a_byte(named: usize, cells: usize, ratio: f64) -> String {
    let (favoured, ratio) = if ratio > 1.0 { (named, ratio) } else { (cells - named, ratio.recip()) };
    let agrees = favoured == 256 % cells && ((ratio - 1.0) * (256 / cells) as f64 - 1.0).abs() < 0.2;
    if agrees { format!(", as when a byte is reduced modulo {cells}") } else { String::new() }
}

/// "not about 385".
pub(super) fn not_about(expected: f64) -> String {
    match expected {
        ..0.001 => "where none should".into(),
        ..10.0 => format!("not about {expected:.*}", (1.0 - expected.log10().floor()) as usize),
        _ => format!("not about {}", grouped(expected.round() as u64)),
    }
}

/// Pearson's X² on equally likely cells, judged in its upper tail alone.
pub(super) fn unevenness(counts: &[u64]) -> Fit {
    let Fit { statistic, significance } = multinomial::uniform(counts);
    let tail = if significance.too_good { PValue::ONE } else { significance.tail };
    Fit { statistic, significance: Significance { too_good: false, tail, ..significance.conservative() } }
}

/// How far X² lies above its mean, in standard deviations: a cheap way to pick the counts that are worth fitting.
pub(super) fn excess(counts: &[u64]) -> f64 {
    let (expected, degrees) = (counts.iter().sum::<u64>() as f64 / counts.len() as f64, counts.len() as f64 - 1.0);
    let squares: f64 = counts.iter().map(|&count| (count as f64 - expected).powi(2)).sum();
    (squares / expected - degrees) / (2.0 * degrees).sqrt()
}

/// "ball 17", "balls 1, 2 and 3".
pub(super) fn named(noun: &str, names: impl ExactSizeIterator<Item = String>) -> String {
    let count = names.len();
    let mut words: Vec<String> = names.take(MOST_LISTED).collect();
    let last = if count > MOST_LISTED { Some(format!("{} more", count - MOST_LISTED)) } else { words.pop() };
    match last.unwrap_or_default() {
        only if words.is_empty() => format!("{noun} {only}"),
        last => format!("{noun}s {} and {last}", words.join(", ")),
    }
}
