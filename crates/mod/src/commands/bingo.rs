use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_assets::Seed;
use tombolo_assets::bingo::Goals;

use crate::terminal;

/// Make a bingo card, by the player's name
#[derive(clap::Args)]
pub struct Args {
    /// A text file with one goal on each line
    goals: PathBuf,
    /// The player's name. Everyone who gives the same one gets the same card
    #[arg(long)]
    name: Seed,
    /// How many squares a row has
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..))]
    size: u8,
    /// Print the squares as JSON, row by row
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> miette::Result<()> {
    let card = Goals::open(&args.goals).and_then(|goals| goals.card(args.name, args.size)).into_diagnostic()?;
    terminal::print(&if args.json { card.to_json() } else { card.to_grid() })
}
