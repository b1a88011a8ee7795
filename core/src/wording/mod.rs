//! Evidence in words. A test hands on facts, and every sentence about them is made here, in a file for each family.

mod apps;
mod classical;
mod counting;
mod diehard;
mod differential;
mod drawn;
mod everyday;
mod fips;
mod hardware;
mod nist;
mod result;
mod rules;
mod samplers;
mod shapes;
mod structure;
pub(crate) mod variates;

use core::any::Any;
use core::fmt::Debug;
use core::panic::RefUnwindSafe;

pub use classical::CountRow;
pub(crate) use result::{remarks, symptom};
pub use rules::{RuleWording, weakness_of_sum};
pub(crate) use shapes::named;

use crate::prelude::*;

/// The facts behind one finding. Each test has a type of its own for them, which a report can ask for.
pub trait Evidence: Any + Debug + Send + Sync + RefUnwindSafe {
    /// What a small tail shows, as a clause without a full stop: "bit 13 is 1 in 50.05% of values".
    fn clause(&self) -> String;

    /// How else a run could read the values, to follow the clause in brackets.
    fn advice(&self) -> Option<String> {
        None
    }

    /// What is worth telling whatever the status.
    fn note(&self) -> String {
        String::new()
    }

    /// The figures that go under `details` in the JSON.
    fn details(&self) -> Option<serde_json::Value> {
        None
    }
}
