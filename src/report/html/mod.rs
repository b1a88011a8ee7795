//! Self-contained pages and SVG plots.

mod axis;
mod chance;
mod chart;
mod cube;
mod layer;
mod markup;
mod page;
mod planes;
mod run;
mod stream;
mod variates;

pub(crate) use axis::Axis;
pub(super) use chance::Chance;
pub(crate) use chart::Chart;
pub(crate) use layer::Layer;
pub(crate) use page::{Figure, Page, Row, Tone};
pub(crate) use run::{run_page, run_plots};

/// How many of a run's first values the plots draw on.
pub(crate) const SAMPLE_VALUES: u64 = 1 << 18;
