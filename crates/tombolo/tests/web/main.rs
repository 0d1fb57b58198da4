//! `tombolo web`, as browsers and bots use it.

mod api;
mod forms;
mod games;
mod harness;
mod limits;
mod lobbies;
mod operating;
mod safety;
mod saves;
mod seeds;
