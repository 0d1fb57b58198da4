//! A room's pages on a loopback port, with players on the same port.

mod access;
mod api;
mod events;
mod files;
mod host;
mod hosted;
mod seed;
mod trackers;
