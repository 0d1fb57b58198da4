//! Drives a room directly, as a server would.

mod bad_input;
mod batching;
mod checks;
mod commands;
mod hints;
mod login;
mod saves;
mod storage;
mod table;
