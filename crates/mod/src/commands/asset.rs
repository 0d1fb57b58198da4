use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use miette::IntoDiagnostic;
use tombolo_assets::Format;
use tombolo_protocol::printable;

/// Export an asset for editing, or import it again
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write an asset as JSON, with its sounds as WAV files in a folder beside it
    Export {
        /// What the file is. Stage files (tp: Twilight Princess, ww: The Wind Waker) may be in RARC and Yaz0
        #[arg(long, value_parser = format())]
        format: Format,
        /// The game's file
        file: PathBuf,
        /// The JSON to write
        #[arg(short, long)]
        output: PathBuf,
    },
    /// Turn exported JSON back into the game's file
    Import {
        /// What the JSON must have been exported as [default: what it says]
        #[arg(long, value_parser = format())]
        format: Option<Format>,
        /// The JSON
        file: PathBuf,
        /// The game's file to write
        #[arg(short, long)]
        output: PathBuf,
    },
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::names()).try_map(|name| name.parse::<Format>())
}

pub fn run(args: Args) -> miette::Result<()> {
    let notes = match args.action {
        Action::Export { format, file, output } => tombolo_assets::export_file(format, &file, &output),
        Action::Import { format, file, output } => tombolo_assets::import_file(format, &file, &output),
    };
    notes.into_diagnostic()?.iter().for_each(|note| eprintln!("{}", printable(note)));
    Ok(())
}
