//! The `tombolo-mod` command line.

mod commands;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

/// Modding tools for GameCube, Wii and .NET games.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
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
