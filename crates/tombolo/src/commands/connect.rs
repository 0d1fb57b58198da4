//! `tombolo connect`.

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;
use std::time::Duration;

use miette::{IntoDiagnostic, WrapErr, miette};
use tombolo_client::{Config, Invitation};
use tombolo_console::{Bot, Table};

/// Join a room: chat, see items and hints, check locations, and track what is in logic
#[derive(clap::Args)]
pub struct Args {
    /// The room: HOST:PORT, a ws:// or wss:// address, or an archipelago:// link
    #[arg(value_name = "ADDRESS")]
    room: Invitation,
    /// The slot's name, unless the link has it
    #[arg(long, value_name = "SLOT")]
    name: Option<String>,
    /// The room's password, or the slot's
    #[arg(long)]
    password: Option<String>,
    /// The slot's logic file (.tlogic), or the multiworld's zip that holds it
    #[arg(long, value_name = "FILE")]
    logic: Option<PathBuf>,
    /// Read and print plain lines, and leave at the end of input; the default without a terminal
    #[arg(long, alias = "nogui")]
    plain: bool,
    /// Play the slot by its logic, to the end
    #[arg(long, requires = "logic")]
    bot: bool,
    /// The bot's time between checks, such as 30s
    #[arg(long, requires = "bot", value_name = "TIME", value_parser = humantime::parse_duration)]
    pace: Option<Duration>,
    /// Also trust the certificates in this PEM file
    #[arg(long, value_name = "FILE")]
    trust: Option<PathBuf>,
}

pub fn run(args: Args) -> miette::Result<()> {
    let Some(name) = args.name.or(args.room.name) else {
        let message = "say which slot to play, with --name SLOT or a link that names it\n";
        clap::Error::raw(clap::error::ErrorKind::MissingRequiredArgument, message).exit()
    };
    let mut config = Config::new(args.room.address, name);
    (config.password, config.slot_data) = (args.password.or(args.room.password), false);
    if let Some(file) = args.trust {
        config.trusted_certificates =
            std::fs::read(&file).into_diagnostic().wrap_err_with(|| format!("cannot read {}", file.display()))?;
    }
    let played = Table::join(config, args.logic.as_deref()).and_then(|mut table| {
        if args.bot {
            let mut bot = Bot::default();
            bot.pace = args.pace.unwrap_or_default();
            bot.play(&mut table, stdout(), |_| {})
        } else if args.plain || !stdin().is_terminal() || !stdout().is_terminal() {
            tombolo_console::plain(table, stdin(), stdout())
        } else {
            tombolo_console::screen(table)
        }
    });
    played.map_err(|error| miette!("{error}"))
}
