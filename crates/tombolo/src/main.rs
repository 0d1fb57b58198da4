//! The `tombolo` command line.

mod commands;
mod host_yaml;
mod logging;
mod spelling;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

/// A multiworld randomizer and server that works with Archipelago's clients, files and games.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let cli = Cli::parse_from(spelling::with_usual_flags(&Cli::command(), std::env::args_os()));
    tracing_subscriber::fmt().with_writer(std::io::stderr).with_target(false).without_time().init();
    // Wrapping would break paths and names in the middle.
    _ = miette::set_hook(Box::new(|_| Box::new(miette::MietteHandlerOpts::new().wrap_lines(false).build())));
    match cli.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(report) => {
            eprintln!("{report:?}");
            ExitCode::FAILURE
        }
    }
}
