use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use miette::{IntoDiagnostic, WrapErr};
use tombolo_options::TemplateStyle;

use super::worlds::Worlds;

/// Print a player file to start from, with every option of a game explained.
#[derive(clap::Args)]
pub struct Args {
    /// The game, as `tombolo games` lists it.
    game: String,
    /// Write one value for each option instead of weights.
    #[arg(long)]
    plain: bool,
    /// Start from one of the game's presets instead of its defaults.
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// Write to this new file instead of standard output.
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    worlds: Worlds,
}

pub fn run(args: Args) -> miette::Result<()> {
    let game = args.worlds.catalog()?.game(&args.game)?;
    let style = if args.plain { TemplateStyle::Plain } else { TemplateStyle::Weighted };
    let text = game.info().schema.template(style, args.preset.as_deref())?;
    let Some(path) = args.output else { return crate::terminal::print(&text) };
    // A file that is already there may hold an evening's worth of choices.
    File::create_new(&path)
        .and_then(|mut file| file.write_all(text.as_bytes()))
        .into_diagnostic()
        .wrap_err_with(|| format!("cannot write {}", path.display()))
}
