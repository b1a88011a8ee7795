//! Adapters: readers that turn other random things, such as variates or shuffles, into uniform values.
//!
//! An adapter names a few registered tests, which the engine adds to the battery. Each block carries the items that
//! its values came from, and those tests read them with [`Block::items`](super::Block::items). Block bounds depend
//! only on position, so their results depend neither on threads nor on read sizes, and checkpoints apply as usual.

use alloc::sync::Arc;
use core::any::Any;

use crate::prelude::*;

/// Of a type that an adapter shares with its own tests. It may also carry what they must know of the whole input.
pub(crate) type Items = Arc<dyn Any + Send + Sync>;

/// Specs of registered tests, in the order in which their findings should be told.
#[derive(Debug, Clone, Default)]
pub struct OwnTests {
    /// Run even where the user has picked single tests, since the values mean nothing if one of these fails.
    pub essential: &'static [&'static str],
    pub usual: Vec<&'static str>,
}

/// What the verdict must say of an adapter's input.
#[derive(Debug, Clone, Default)]
pub struct ShapeInfo {
    /// What is not tested, and why.
    pub remarks: Vec<String>,
    /// Whom a failure of its own tests hurts, as a clause.
    pub harm: Option<&'static str>,
    /// Such things are often secrets, so any rule behind them is serious.
    pub are_secrets: bool,
    /// What a pass does not show.
    pub caveat: Option<String>,
    /// How the values were made, for a flaw that only the battery sees in them.
    pub derivation: Option<String>,
    /// The input only counts this many values, so the battery has none to test.
    pub tallied: Option<u64>,
    /// The distribution was fitted to the very values that are tested.
    pub is_fitted: bool,
    /// The size of the sample that stands for the distribution, if there is no formula.
    pub compared_with: Option<u64>,
}

pub trait Adapter {
    fn own_tests(&self) -> OwnTests;

    /// The items whose first value has been read since the last call.
    fn take_items(&mut self) -> Items;

    fn info(&self) -> ShapeInfo {
        ShapeInfo::default()
    }
}
