use std::path::PathBuf;

use miette::{Context, IntoDiagnostic};
use tombolo_authoring::Drawing;

use super::flags::{Game, Slot};
use crate::terminal;

/// Draw a game's regions and rules, as one HTML page or an SVG.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    game: Game,
    /// The file to write. It is an SVG if its name ends in `.svg`, and a page if in `.html`.
    #[arg(long, short, value_name = "FILE", default_value = "graph.html", value_parser = picture)]
    output: PathBuf,
    /// List each location and its rule in its region's box.
    #[arg(long)]
    locations: bool,
    #[command(flatten)]
    slot: Slot,
}

pub fn run(args: Args) -> miette::Result<()> {
    let subject = args.game.open()?;
    let built = args.slot.build(&subject)?;
    let drawing = Drawing::new(subject.info().name(), &built.world).list_locations(args.locations);
    let is_svg = args.output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    let (text, path) = (if is_svg { drawing.svg() } else { drawing.html() }, args.output.display());
    std::fs::write(&args.output, text).into_diagnostic().with_context(|| format!("cannot write {path}"))?;
    terminal::print(&format!("{path}\n"))
}

fn picture(path: &str) -> Result<PathBuf, &'static str> {
    let is_known = [".svg", ".html", ".htm"].iter().any(|ending| path.to_lowercase().ends_with(ending));
    is_known.then(|| path.into()).ok_or("the name must end in `.svg` or `.html`")
}
