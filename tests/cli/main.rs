//! Tests of the real binary, one file for each part of the product.

mod analyze;
mod apps;
mod classical;
mod compare;
mod diehard;
mod entropy;
#[cfg(unix)]
mod exec;
mod fips;
mod generators;
mod html;
mod input;
#[cfg(unix)]
mod junit;
mod memory_ceiling;
#[cfg(unix)]
mod merge;
#[cfg(target_os = "linux")]
mod mixer;
mod nist;
#[cfg(unix)]
mod outputs;
mod plugin;
mod ranking;
mod released;
mod run;
mod sample;
mod saved_files;
mod sets;
mod shapes;
#[cfg(unix)]
mod shell;
#[cfg(target_os = "linux")]
mod signals;
#[cfg(unix)]
mod state;
mod support;
#[cfg(target_os = "linux")]
mod terminal;
mod variates;
mod vectors;
mod view;
