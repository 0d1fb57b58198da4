use std::path::PathBuf;

use miette::{IntoDiagnostic, Result};

use crate::terminal::print;

/// Make a .NET game load a mod
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Make the game's entry point call the mod first, and keep the original beside it
    Install {
        /// The game's .exe, or its .dll if the .exe is only a launcher
        game: PathBuf,
        /// The mod's .dll, which the game will load from where it is now
        #[arg(value_name = "MOD")]
        library: PathBuf,
        /// The public static method to call [default: LoadMod, or the only one that fits]
        #[arg(long, value_name = "CLASS.METHOD")]
        entry: Option<String>,
    },
    /// Take a mod out; with the last one gone, the game is as it was
    Uninstall {
        /// The game's .exe, or its .dll if the .exe is only a launcher
        game: PathBuf,
        /// The mod's .dll [default: all mods]
        #[arg(value_name = "MOD")]
        library: Option<PathBuf>,
    },
}

pub fn run(args: Args) -> Result<()> {
    let (outcome, game) = match args.command {
        Command::Install { game, library, entry } => (tombolo_dotnet::install(&game, &library, entry.as_deref()), game),
        Command::Uninstall { game, library } => (tombolo_dotnet::uninstall(&game, library.as_deref()), game),
    };
    let outcome = outcome.into_diagnostic()?;
    if outcome.was_updated {
        eprintln!("The game has been updated, which took out its mods. This version is now the original.");
    } else if !outcome.changed {
        eprintln!("There was nothing to change.");
    }
    let Some(original) = outcome.original else { return print(&format!("{} has no mods\n", game.display())) };
    let mods: String = outcome.mods.iter().map(|entry| format!("  {entry}\n")).collect();
    print(&format!("{} loads:\n{mods}Its original is {}\n", game.display(), original.display()))
}
