use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_gekko::{Changes, Disc};
use tombolo_protocol::printable;

use crate::terminal::print;

/// Put the files of a folder in the place of a disc's files of the same paths
///
/// A file that the disc does not have is added. Case does not matter.
#[derive(clap::Args)]
pub struct Args {
    /// A GameCube or Wii disc image
    disc: PathBuf,
    /// Laid out like the disc. Of several, the last wins
    #[arg(required = true)]
    folders: Vec<PathBuf>,
    #[arg(short, long, help = super::disc::OUTPUT_HELP)]
    output: PathBuf,
}

pub fn run(args: Args) -> miette::Result<()> {
    let mut disc = Disc::open(&args.disc).into_diagnostic()?;
    let mut changes = Changes::default();
    args.folders.iter().try_for_each(|folder| changes.overlay(folder)).into_diagnostic()?;
    miette::ensure!(changes.files().next().is_some(), "the overlay has no files");
    disc.write(&changes, &args.output).into_diagnostic()?;

    let verb = |path| if disc.file(path).is_some() { "replaced" } else { "added" };
    print(&changes.files().map(|path| format!("{:<8} {}\n", verb(path), printable(path))).collect::<String>())
}
