//! Random variates from any source, drawn the way simulation textbooks draw them.

mod arrivals;
pub(crate) mod check;
mod continuous;
mod discrete;
mod rejection;

use std::fmt::Write;

use crate::amount::grouped;
use crate::error::{Error, Result, bail};
use crate::params::{Kind, Param, Params};
use crate::source::{Blocks, Reading, Source};
use crate::spec::Spec;
use crate::text::number;

pub(crate) const FAMILIES: [&Family; 7] = [
    &discrete::WEIGHTED,
    &discrete::UNIFORM,
    &continuous::UNIFORM,
    &continuous::EXPONENTIAL,
    &continuous::NORMAL,
    &arrivals::THINNING,
    &rejection::REJECTION,
];

/// Whole numbers in this range are exact in floating point.
const ANY_NUMBER: Kind = Kind::Real(-1e15, 1e15);
const POSITIVE: Kind = Kind::Real(1e-15, 1e15);

/// Makes a distribution, given how many variates will be wanted, if that is known.
type Build = fn(&Params, Option<u64>) -> Result<Box<dyn Distribution>>;

pub(crate) struct Family {
    pub name: &'static str,
    pub summary: &'static str,
    pub params: &'static [Param],
    build: Build,
}

pub(crate) fn distribution(spec: &Spec, count: Option<u64>) -> Result<Box<dyn Distribution>> {
    let unknown = || Error::unknown("distribution", &spec.name, FAMILIES.map(|family| family.name));
    let family = FAMILIES.iter().find(|family| family.name == spec.name).ok_or_else(unknown)?;
    let params = Params::resolve(family.params, &spec.args);
    params.and_then(|params| (family.build)(&params, count)).map_err(|error| error.at(family.name))
}

/// What one more uniform led to.
pub(crate) enum Step {
    Variate(f64),
    /// It takes more uniforms to make one.
    Pending,
    /// There will be no more.
    End,
}

/// Where a variate stands in its distribution.
pub(crate) struct Place {
    /// What `--check` takes the mean of: the variate itself, unless it is a time of arrival.
    pub value: f64,
    /// The chance of a smaller one.
    pub below: f64,
    /// The chance of this very one.
    pub mass: f64,
}

/// A row of the table that `--check` prints.
pub(crate) struct Class {
    pub name: String,
    pub chance: f64,
}

/// What `--check` compares a sample with.
pub(crate) struct Law {
    /// What is measured, if it is not the variate itself.
    pub derived: Option<&'static str>,
    /// In rising order.
    pub classes: Vec<Class>,
    /// The mean and the variance, if the variates are numbers.
    pub moments: Option<(f64, f64)>,
}

impl Law {
    /// With the tenths of a continuous distribution as classes.
    fn continuous(quantile: impl Fn(f64) -> f64, mean: f64, variance: f64) -> Self {
        let edge = |tenths: u8| number((quantile(f64::from(tenths) / 10.0) * 1e12).round() / 1e12);
        let name = |tenth| match tenth {
            0 => format!("below {}", edge(1)),
            9 => format!("from {}", edge(9)),
            _ => format!("{} to {}", edge(tenth), edge(tenth + 1)),
        };
        let classes = (0..10).map(|tenth| Class { name: name(tenth), chance: 0.1 }).collect();
        Self { derived: None, classes, moments: Some((mean, variance)) }
    }
}

pub(crate) trait Distribution {
    /// Takes a uniform in [0, 1].
    fn feed(&mut self, uniform: f64) -> Step;

    /// Of each variate in turn.
    fn place(&mut self, variate: f64) -> Place;

    fn law(&self) -> Law;

    /// More uniforms than a sound source will ever need for one variate.
    fn patience(&self) -> u64 {
        1
    }

    /// The name that stands for a variate, if it is not a number.
    fn label(&self, _variate: f64) -> Option<&str> {
        None
    }
}

/// The parameters `low` and `high`, which must be in that order.
fn interval(params: &Params) -> Result<(f64, f64)> {
    match (params.real("low"), params.real("high")) {
        (low, high) if low < high => Ok((low, high)),
        (low, high) => bail!("low ({low}) must be less than high ({high})"),
    }
}

/// Why a sampler gave no variate.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The process reached its horizon.
    Horizon,
    /// The input ended, or was interrupted.
    SourceEnded,
    Failed(Error),
}

/// Feeds a distribution from a source.
pub(crate) struct Sampler<'s, 'a> {
    distribution: Box<dyn Distribution>,
    blocks: Blocks<'s, 'a>,
    uniforms: std::vec::IntoIter<f64>,
    used: u64,
}

impl<'s, 'a> Sampler<'s, 'a> {
    pub(crate) fn new(distribution: Box<dyn Distribution>, source: &'s mut Source<'a>, reading: Reading) -> Self {
        Self { distribution, blocks: Blocks::new(source, reading, u64::MAX), uniforms: Default::default(), used: 0 }
    }

    fn uniform(&mut self) -> Result<f64, Halt> {
        loop {
            if let Some(uniform) = self.uniforms.next() {
                self.used += 1;
                return Ok(uniform.clamp(0.0, 1.0));
            }
            let block = self.blocks.next();
            let block = block.ok_or_else(|| self.blocks.take_error().map_or(Halt::SourceEnded, Halt::Failed))?;
            self.uniforms = Vec::from(block.uniforms()).into_iter();
        }
    }

    pub(crate) fn draw(&mut self) -> Result<f64, Halt> {
        let patience = self.distribution.patience();
        for _ in 0..patience {
            let uniform = self.uniform()?;
            match self.distribution.feed(uniform) {
                Step::Variate(variate) => return Ok(variate),
                Step::Pending => {}
                Step::End => return Err(Halt::Horizon),
            }
        }
        Err(Halt::Failed(Error::new(format!(
            "no candidate was accepted in {} values in a row; the source is stuck, or in a short cycle",
            grouped(patience)
        ))))
    }

    /// Appends a variate to `text`, on a line of its own.
    pub(crate) fn write(&self, variate: f64, text: &mut String) {
        // Writing to a string cannot fail.
        let _ = match self.distribution.label(variate) {
            Some(label) => writeln!(text, "{label}"),
            None => writeln!(text, "{}", variate + 0.0),
        };
    }
}
