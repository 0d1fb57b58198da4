//! Runs Archipelago's Python worlds in a child process and compiles their rules.

#[allow(dead_code, unused_imports)]
mod rules;
