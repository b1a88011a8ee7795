//! Shapes from their text to their verdict.

mod calibration;
mod cards;
mod flaws;
mod layouts;
mod predictable;
mod reference;

use std::io::Cursor;

use crate::error::Result;
use crate::input::{self, InputOptions, Opening, Origin};
use crate::results::Results;
use crate::source::Source;
use crate::testing::sound;
use crate::{Battery, Run, Status, Verdict};

const BASE62: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

struct Dice(Box<dyn Iterator<Item = u64>>);

impl Dice {
    fn new(seed: u64) -> Self {
        Self(Box::new(sound(seed)))
    }

    fn below(&mut self, limit: usize) -> usize {
        ((u128::from(self.0.next().unwrap()) * limit as u128) >> 64) as usize
    }

    fn deck(&mut self, items: usize) -> Vec<usize> {
        let mut deck: Vec<usize> = (1..=items).collect();
        for place in 0..items {
            deck.swap(place, place + self.below(items - place));
        }
        deck
    }

    /// By Gilbert, Shannon and Reeds's model.
    fn riffle(&mut self, deck: &[usize]) -> Vec<usize> {
        let sides: Vec<usize> = deck.iter().map(|_| self.below(2)).collect();
        let (left, right) = deck.split_at(sides.iter().filter(|&&side| side == 0).count());
        let mut packets = [left.iter(), right.iter()];
        sides.iter().map(|&side| *packets[side].next().unwrap()).collect()
    }

    fn draw(&mut self, drawn: usize, pool: usize) -> Vec<usize> {
        self.deck(pool)[..drawn].to_vec()
    }

    fn token(&mut self, alphabet: &str, length: usize) -> String {
        (0..length).map(|_| char::from(alphabet.as_bytes()[self.below(alphabet.len())])).collect()
    }

    fn hex(&mut self, length: usize) -> String {
        self.token("0123456789abcdef", length)
    }

    fn uuid(&mut self) -> String {
        let variant = self.token("89ab", 1);
        format!("{}-{}-4{}-{variant}{}-{}", self.hex(8), self.hex(4), self.hex(3), self.hex(3), self.hex(12))
    }

    fn tally(&mut self, weights: &[usize], total: usize) -> String {
        self.tally_from(1, weights, total)
    }

    fn tally_from(&mut self, first: usize, weights: &[usize], total: usize) -> String {
        let faces: Vec<usize> = weights.iter().enumerate().flat_map(|(face, &weight)| vec![face; weight]).collect();
        let mut counts = vec![0; weights.len()];
        for _ in 0..total {
            counts[faces[self.below(faces.len())]] += 1;
        }
        (first..).zip(counts).fold("face,count\n".into(), |text, (face, count)| format!("{text}{face},{count}\n"))
    }
}

fn sorted(mut balls: Vec<usize>) -> Vec<usize> {
    balls.sort_unstable();
    balls
}

fn joined(items: &[impl ToString], separator: &str) -> String {
    items.iter().map(ToString::to_string).collect::<Vec<_>>().join(separator)
}

/// Each line is made from the dice and its index.
fn text(seed: u64, count: usize, mut line: impl FnMut(&mut Dice, usize) -> String) -> String {
    let mut dice = Dice::new(seed);
    (0..count).map(|index| line(&mut dice, index) + "\n").collect()
}

/// `flags` are as on the command line.
fn open(text: &str, flags: &str) -> Result<Source<'static>> {
    let (mut options, mut opening) = (InputOptions::default(), Opening::default());
    input::apply_flags(flags, &mut options, &mut opening)?;
    input::open(
        Origin::Reader { name: "in".into(), reader: Box::new(Cursor::new(text.to_string())) },
        &options,
        opening,
    )
}

/// The tests of every shape, and three of the battery's.
fn battery() -> Battery {
    Battery::from_tests(["shuffles", "draws", "tally", "tokens", "chi-square", "serial", "autocorrelation"]).unwrap()
}

fn run(text: &str, flags: &str) -> Result<Results> {
    Run::new(&battery()).threads(1).observed(&mut open(text, flags)?, |_| {})?.unless_cut_short()
}

#[track_caller]
fn assert_has(text: &str, pieces: &[&str]) {
    for piece in pieces {
        assert!(text.contains(piece), "'{piece}' is missing from: {text}");
    }
}

/// Asserts that the input does not fail, and that the report has these pieces on how it was read.
#[track_caller]
fn assert_sound(text: &str, flags: &str, pieces: &[&str]) {
    let start: String = text.chars().take(200).collect();
    let found = run(text, flags).unwrap_or_else(|error| panic!("{error}, in {start}"));
    let said =
        format!("{} {} {}", found.source.description(), found.source.shape.remarks.join(" "), found.warnings.join(" "));
    let failures: Vec<&str> = found.counted(Status::Fail).map(|result| result.note.as_str()).collect();
    assert!(matches!(found.verdict, Verdict::Pass | Verdict::Suspect), "{said}: {failures:?}");
    assert_has(&said, pieces);
}
