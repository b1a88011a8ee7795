//! The ranking of mixers as a page, with each one's avalanche matrix.

use super::{MixerReport, wording};
use crate::mixer::MixerResult;
use crate::mixer::avalanche::Avalanche;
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
            page.figures([matrix(rank, mixer)]);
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
fn shade(count: u64, avalanche: &Avalanche) -> Option<(usize, bool)> {
    let excess = count as f64 / avalanche.pairs as f64 - 0.5;
    let is_beyond_chance = 2.0 * excess.abs() * (avalanche.pairs as f64).sqrt() > CHANCE_Z;
    let shade = SHADES.iter().position(|(most, ..)| excess.abs() < *most).filter(|_| is_beyond_chance)?;
    Some((shade, excess > 0.0))
}

fn matrix(rank: usize, mixer: &MixerResult) -> Figure {
    let avalanche = &mixer.avalanche;
    let layer = |wanted: Option<(usize, bool)>, name: &str, colour| {
        let mut runs = Vec::new();
        for (input_bit, row) in avalanche.matrix.iter().enumerate() {
            let chosen = (0..row.len()).filter(|&bit| shade(row[bit], avalanche) == wanted);
            runs.extend(chosen.map(|bit| [-0.5, 0.5].map(|edge| [bit as f64 + edge, input_bit as f64])));
        }
        (!runs.is_empty()).then(|| Layer::pixels(runs).shaded(name, colour))
    };
    let mut layers = Vec::from_iter(layer(None, "as by chance", WITHIN_CHANCE));
    for (index, (_, size, colours)) in SHADES.into_iter().enumerate() {
        layers.extend(layer(Some((index, false)), &format!("{size} too seldom"), colours[0]));
        layers.extend(layer(Some((index, true)), &format!("{size} too often"), colours[1]));
    }
    let axis = |label| Axis::whole(label).spanning(-0.5, f64::from(mixer.bits) - 0.5);
    let caption = format!(
        "How often flipping an input bit flips an output bit, in percentage points from a half. The matrix of a random \
         function is grey, but for a cell now and then. At worst, {}.",
        wording::worst_flip(mixer).trim_end_matches(", not half")
    );
    let chart = Chart::new(axis("output bit"), axis("input bit")).aspect(1.0).with(layers);
    chart.figure(format!("avalanche-{rank}"), "Avalanche", caption)
}
