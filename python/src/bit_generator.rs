//! A NumPy `BitGenerator`, through its C interface.
//!
//! # Safety
//! NumPy promises that a capsule named `BitGenerator` points to a `bitgen_t`, which is valid while its owner lives,
//! and whose functions need no GIL but only the owner's lock. The owner is kept here. The package holds its lock
//! around the call into this module, and `worker::serve` does not return before a thread that draws from it has ended.

#![allow(unsafe_code)]

use std::ffi::c_void;

use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use rngbattery::Source;

/// The start of `bitgen_t`, from `numpy/random/bitgen.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Interface {
    state: *mut c_void,
    next_uint64: unsafe extern "C" fn(*mut c_void) -> u64,
    next_uint32: unsafe extern "C" fn(*mut c_void) -> u32,
}

pub struct BitGenerator {
    interface: Interface,
    _owner: Py<PyAny>,
}

// SAFETY: the state belongs to no thread, only to whoever holds the lock.
unsafe impl Send for BitGenerator {}

impl BitGenerator {
    pub fn of(owner: &Bound<PyAny>) -> PyResult<Self> {
        let capsule = owner.getattr("capsule")?.cast_into::<PyCapsule>()?;
        let pointer = capsule.pointer_checked(Some(c"BitGenerator"))?;
        // SAFETY: the capsule has NumPy's name, and its owner is alive.
        Ok(Self { interface: unsafe { pointer.cast().read() }, _owner: owner.clone().unbind() })
    }

    pub fn into_source(mut self, is_narrow: bool) -> Source<'static> {
        if is_narrow { Source::from_fn(move || self.next_u32()) } else { Source::from_fn(move || self.next_u64()) }
    }

    fn next_u32(&mut self) -> u32 {
        // SAFETY: the owner is alive and locked.
        unsafe { (self.interface.next_uint32)(self.interface.state) }
    }

    fn next_u64(&mut self) -> u64 {
        // SAFETY: the owner is alive and locked.
        unsafe { (self.interface.next_uint64)(self.interface.state) }
    }
}
