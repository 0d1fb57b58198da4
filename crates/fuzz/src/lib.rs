//! Generates with random options to find what a game gets wrong.
//!
//! A [`Campaign`] draws player files and hands them to worker processes, so that a crash or a hang ends one run only.
//! A worker is any program that calls [`work`]; usually it is the same program, started again:
//!
//! ```
//! use std::process::Command;
//! use tombolo_fuzz::{Campaign, Hook, Plan, hooks::Determinism, work};
//! use tombolo_games::Catalog;
//!
//! let (catalog, hooks): (_, [&dyn Hook; 1]) = (Catalog::bundled(), [&Determinism]);
//! if std::env::var_os("WORKER").is_some() {
//!     return Ok(work(&catalog, &hooks)?);
//! }
//! let program = std::env::current_exe()?;
//! let worker = || {
//!     let mut command = Command::new(&program);
//!     command.env("WORKER", "1");
//!     command
//! };
//!
//! let mut plan = Plan::new(5, 1);
//! plan.games = vec!["ChecksFinder".into()];
//! # let folder = tempfile::tempdir()?;
//! # plan.output = folder.path().into();
//! let report = Campaign::new(plan, &catalog)?.run(&worker, &hooks, &())?;
//! assert_eq!(report.stats.success, 5);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod campaign;
mod case;
mod draw;
mod error;
mod fault;
mod folder;
pub mod hooks;
mod plan;
mod report;
mod shrink;
mod worker;

pub use campaign::{Campaign, Observer};
pub use error::FuzzError;
pub use fault::{Fault, FaultKind, Outcome};
pub use hooks::Hook;
pub use plan::{Plan, Vary};
pub use report::{Example, Group, Measure, Report, Shrinking, Stats};
pub use worker::work;
