use std::path::PathBuf;

use miette::{IntoDiagnostic, WrapErr};
use tombolo_client::{Config, Invitation};
use tombolo_live::{Bridge, Map, Notice};

use crate::terminal::print;

/// Join a game that is running in Dolphin to a multiworld
///
/// Waits for the game and for the room, and carries on when either restarts.
#[derive(clap::Args)]
pub struct Args {
    /// The file that says where the game keeps its flags, its items and its goal
    map: PathBuf,
    /// The room: HOST:PORT, a ws:// or wss:// address, or an archipelago:// link
    #[arg(value_name = "ADDRESS")]
    room: Invitation,
    /// The slot's name, unless the link has it
    #[arg(long, value_name = "SLOT")]
    name: Option<String>,
    /// The room's password, or the slot's
    #[arg(long)]
    password: Option<String>,
    /// Also trust the certificates in this PEM file
    #[arg(long, value_name = "FILE")]
    trust: Option<PathBuf>,
    /// Leave once the room has heard of the goal
    #[arg(long)]
    until_goal: bool,
    #[command(flatten)]
    dolphin: super::live::Dolphin,
}

pub fn run(args: Args) -> miette::Result<()> {
    let Some(name) = args.name.or(args.room.name) else {
        let message = "say which slot to play, with --name SLOT or a link that names it\n";
        clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
    };
    let mut config = Config::new(args.room.address, name);
    config.password = args.password.or(args.room.password);
    if let Some(file) = args.trust {
        config.trusted_certificates =
            std::fs::read(&file).into_diagnostic().wrap_err_with(|| format!("cannot read {}", file.display()))?;
    }
    let tell = |notice| match notice {
        Notice::Message(_) => _ = print(&format!("{notice}\n")),
        _ => eprintln!("{notice}"),
    };
    let mut bridge = Bridge::start(Map::open(&args.map)?, config).into_diagnostic()?;
    bridge.run(&args.dolphin.into(), args.until_goal, tell).into_diagnostic()
}
