//! Tests of the real binary, one file for each part of the product.

mod analyze;
mod apps;
mod classical;
mod compare;
mod diehard;
mod generators;
mod html;
mod input;
mod nist;
mod run;
mod sample;
mod support;
mod vectors;
