//! Counting and buffering that several tests share.

mod batched;
mod big_table;
pub mod bit_counts;
pub mod bit_pairs;
mod bit_plane;
pub(crate) mod cell_counts;
mod fourier;
mod frames;
pub mod harmonics;
mod head;
mod linear_complexity;
mod narrow;
mod near_index;
mod overlap;
pub(crate) mod picked;
pub mod rank;
pub mod sort;
mod transpose;

pub use batched::batched;
pub use big_table::BigTable;
pub(crate) use bit_plane::bit_plane;
pub use fourier::{Transform, precise_plan};
pub(crate) use frames::Frames;
pub(crate) use head::Head;
pub use linear_complexity::{linear_complexity, packed, taps};
pub use narrow::Narrow;
pub(crate) use near_index::NearIndex;
pub(crate) use overlap::Overlap;
pub(crate) use picked::indices_where;
pub use transpose::transpose_bits;

/// Boxes a test that is generic over its word, as `u64` if `wide` and otherwise as `u32`.
macro_rules! boxed_for_width {
    ($wide:expr, $test:ident::new($($arg:expr),* $(,)?)) => {{
        let check: alloc::boxed::Box<dyn $crate::checks::Check> =
            if $wide { alloc::boxed::Box::new($test::<u64>::new($($arg),*)) } else { alloc::boxed::Box::new($test::<u32>::new($($arg),*)) };
        check
    }};
}
pub(crate) use boxed_for_width;
