use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_live::{Bridge, Map, Notice};

use crate::terminal::print;

/// Join a game that is running in Dolphin to a multiworld
///
/// Waits for the game and for the room, and carries on when either restarts.
#[derive(clap::Args)]
pub struct Args {
    /// The file that says where the game keeps its flags, its items and its goal
    map: PathBuf,
    #[command(flatten)]
    joining: tombolo_client::Flags,
    /// Leave once the room has heard of the goal
    #[arg(long)]
    until_goal: bool,
    #[command(flatten)]
    dolphin: super::live::Dolphin,
}

pub fn run(args: Args) -> miette::Result<()> {
    let config = args.joining.config().into_diagnostic()?;
    let tell = |notice| match notice {
        Notice::Message(_) => _ = print(&format!("{notice}\n")),
        _ => eprintln!("{notice}"),
    };
    let mut bridge = Bridge::start(Map::open(&args.map)?, config).into_diagnostic()?;
    bridge.run(&args.dolphin.into(), args.until_goal, tell).into_diagnostic()
}
