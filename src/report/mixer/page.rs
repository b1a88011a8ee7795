//! The ranking of mixers as a page, with each one's matrices of avalanche and of independence.

use super::{MixerReport, wording};
use crate::mixer::MixerResult;
use crate::notation::amount::byte_size;
use crate::notation::text::{plural, sentence};
use crate::report::html::{Axis, Chart, Figure, Layer, Page, Row, Tone};
use crate::results::Status;

/// A cell of a random function's matrix is within this many standard deviations of a half, but for 1 in 16,000.
const CHANCE_Z: f64 = 4.0;
/// How far from a half the chance of a flip is at most in each shade, and the colours for too seldom and too often.
const SHADES: [(f64, &str, [&str; 2]); 3] = [
    (0.01, "under 1 point", ["#a6cee9", "#f5c9a0"]),
    (0.1, "1 to 10 points", ["#3f97cc", "#e8833a"]),
    (1.0, "over 10 points", ["#08457a", "#963500"]),
];
const WITHIN_CHANCE: &str = "#e9ecef";

impl MixerReport {
    pub(crate) fn html(&self) -> String {
        let mut page = Page::new(&match &self.mixers[..] {
            [one] => format!("The mixer {}", one.name),
            all => format!("A ranking of {}", plural(all.len() as u64, "mixer")),
        });
        page.banner(Tone::of_verdict(self.verdict()), &self.verdict().to_string().to_uppercase(), &self.summary());
        page.facts(self.command.clone().map(|command| ("command", command)));
        let row =
            |mixer: &MixerResult| Row { tone: Tone::of_verdict(mixer.verdict()), ..wording::ranking_row(mixer).into() };
        page.table(&wording::RANKING_HEADER, self.mixers.iter().map(row));
        page.paragraph(&wording::ranking_legend(&self.mixers[0]));
        for (rank, mixer) in (1..).zip(&self.mixers) {
            page.heading(&mixer.name);
            page.paragraph(&wording::summary(mixer));
            page.figures([avalanche(rank, mixer), independence(rank, mixer)]);
            page.folded(&format!("All {} patterns, the weakest first", mixer.patterns.len()), |page| {
                page.table(&["pattern", "tested", "outcome"], pattern_rows(mixer));
            });
        }
        page.finish()
    }
}

fn pattern_rows(mixer: &MixerResult) -> impl Iterator<Item = Row> {
    mixer.patterns.iter().map(|result| {
        let cells =
            vec![result.pattern.to_string(), byte_size(mixer.bytes(result.values)), result.status().to_string()];
        let flagged = result.strongest.as_ref().filter(|result| result.status != Status::Pass);
        let note = flagged.map_or(String::new(), |result| sentence(&result.note));
        Row { cells, note, tone: Tone::of_status(result.status(), false) }
    })
}

/// The shade of a count, and whether it is above a half. `None` if chance explains it.
fn shade(count: u64, pairs: u64) -> Option<(usize, bool)> {
    let excess = count as f64 / pairs as f64 - 0.5;
    let is_beyond_chance = 2.0 * excess.abs() * (pairs as f64).sqrt() > CHANCE_Z;
    let shade = SHADES.iter().position(|(most, ..)| excess.abs() < *most).filter(|_| is_beyond_chance)?;
    Some((shade, excess > 0.0))
}

/// A square of bits, with `count` giving the cell of a column and a row, out of `pairs`.
fn heat_map(bits: u32, labels: [&str; 2], pairs: u64, count: impl Fn(usize, usize) -> Option<u64>) -> Chart {
    let cells = || (0..bits as usize).flat_map(|row| (0..bits as usize).map(move |column| (column, row)));
    let layer = |wanted: Option<(usize, bool)>, name: &str, colour| {
        let is_wanted = |&(column, row): &_| count(column, row).is_some_and(|count| shade(count, pairs) == wanted);
        let ends = |(column, row): (usize, usize)| [-0.5, 0.5].map(|edge| [column as f64 + edge, row as f64]);
        let runs: Vec<_> = cells().filter(is_wanted).map(ends).collect();
        (!runs.is_empty()).then(|| Layer::pixels(runs).shaded(name, colour))
    };
    let mut layers = Vec::from_iter(layer(None, "as by chance", WITHIN_CHANCE));
    for (index, (_, size, colours)) in SHADES.into_iter().enumerate() {
        layers.extend(layer(Some((index, false)), &format!("{size} too seldom"), colours[0]));
        layers.extend(layer(Some((index, true)), &format!("{size} too often"), colours[1]));
    }
    let [x, y] = labels.map(|label| Axis::whole(label).spanning(-0.5, f64::from(bits) - 0.5));
    Chart::new(x, y).aspect(1.0).with(layers)
}

fn avalanche(rank: usize, mixer: &MixerResult) -> Figure {
    let count = |output_bit: usize, input_bit: usize| Some(mixer.avalanche.matrix[input_bit][output_bit]);
    let caption = "How often flipping an input bit flips an output bit, in percentage points from a half. The matrix of a \
        random function is grey, but for a cell now and then.";
    let chart = heat_map(mixer.bits, ["output bit", "input bit"], mixer.avalanche.pairs, count);
    chart.figure(format!("avalanche-{rank}"), "Avalanche", caption)
}

fn independence(rank: usize, mixer: &MixerResult) -> Figure {
    let (worst, counts) = (mixer.avalanche.least_independent, &mixer.avalanche.pair_counts);
    let count = |one: usize, other: usize| (one != other).then(|| counts.of_pair(one, other).into());
    let caption = format!(
        "How often just one of two output bits flips, when input bit {} is flipped. That is the input bit with the most \
         lopsided count, so even a random function may have a coloured cell here.",
        worst.input_bit
    );
    let chart = heat_map(mixer.bits, ["output bit", "other output bit"], worst.pairs, count);
    chart.figure(format!("independence-{rank}"), "Independence of output bits", caption)
}
