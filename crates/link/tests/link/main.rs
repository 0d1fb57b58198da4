//! Objects are made here with the `object` crate, so no compiler is needed. `cargo xtask hooks` runs the results.

mod config;
mod inject;
mod modules;
mod rel;
mod signatures;
mod support;
mod symbols;
