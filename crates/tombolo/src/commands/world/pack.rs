use std::path::PathBuf;

use tombolo_authoring::Lint;

use super::flags::Game;
use crate::terminal;

/// Lint a data game or a Manual game, and put it into one archive for hosts.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    game: Game,
    /// The archive, or a folder for it [default: named after the game's folder].
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Pack a game that loads, whatever `lint` would find.
    #[arg(long)]
    skip_lint: bool,
}

pub fn run(args: Args) -> miette::Result<()> {
    let subject = args.game.open()?;
    if !args.skip_lint {
        let report = Lint::default().run(&subject);
        eprint!("{}", report.lines());
        if report.errors() > 0 {
            miette::bail!(help = "mend the errors, or add `--skip-lint`", "found {report}, so nothing was packed");
        }
    }
    terminal::print(&format!("{}\n", tombolo_authoring::pack(&subject, args.output.as_deref())?.display()))
}
