use std::path::PathBuf;

use crate::terminal;

/// Start a small data game that generates at once.
#[derive(clap::Args)]
pub struct Args {
    /// Where to put it. No file is replaced.
    folder: PathBuf,
    /// The name that player files use [default: after the folder].
    #[arg(long)]
    name: Option<String>,
}

pub fn run(args: Args) -> miette::Result<()> {
    let paths = tombolo_authoring::new_game(&args.folder, args.name.as_deref())?;
    terminal::print(&paths.iter().map(|path| format!("{}\n", path.display())).collect::<String>())?;
    eprintln!("In that folder, `tombolo world lint` checks the game and `tombolo host Players --worlds .` plays it.");
    Ok(())
}
