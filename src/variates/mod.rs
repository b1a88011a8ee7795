//! Distributions drawn from uniforms.
