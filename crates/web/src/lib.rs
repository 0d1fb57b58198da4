//! The web host's pages and API.

mod room;
mod shell;
