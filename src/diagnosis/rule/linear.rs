//! The recurrence behind a bit whose linear complexity is low.

use super::probe::{ALIGNMENT, viewed};
use crate::checks::kernels::{linear_complexity, packed, taps};
use crate::checks::{Rule, RuleForm, SPARSE_VALUES};
use crate::diagnosis::sample::Sample;
use crate::diagnosis::vocabulary::Vocabulary;
use crate::notation::amount::grouped;
use crate::results::Symptom;
use crate::source::Block;
use rngbattery_core::wording::{RuleWording, weakness_of_sum};

/// Bits beyond twice the degree that a recurrence must go on to give.
const CONFIRMING: usize = 96;
/// The taps cost the square of the degree to find.
pub(in crate::diagnosis) const HIGHEST_DEGREE: usize = 50_000;
/// A shorter recurrence is a period, or a bit that is stuck.
const LOWEST_DEGREE: usize = 9;
const SPARSE_TAPS: usize = SPARSE_VALUES - 1;
/// A seed leaves a factor of degree d out of one bit in 2^d.
const HIGHEST_LOST_DEGREE: usize = 8;
/// A bit of this degree repeats within some millions of values.
const SHORT_PERIOD_DEGREE: usize = 26;

/// The bits of `mask` are each the XOR of their own states at the lags in `taps`.
#[derive(Debug)]
pub(super) struct Linear {
    taps: Vec<usize>,
    pub mask: u64,
    width: u32,
    subject: String,
}

/// Finds the recurrence where the test saw one or, if that has been explained otherwise, in the longest piece.
pub(super) fn solve(
    own_words: Vocabulary,
    sample: &Sample,
    symptom: &Symptom,
    bit: u32,
    complexity: usize,
) -> Option<Linear> {
    let longest = sample.longest()?.start;
    let mut places = vec![symptom.start, longest.next_multiple_of(ALIGNMENT)];
    places.dedup();
    let most = 2 * complexity.min(HIGHEST_DEGREE) + 2 * CONFIRMING;
    places.into_iter().find_map(|place| {
        let block = viewed(sample, &symptom.view, place, most)?;
        let words: Vec<u64> = block.words().iter().collect();
        let (degree, length) = degree(&words, bit)?;
        let words = &words[..length];
        let shortest = taps(&plane(words, bit), degree);
        if shortest.last() < Some(&LOWEST_DEGREE) || !is_lively(words, bit) {
            return None;
        }
        let own_followers = followers(&shortest, words).count_ones();
        let width = block.range().width();
        let wider = (own_followers < width && shortest.len() > SPARSE_TAPS)
            .then(|| sparse_multiples(&shortest).find(|taps| followers(taps, words).count_ones() > own_followers));
        let taps = wider.flatten().unwrap_or(shortest);
        let mask = followers(&taps, words);
        let own_words = symptom.view.0.is_empty().then_some(own_words);
        Some(Linear { taps, mask, width, subject: subject(mask, width, own_words) })
    })
}

/// The bits that change, and obey the recurrence in the last values.
fn followers(taps: &[usize], words: &[u64]) -> u64 {
    let broken = (words.len() - CONFIRMING..words.len()).fold(0, |broken, at| broken | discrepancy(taps, words, at));
    !broken & words.iter().fold(0, |changing, word| changing | (word ^ words[0]))
}

/// Sparse recurrences that follow from this one. If the generator's polynomial has a small factor, some bits lack that
/// factor by the luck of the seed, and their own shortest recurrence is dense.
fn sparse_multiples(taps: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    let coefficient = move |power: usize| power == 0 || taps.binary_search(&power).is_ok();
    let degree = taps.last().copied().unwrap_or(0);
    (3..2usize << HIGHEST_LOST_DEGREE).step_by(2).filter_map(move |factor| {
        let in_product = |&power: &usize| {
            let shifts = (0..=HIGHEST_LOST_DEGREE.min(power)).filter(|shift| factor >> shift & 1 == 1);
            shifts.filter(|shift| coefficient(power - shift)).count() % 2 == 1
        };
        let product: Vec<usize> = (1..=degree + HIGHEST_LOST_DEGREE).filter(in_product).take(SPARSE_TAPS + 1).collect();
        (product.len() <= SPARSE_TAPS).then_some(product)
    })
}

fn subject(mask: u64, width: u32, own_words: Option<Vocabulary>) -> String {
    let follows = if mask.is_power_of_two() { "follows" } else { "follow" };
    match own_words {
        _ if width == 1 => "the stream follows".into(),
        _ if mask.count_ones() == width => "every bit follows".into(),
        Some(words) if words.bits() > 0 => format!("{} {follows}", words.named_bits(mask)),
        Some(words) if words.are_integers() && mask == 1 => "whether a value is odd follows".into(),
        Some(_) => "part of each value follows".into(),
        None => format!("bit {} follows", mask.trailing_zeros()),
    }
}

/// A bit that is nearly constant, or slow to change, obeys many recurrences by accident.
fn is_lively(words: &[u64], bit: u32) -> bool {
    let changes = words.windows(2).filter(|pair| (pair[0] ^ pair[1]) >> bit & 1 == 1).count();
    changes * 4 > words.len()
}

fn plane(words: &[u64], bit: u32) -> Vec<u64> {
    packed(words.iter().map(|word| word >> bit & 1 == 1))
}

/// The degree, and how many values show it. The shortest such prefix is used, since the recurrence may end.
fn degree(words: &[u64], bit: u32) -> Option<(usize, usize)> {
    let bits = plane(words, bit);
    let doublings = (7..).map(|power| 3 << power >> 1).take_while(|&length| length < words.len());
    doublings.chain([words.len()]).find_map(|length| {
        let degree = linear_complexity(&bits, length);
        (2 * degree + CONFIRMING <= length).then_some((degree, 2 * degree + CONFIRMING))
    })
}

/// The bits of one value that break the recurrence.
fn discrepancy(taps: &[usize], words: &[u64], at: usize) -> u64 {
    taps.iter().fold(words[at], |sum, lag| sum ^ words[at - lag])
}

impl Linear {
    pub(super) fn covers_every_bit(&self) -> bool {
        self.mask.count_ones() == self.width
    }
}

impl Rule for Linear {
    fn form(&self) -> RuleForm {
        RuleForm::Linear
    }

    fn reach(&self) -> usize {
        self.taps.last().copied().unwrap_or(0)
    }

    fn hits(&self, block: &Block) -> Vec<bool> {
        let words: Vec<u64> = block.words().iter().collect();
        let mut sums = words.get(self.reach()..).unwrap_or_default().to_vec();
        for lag in self.taps.iter().filter(|_| words.len() > self.reach()) {
            sums.iter_mut().zip(&words[self.reach() - lag..]).for_each(|(sum, earlier)| *sum ^= earlier);
        }
        sums.into_iter().map(|sum| sum & self.mask == 0).collect()
    }

    fn chance(&self) -> f64 {
        0.5f64.powi(self.mask.count_ones().min(30) as i32)
    }
}

impl RuleWording for Linear {
    fn statement(&self) -> String {
        if self.taps.len() > SPARSE_TAPS {
            return format!("{} a linear recurrence of degree {}", self.subject, self.reach());
        }
        let terms: Vec<String> = self.taps.iter().map(|lag| format!("x[n-{lag}]")).collect();
        format!("{} the rule x[n] = {}", self.subject, terms.join(" xor "))
    }

    fn weakness(&self) -> Option<String> {
        match (self.taps.len(), self.reach()) {
            (_, degree @ ..=SHORT_PERIOD_DEGREE) => {
                Some(format!("so short a recurrence repeats within {} values", grouped((1u64 << degree) - 1)))
            }
            (taps, _) => weakness_of_sum(taps + 1),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::sound;

    #[test]
    fn finds_the_taps_of_a_known_recurrence() {
        for lags in [vec![103, 250], vec![471, 1586, 6988, 9689], vec![1, 63, 64, 127]] {
            let degree = lags[lags.len() - 1];
            let mut words: Vec<u64> = sound(1).take(degree).collect();
            (degree..2 * degree).for_each(|at| words.push(lags.iter().fold(0, |sum, lag| sum ^ words[at - lag])));
            let found = taps(&plane(&words, 5), degree);
            (2 * degree..3 * degree).for_each(|at| words.push(lags.iter().fold(0, |sum, lag| sum ^ words[at - lag])));
            assert!((degree..3 * degree).all(|at| discrepancy(&found, &words, at) >> 5 & 1 == 0));
            assert!(found.len() > SPARSE_TAPS || found == lags, "{found:?}");
        }
    }
}
