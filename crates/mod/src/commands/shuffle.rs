use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_assets::shuffle::{Logic, Stages};
use tombolo_assets::stage::Game;
use tombolo_assets::{Error, Seed};

use crate::terminal;

/// Shuffle the loading zones of stage files, by the player's name
#[derive(clap::Args)]
pub struct Args {
    /// The game's files, such as the `files` folder of an extracted disc
    folder: PathBuf,
    /// tp (Twilight Princess) or ww (The Wind Waker)
    #[arg(long)]
    game: Game,
    /// The player's name. Everyone who gives the same one gets the same shuffle
    #[arg(long)]
    name: Seed,
    /// The overlay folder to write, which must be new or empty
    #[arg(short, long)]
    output: PathBuf,
    /// Make sure that the game can be finished, by the start, goal and items in this JSON file
    #[arg(long, value_name = "FILE")]
    logic: Option<PathBuf>,
    /// Leave alone the zones in or to STAGE or STAGE:ROOM, or the zone STAGE:ROOM#N; may be repeated
    #[arg(long, value_name = "PLACE")]
    keep: Vec<String>,
    /// Write down where each zone leads
    #[arg(long, value_name = "FILE")]
    spoiler: Option<PathBuf>,
}

pub fn run(args: Args) -> miette::Result<()> {
    terminal::print(&shuffle(&args).into_diagnostic()?)
}

fn shuffle(args: &Args) -> Result<String, Error> {
    let logic = args.logic.as_deref().map(Logic::open).transpose()?;
    let mut stages = Stages::open(&args.folder, args.game)?;
    args.keep.iter().try_for_each(|place| stages.keep(place))?;
    let shuffled = match &logic {
        Some(logic) => stages.shuffle_with_logic(args.name, logic)?,
        None => stages.shuffle(args.name)?,
    };
    let files = shuffled.write(&args.output, args.spoiler.as_deref())?;
    let (zones, checksum) = (shuffled.zones(), shuffled.checksum());
    Ok(format!(
        "seed {}: {zones} loading zones shuffled, {files} file(s) written, checksum {checksum:08X}\n",
        args.name
    ))
}
