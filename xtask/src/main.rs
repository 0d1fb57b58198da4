//! Project tasks that need outside programs: `cargo xtask TASK`.

mod c_example;
mod compat;
mod interop;
mod programs;
mod python;

use std::process::ExitCode;

/// A task's name, what it does, and its code.
type Task = (&'static str, &'static str, fn() -> anyhow::Result<()>);

const TASKS: &[Task] = &[
    ("interop", "install other people's clients, and have them play our multiworlds; then `python`", interop::run),
    ("python", "test Python worlds on a stand-in for Archipelago", python::run),
    ("compat", "generate every game of a real Archipelago: --archipelago DIR [--python EXE]", compat::run),
];

fn main() -> ExitCode {
    let asked = std::env::args().nth(1);
    let Some((name, _, run)) = TASKS.iter().find(|(name, ..)| asked.as_deref() == Some(name)) else {
        eprintln!("Usage: cargo xtask TASK\n");
        TASKS.iter().for_each(|(name, about, _)| eprintln!("  {name:<10} {about}"));
        return ExitCode::from(2);
    };
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{name} failed: {error:#}");
            ExitCode::FAILURE
        }
    }
}
