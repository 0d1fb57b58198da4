mod rooms;

use std::path::PathBuf;

use miette::{IntoDiagnostic, Result, bail};
use rooms::{Room, Rooms};
use tombolo_web::RoomPages;

use super::{generate, serve};

/// Generate a multiworld from a folder of player files and host it; run again, it resumes the same room
#[derive(clap::Args)]
pub struct Args {
    /// The folder of player files
    #[arg(value_name = "PLAYERS_DIR")]
    players: PathBuf,
    /// Generate a new multiworld even if these players have a room; the old one's files stay
    #[arg(long)]
    new: bool,
    #[command(flatten)]
    generating: generate::Flags,
    #[command(flatten)]
    serving: serve::Flags,
}

pub fn run(args: Args) -> Result<()> {
    if args.players.is_file() {
        bail!(
            help = format!("to host a finished multiworld: tombolo serve {}", serve::as_typed(&args.players)),
            "{} is a file, and host takes a folder of player files",
            args.players.display()
        );
    }
    let mut config = generate::Config::load(args.generating, args.serving.host_yaml.as_deref())?;
    config.players = args.players;
    let mut rooms = Rooms::load(&config.output)?;
    let wanted = Room::describe(&config.players, config.flags.seed)?;
    let file = match rooms.latest_like(&wanted).filter(|_| !args.new) {
        Some(room) => {
            if room.digest != wanted.digest {
                tracing::warn!("The player files have changed since this room was made; --new makes one from them");
            }
            config.output.join(&room.file)
        }
        None => {
            let file = generate::write_zip(&config)?.swap_remove(0);
            rooms.add(wanted, &file)?;
            file
        }
    };
    tracing::info!("The players' files are in {}", file.display());
    serve::serve_with_pages(&file, args.serving, |room, base_url| {
        let pages = RoomPages::open(&file, room, base_url).into_diagnostic()?;
        let links = format!(
            "Play and track in a browser:  {}\nThe same with the console, for you alone:  {}",
            pages.room_link(),
            pages.owner_link()
        );
        Ok((pages.into_pages(), links))
    })
}
