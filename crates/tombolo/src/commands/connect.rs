//! `tombolo connect`.

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;
use std::time::Duration;

use miette::{IntoDiagnostic, miette};
use tombolo_console::{Bot, Table};

/// Join a room: chat, see items and hints, check locations, and track what is in logic
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    joining: tombolo_client::Flags,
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
}

pub fn run(args: Args) -> miette::Result<()> {
    let mut config = args.joining.config().into_diagnostic()?;
    config.slot_data = false;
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
