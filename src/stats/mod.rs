//! Null distributions and their tails. Everything is computed in logarithms, so nothing underflows.

pub(crate) mod beta;
pub(crate) mod discrete;
pub(crate) mod fit;
pub(crate) mod gamma;
pub(crate) mod kolmogorov;
pub(crate) mod multinomial;
mod p_value;
mod significance;
pub(crate) mod sum;
#[cfg(test)]
mod tests;

pub(crate) use p_value::{PValue, Tails};
pub(crate) use significance::{Critical, Significance, most_significant};
