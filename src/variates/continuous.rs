//! Continuous distributions, by inversion: one uniform makes one variate.

use std::f64::consts::SQRT_2;

use statrs::function::erf::erfc_inv;

use super::{ANY_NUMBER, Distribution, Family, Law, POSITIVE, Place, Step, interval};
use crate::apps::draws::exponential;
use crate::error::bail;
use crate::params::{AUTO, Param};
use crate::stats::gamma::normal;

pub(super) const UNIFORM: Family = Family {
    name: "uniform",
    summary: "low + (high - low) u",
    params: &[
        Param::new("low", ANY_NUMBER, "0", "the lower end"),
        Param::new("high", ANY_NUMBER, "1", "the upper end"),
    ],
    build: |params, _| {
        let (low, high) = interval(params)?;
        Ok(Box::new(Continuous { shape: Shape::Uniform, location: low, scale: high - low }))
    },
};

pub(super) const EXPONENTIAL: Family = Family {
    name: "exponential",
    summary: "-ln(1 - u) / rate",
    params: &[
        Param::new("rate", POSITIVE, AUTO, "events in a unit of time; 1 if no mean is given"),
        Param::new("mean", POSITIVE, AUTO, "1 / rate"),
    ],
    build: |params, _| {
        let scale = match (params.is_auto("rate"), params.is_auto("mean")) {
            (true, true) => 1.0,
            (false, true) => params.real("rate").recip(),
            (true, false) => params.real("mean"),
            (false, false) => bail!("give the rate or the mean, not both"),
        };
        Ok(Box::new(Continuous { shape: Shape::Exponential, location: 0.0, scale }))
    },
};

pub(super) const NORMAL: Family = Family {
    name: "normal",
    summary: "the normal quantile of u",
    params: &[
        Param::new("mean", ANY_NUMBER, "0", "the mean"),
        Param::new("sd", POSITIVE, "1", "the standard deviation"),
    ],
    build: |params, _| {
        Ok(Box::new(Continuous { shape: Shape::Normal, location: params.real("mean"), scale: params.real("sd") }))
    },
};

/// The exponential distribution with a mean of 1.
pub(super) const UNIT_EXPONENTIAL: Continuous = Continuous { shape: Shape::Exponential, location: 0.0, scale: 1.0 };

#[derive(Debug, Clone, Copy)]
enum Shape {
    Uniform,
    Exponential,
    Normal,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Continuous {
    shape: Shape,
    location: f64,
    scale: f64,
}

impl Continuous {
    fn quantile(self, uniform: f64) -> f64 {
        let standard = match self.shape {
            Shape::Uniform => uniform,
            Shape::Exponential => exponential(uniform, 1.0),
            // Face values of 0 and 1 give far variates, not infinite ones.
            Shape::Normal => -SQRT_2 * erfc_inv((2.0 * uniform).clamp(f64::EPSILON, 2.0 - f64::EPSILON)),
        };
        self.location + self.scale * standard
    }
}

impl Distribution for Continuous {
    fn feed(&mut self, uniform: f64) -> Step {
        Step::Variate(self.quantile(uniform))
    }

    fn place(&mut self, value: f64) -> Place {
        let standard = (value - self.location) / self.scale;
        let below = match self.shape {
            Shape::Uniform => standard,
            Shape::Exponential => -(-standard).exp_m1(),
            Shape::Normal => normal(standard).lower.get(),
        };
        Place { value, below, mass: 0.0 }
    }

    fn law(&self) -> Law {
        let (mean, variance) = match self.shape {
            Shape::Uniform => (0.5, 1.0 / 12.0),
            Shape::Exponential => (1.0, 1.0),
            Shape::Normal => (0.0, 1.0),
        };
        Law::continuous(|share| self.quantile(share), self.location + self.scale * mean, self.scale.powi(2) * variance)
    }
}
