//! What a simulation says of its source, in a sentence or two. It is no verdict: `run` gives those.

use crate::apps::Metric;
use crate::notation::text::number;
use crate::report::html::Tone;

/// In half-widths of a 95% interval: about six standard errors.
const FAR: f64 = 3.0;
/// With fewer replications, an interval is too rough to make so much of a miss.
const FEWEST_REPLICATIONS: u64 = 30;

pub(super) struct Conclusion {
    pub word: &'static str,
    pub tone: Tone,
    pub text: String,
}

/// A metric with both an interval and an exact value.
struct Gap<'m> {
    metric: &'m Metric,
    exact: f64,
    half_width: f64,
}

impl<'m> Gap<'m> {
    fn of(metric: &'m Metric) -> Option<Self> {
        Some(Self { metric, exact: metric.exact?, half_width: metric.half_width? })
    }

    fn size(&self) -> f64 {
        (self.metric.value - self.exact).abs()
    }

    fn is_miss(&self) -> bool {
        self.size() > self.half_width + 1e-9 * self.exact.abs()
    }

    /// An interval of no width, as for an event that never came, is no yardstick.
    fn half_widths(&self) -> f64 {
        if self.half_width > 0.0 { self.size() / self.half_width } else { 0.0 }
    }
}

/// Whether the exact value lies outside the confidence interval.
pub(super) fn misses(metric: &Metric) -> bool {
    Gap::of(metric).is_some_and(|gap| gap.is_miss())
}

impl Conclusion {
    /// `None` if no metric can be held against an exact value. `test` is the one that judges this model.
    pub(super) fn of(metrics: &[Metric], replications: u64, test: &str) -> Option<Self> {
        let gaps: Vec<Gap> = metrics.iter().filter_map(Gap::of).collect();
        let verdict = format!("'rngbattery run --test {test}' gives a verdict.");
        let missing = || gaps.iter().filter(|gap| gap.is_miss());
        let Some(worst) = missing().max_by(|a, b| a.half_widths().total_cmp(&b.half_widths())) else {
            let finding = match &gaps[..] {
                [] => return None,
                [only] => format!("The 95% interval of the {} holds the exact value.", only.metric.label),
                _ => format!(
                    "Each of the {} figures that can be checked has its exact value within its 95% interval.",
                    gaps.len()
                ),
            };
            let text = format!("{finding} That shows no harm here, but does not clear the source: {verdict}");
            return Some(Self { word: "AGREES", tone: Tone::Good, text });
        };
        let (label, value, exact) = (worst.metric.label, number(worst.metric.value), number(worst.exact));
        let finding = format!("The simulation gives {label} = {value}, and the exact value is {exact}.");
        Some(if worst.half_widths() > FAR && replications >= FEWEST_REPLICATIONS {
            let times = worst.half_widths();
            let text = format!(
                "{finding} That is {times:.1} times as far as its 95% interval reaches, so suspect the source: {verdict}"
            );
            Self { word: "DIFFERS", tone: Tone::Bad, text }
        } else {
            let text = format!(
                "{finding} That is outside its 95% interval, as one figure in 20 is by chance. A flaw would do it again \
                 with other seeds, and {verdict}"
            );
            Self { word: "UNCLEAR", tone: Tone::Doubtful, text }
        })
    }

    pub(super) fn without_comparison(reason: String) -> Self {
        Self { word: "NOT JUDGED", tone: Tone::Muted, text: reason }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn word(value: f64, half_width: f64, replications: u64) -> &'static str {
        let metric = Metric { name: "wait", label: "wait", value, half_width: Some(half_width), exact: Some(10.0) };
        Conclusion::of(&[metric], replications, "queue").unwrap().word
    }

    #[test]
    fn only_a_far_miss_of_a_sure_interval_is_held_against_the_source() {
        assert_eq!(word(10.9, 1.0, 30), "AGREES");
        assert_eq!(word(8.0, 1.0, 30), "UNCLEAR");
        assert_eq!(word(6.0, 1.0, 30), "DIFFERS");
        assert_eq!(word(6.0, 1.0, 3), "UNCLEAR");
        assert_eq!(word(0.0, 0.0, 30), "UNCLEAR");
    }
}
