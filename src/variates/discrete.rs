//! Distributions on a list of categories, and on a range of integers.

use super::{ANY_NUMBER, Class, Distribution, Family, Law, Place, Step, interval};
use crate::amount::parse_real;
use crate::error::{Result, bail, printable};
use crate::params::{AUTO, Kind, Param, Params};

pub(super) const WEIGHTED: Family = Family {
    name: "discrete",
    summary: "the first category whose running share reaches u",
    params: &[
        Param::new("weights", Kind::Text, AUTO, "a list, such as 40,10,5"),
        Param::new("values", Kind::Text, AUTO, "a number or a name for each weight; otherwise 1, 2, 3..."),
    ],
    build: |params, _| Ok(Box::new(Weighted::new(params)?)),
};

pub(super) const UNIFORM: Family = Family {
    name: "discrete-uniform",
    summary: "low + floor((high - low + 1) u)",
    params: &[
        Param::new("low", ANY_NUMBER, "1", "the least value"),
        Param::new("high", ANY_NUMBER, "6", "the greatest"),
    ],
    build: |params, _| match interval(params)? {
        (low, high) if low.fract() == 0.0 && high.fract() == 0.0 => {
            Ok(Box::new(Integers { low, count: high - low + 1.0 }))
        }
        _ => bail!("low and high must be whole numbers"),
    },
};

/// Enough to undo the rounding of a uniform that lies exactly on an edge, such as 0.29 among 100 values.
const ROUNDING: f64 = 2.0 * f64::EPSILON;
/// More integers than this share the rows of a table.
const MOST_CLASSES: f64 = 20.0;

struct Category {
    label: String,
    /// The label, if it is a number.
    value: Option<f64>,
    chance: f64,
    /// The chance of this category or an earlier one.
    reach: f64,
}

/// Its variates are places in the list, which leaves out categories with no weight.
struct Weighted(Vec<Category>);

impl Weighted {
    fn new(params: &Params) -> Result<Self> {
        if params.is_auto("weights") {
            bail!("it needs weights, as in discrete:weights=40,10,5");
        }
        let weights: Result<Vec<f64>> = params.text("weights").split(',').map(parse_real).collect();
        let weights = weights.map_err(|error| error.at("weights"))?;
        let total: f64 = weights.iter().sum();
        if weights.iter().any(|&weight| weight < 0.0) || !total.is_normal() {
            bail!("no weight may be negative, and their sum must be positive and finite");
        }
        let labels: Vec<String> = match params.is_auto("values") {
            true => (1..=weights.len()).map(|place| place.to_string()).collect(),
            false => params.text("values").split(',').map(printable).collect(),
        };
        if labels.len() != weights.len() {
            bail!("there are {} weights but {} values", weights.len(), labels.len());
        }
        let mut so_far = 0.0;
        let category = |(label, weight): (String, f64)| {
            so_far += weight;
            Category { value: parse_real(&label).ok(), label, chance: weight / total, reach: so_far / total }
        };
        Ok(Self(labels.into_iter().zip(weights).filter(|&(_, weight)| weight > 0.0).map(category).collect()))
    }
}

impl Distribution for Weighted {
    fn feed(&mut self, uniform: f64) -> Step {
        Step::Variate(self.0.partition_point(|category| category.reach + ROUNDING < uniform) as f64)
    }

    fn place(&mut self, variate: f64) -> Place {
        let Category { value, chance, reach, .. } = self.0[variate as usize];
        Place { value: value.unwrap_or(variate), below: reach - chance, mass: chance }
    }

    fn law(&self) -> Law {
        let average = |term: &dyn Fn(f64) -> f64| -> Option<f64> {
            self.0.iter().map(|category| Some(term(category.value?) * category.chance)).sum()
        };
        let moments = average(&|value| value).and_then(|mean| Some((mean, average(&|value| (value - mean).powi(2))?)));
        let classes = self.0.iter().map(|category| Class { name: category.label.clone(), chance: category.chance });
        Law { derived: None, classes: classes.collect(), moments }
    }

    fn label(&self, variate: f64) -> Option<&str> {
        Some(&self.0[variate as usize].label)
    }
}

struct Integers {
    low: f64,
    count: f64,
}

impl Distribution for Integers {
    fn feed(&mut self, uniform: f64) -> Step {
        Step::Variate(self.low + ((uniform + ROUNDING) * self.count).floor().min(self.count - 1.0))
    }

    fn place(&mut self, value: f64) -> Place {
        Place { value, below: (value - self.low) / self.count, mass: self.count.recip() }
    }

    fn law(&self) -> Law {
        let rows = if self.count <= MOST_CLASSES { self.count } else { 10.0 };
        let start = |row: u8| self.low + (f64::from(row) * self.count / rows).floor();
        let class = |row| {
            let (first, last) = (start(row), start(row + 1) - 1.0);
            let name = if first == last { first.to_string() } else { format!("{first} to {last}") };
            Class { name, chance: (last - first + 1.0) / self.count }
        };
        let moments = (self.low + (self.count - 1.0) / 2.0, (self.count.powi(2) - 1.0) / 12.0);
        Law { derived: None, classes: (0..rows as u8).map(class).collect(), moments: Some(moments) }
    }
}
