//! Every call into a plug-in.
//!
//! # Safety
//! No program can check foreign code. The user who names a library vouches for it, as for a program named by `--exec`:
//! that loading it is harmless, and that its functions are as `include/rngbattery.h` declares them and keep within the
//! memory that they are given. Our side of that contract is kept here. The library is never
//! unloaded; a state has the size that it asked for, is aligned and zeroed, is seeded before it fills, and is
//! in one call at a time; and `out` holds `count` words of the width that it declared.

#![allow(unsafe_code)]

use std::error::Error as _;
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use libloading::Library;

use crate::error::{Error, Result, bail, printable};
use crate::notation::amount::byte_size;
use crate::source::{Range, WordsMut};

const LARGEST_STATE: usize = 1 << 30;

#[derive(Debug)]
pub(super) struct Functions {
    /// All that one of its words can hold.
    pub word: Range,
    /// The part of that which it yields, if it says so.
    pub declared: Option<Range>,
    pub state_bytes: usize,
    /// Whether a first copy has shown no sign of being miscompiled.
    pub is_build_checked: AtomicBool,
    seed: unsafe extern "C" fn(*mut c_void, u64),
    fill: unsafe extern "C" fn(*mut c_void, *mut c_void, usize),
}

impl Functions {
    /// The path must be absolute, or the system would search its own folders.
    pub(super) fn load(path: &Path) -> Result<Self> {
        // SAFETY: the user vouches for the library, and these are the types that the header declares.
        let (bits, functions) = unsafe {
            let library = open_for_good(path)?;
            let bits = function::<unsafe extern "C" fn() -> u32>(&library, "rngbattery_bits")?();
            let functions = Self {
                word: Range::of_bits(bits.clamp(32, 64)),
                declared: declared_range(&library)?,
                state_bytes: function::<unsafe extern "C" fn() -> usize>(&library, "rngbattery_state_bytes")?(),
                seed: function(&library, "rngbattery_seed")?,
                fill: function(&library, "rngbattery_fill")?,
                is_build_checked: false.into(),
            };
            (bits, functions)
        };
        if bits != 32 && bits != 64 {
            bail!(
                "its words have {bits} bits; return a uint32_t or a uint64_t, and declare fewer values with RNGBATTERY_RANGE"
            );
        }
        if let Some(range) = functions.declared.filter(|range| range.high() > functions.word.high()) {
            bail!("its declared range {range} does not fit in its words of {bits} bits");
        }
        if functions.state_bytes > LARGEST_STATE {
            bail!("its state takes {}, and the most is 1 GiB", byte_size(functions.state_bytes as u64));
        }
        Ok(functions)
    }
}

/// A function from words to words.
#[derive(Debug, Clone, Copy)]
pub(super) struct MixFunction {
    pub word: Range,
    mix: unsafe extern "C" fn(*mut c_void, usize),
}

impl MixFunction {
    /// The path must be absolute, as for a generator.
    pub(super) fn load(path: &Path) -> Result<Self> {
        // SAFETY: the user vouches for the library, and these are the types that the header declares.
        let (bits, mix) = unsafe {
            let library = open_for_good(path)?;
            let bits = function::<unsafe extern "C" fn() -> u32>(&library, "rngbattery_mix_bits")?();
            (bits, function(&library, "rngbattery_mix")?)
        };
        if bits != 32 && bits != 64 {
            bail!("its words have {bits} bits; take and return a uint32_t or a uint64_t");
        }
        Ok(Self { word: Range::of_bits(bits), mix })
    }

    pub(super) fn mix(self, words: WordsMut) {
        let (words, count) = raw_parts(words, self.word);
        // SAFETY: the words are of the declared width, and borrowed by this call alone.
        unsafe { (self.mix)(words, count) };
    }
}

fn raw_parts(words: WordsMut, word: Range) -> (*mut c_void, usize) {
    match (words, word.is_wide()) {
        (WordsMut::U32(words), false) => (words.as_mut_ptr().cast(), words.len()),
        (WordsMut::U64(words), true) => (words.as_mut_ptr().cast(), words.len()),
        _ => unreachable!("a plug-in gets words of its own width"),
    }
}

/// The library must be one that the user vouches for.
unsafe fn open_for_good(path: &Path) -> Result<ManuallyDrop<Library>> {
    // SAFETY: passed on to the caller.
    unsafe { open(path) }.map(ManuallyDrop::new).map_err(|error| {
        let reason = error.source().map_or_else(|| error.to_string(), ToString::to_string);
        let reason = reason.trim_start_matches(&format!("{}: ", path.display()));
        Error::new(format!("cannot load it as a shared library: {}", printable(reason)))
    })
}

/// The library must be one that the user vouches for.
unsafe fn declared_range(library: &Library) -> Result<Option<Range>> {
    let (mut least, mut greatest) = (0, 0);
    // SAFETY: this is the type that the header declares, and both pointers are to live words.
    unsafe {
        let Ok(range) = function::<unsafe extern "C" fn(*mut u64, *mut u64)>(library, "rngbattery_range") else {
            return Ok(None);
        };
        range(&raw mut least, &raw mut greatest);
    }
    if least > greatest && least.cast_signed() < 0 {
        bail!("its declared range begins at {}; add a constant, so that no value is negative", least.cast_signed());
    }
    Range::new(least.into(), greatest.into()).map(Some)
}

/// Binds every symbol now, so that a missing one is an error and not a crash in mid-run.
#[cfg(unix)]
unsafe fn open(path: &Path) -> Result<Library, libloading::Error> {
    use libloading::os::unix;
    // SAFETY: passed on to the caller.
    unsafe { unix::Library::open(Some(path), unix::RTLD_NOW | unix::RTLD_LOCAL | own_symbols_first()) }
        .map(Library::from)
}

/// By default, a library's call to its own `step` or `random` goes to the C library's function of that name.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn own_symbols_first() -> std::ffi::c_int {
    // A sanitizer must come before the C library, and ends a program that asks for another order.
    // SAFETY: the name ends in a zero byte, and the address is not used.
    let sanitizer = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"__sanitizer_print_stack_trace".as_ptr()) };
    if sanitizer.is_null() { libc::RTLD_DEEPBIND } else { 0 }
}

/// macOS binds a library's own symbols when it is linked. Elsewhere the build line's `-fvisibility=hidden` does that.
#[cfg(all(unix, not(all(target_os = "linux", target_env = "gnu"))))]
fn own_symbols_first() -> std::ffi::c_int {
    0
}

#[cfg(not(unix))]
unsafe fn open(path: &Path) -> Result<Library, libloading::Error> {
    // SAFETY: passed on to the caller.
    unsafe { Library::new(path) }
}

/// `F` must be the function's type, and the result must not outlive the library.
unsafe fn function<F: Copy>(library: &Library, name: &str) -> Result<F> {
    // SAFETY: passed on to the caller.
    if let Ok(function) = unsafe { library.get::<F>(name) } {
        return Ok(*function);
    }
    let (own_macro, other_function, other_command) = match name.starts_with("rngbattery_mix") {
        true => ("RNGBATTERY_MIXER(f)", "rngbattery_fill", "it holds a generator, which 'rngbattery run --lib' tests"),
        false => (
            "RNGBATTERY_GENERATOR(State, seed, next)",
            "rngbattery_mix",
            "it holds a mixer, which 'rngbattery mixer --lib' tests",
        ),
    };
    // SAFETY: the address is not used.
    if unsafe { library.get::<*const c_void>(other_function) }.is_ok() {
        bail!("it has no function {name}; {other_command}");
    }
    bail!("it has no function {name}; include the file that 'rngbattery header' prints, and add {own_macro}")
}

#[derive(Clone, Copy)]
#[repr(C, align(64))]
struct Line([usize; WORDS_IN_LINE]);

const WORDS_IN_LINE: usize = 64 / size_of::<usize>();

/// One seeded copy of the generator.
pub(super) struct SeededGenerator {
    functions: Arc<Functions>,
    /// It never moves, so the generator may point into it.
    memory: Vec<Line>,
}

impl SeededGenerator {
    pub(super) fn seeded(functions: &Arc<Functions>, seed: u64) -> Self {
        let mut memory = vec![Line([0; WORDS_IN_LINE]); functions.state_bytes.div_ceil(size_of::<Line>()).max(1)];
        // SAFETY: the memory is as large as it asked for.
        unsafe { (functions.seed)(memory.as_mut_ptr().cast(), seed) };
        Self { functions: functions.clone(), memory }
    }

    /// Fills all of `out`, and says how many words that is.
    pub(super) fn fill(&mut self, out: WordsMut) -> usize {
        let (words, count) = raw_parts(out, self.functions.word);
        // SAFETY: the state is seeded and borrowed by this call alone, and the words are of the declared width.
        unsafe { (self.functions.fill)(self.memory.as_mut_ptr().cast(), words, count) };
        count
    }

    /// Whether some word of the state is an address within it, or just past its end.
    pub(super) fn points_into_itself(&self) -> bool {
        let memory = self.memory.as_ptr_range();
        self.memory.iter().flat_map(|line| &line.0).any(|word| (memory.start.addr()..=memory.end.addr()).contains(word))
    }
}
