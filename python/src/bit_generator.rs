//! A NumPy `BitGenerator`, through its C interface.
//!
//! # Safety
//! NumPy promises that a capsule named `BitGenerator` points to a `bitgen_t`, which is valid while its owner lives, and
//! whose functions need no GIL but only the owner's lock. The package holds that lock around the call into this module.
//! A [`Loan`] keeps the owner alive and ends within that call, and no word is drawn once it has ended.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::io::{self, BufReader, Read};
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyCapsule;

/// The start of `bitgen_t`, from `numpy/random/bitgen.h`.
#[derive(Clone, Copy)]
#[repr(C)]
struct Interface {
    state: *mut c_void,
    next_uint64: unsafe extern "C" fn(*mut c_void) -> u64,
    next_uint32: unsafe extern "C" fn(*mut c_void) -> u32,
}

// SAFETY: the state belongs to no thread, only to whoever holds the lock.
unsafe impl Send for Interface {}

/// `None` once the loan has ended.
type Lent = Arc<Mutex<Option<Interface>>>;

/// It ends when it is dropped, even if the thread that reads the words has not.
pub struct Loan {
    lent: Lent,
    _owner: Py<PyAny>,
}

impl Loan {
    pub fn of(owner: &Bound<PyAny>) -> PyResult<Self> {
        let capsule = owner.getattr("capsule")?.cast_into::<PyCapsule>()?;
        let pointer = capsule.pointer_checked(Some(c"BitGenerator"))?;
        // SAFETY: the capsule has NumPy's name, and its owner is alive.
        let interface = unsafe { pointer.cast::<Interface>().read() };
        Ok(Self { lent: Arc::new(Mutex::new(Some(interface))), _owner: owner.clone().unbind() })
    }

    /// Little-endian words of 64 bits, or else of 32.
    pub fn words(&self, is_narrow: bool) -> impl Read + Send + use<> {
        // Only a read of less than a word goes through the buffer.
        BufReader::with_capacity(size_of::<u64>(), Words { lent: self.lent.clone(), is_narrow })
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        *self.lent.lock().unwrap_or_else(PoisonError::into_inner) = None;
    }
}

struct Words {
    lent: Lent,
    is_narrow: bool,
}

impl Read for Words {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let lent = self.lent.lock().unwrap_or_else(PoisonError::into_inner);
        let Interface { state, next_uint64, next_uint32 } = lent.ok_or(io::ErrorKind::BrokenPipe)?;
        // SAFETY: the loan cannot end while `lent` is held, so the owner is alive and locked.
        Ok(if self.is_narrow {
            fill(out, || unsafe { next_uint32(state) }.to_le_bytes())
        } else {
            fill(out, || unsafe { next_uint64(state) }.to_le_bytes())
        })
    }
}

fn fill<const BYTES: usize>(out: &mut [u8], next: impl FnMut() -> [u8; BYTES]) -> usize {
    let (words, _) = out.as_chunks_mut::<BYTES>();
    words.fill_with(next);
    words.len() * BYTES
}
