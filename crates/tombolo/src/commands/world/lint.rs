use tombolo_authoring::{Lint, Report};

use super::flags::Game;
use crate::terminal;

/// Find a game's mistakes, under many sets of options.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    game: Game,
    /// How many combinations of options to try, besides the defaults, the presets and each value alone [default:
    /// 200, or 0 for a Python world].
    #[arg(long, value_name = "N")]
    samples: Option<u16>,
    /// Fail on warnings too.
    #[arg(long)]
    strict: bool,
    /// Print the findings as JSON.
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> miette::Result<()> {
    let mut lint = Lint::default();
    lint.samples = args.samples.map(usize::from);
    let report = args.game.try_open()?.map_or_else(Report::from, |subject| lint.run(&subject));
    terminal::print(&if args.json { format!("{:#}\n", report.to_json()) } else { report.lines() })?;
    if report.errors() > 0 || (args.strict && !report.findings.is_empty()) {
        miette::bail!("found {report}");
    }
    eprintln!("Found {report}.");
    Ok(())
}
