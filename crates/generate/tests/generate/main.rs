//! Player files in, multiworld out.

mod determinism;
mod failures;
mod harness;
mod links;
mod options;
mod plando;
mod spoiler;
mod tower;
