//! Runs Archipelago's Python worlds in a child process and compiles their rules.
