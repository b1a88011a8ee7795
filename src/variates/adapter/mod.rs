//! The adapter for variates: it maps them to uniforms through their distribution function.

mod cells;
mod curve;
mod dependence;
mod gaps;
mod grid;
mod lattice;
mod mapping;
mod model;
mod reader;
mod sources;

pub(super) use cells::Cells;
pub(super) use grid::Grid;
pub(crate) use model::Model;
pub(super) use reader::Stray;
pub(crate) use reader::{Mapped, ReadVariates, Variates};
pub(crate) use sources::drawn_from;
