//! The adapter for variates: it maps them to uniforms through their distribution function.

mod curve;
mod dependence;
mod gaps;
mod mapping;
mod model;
mod reader;
mod sources;

pub(crate) use model::Model;
pub(super) use reader::Stray;
pub(crate) use reader::{Mapped, ReadVariates, Variates};
pub(crate) use sources::drawn_from;
