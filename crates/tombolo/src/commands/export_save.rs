use std::path::PathBuf;

use miette::{IntoDiagnostic, Result, bail};
use tombolo_multiworld::write_atomically;
use tombolo_store::Origin;

use super::serve::{open_multiworld, save_files};

/// Write a room's progress as an .apsave, so that Archipelago's server can go on with the game
#[derive(clap::Args)]
pub struct Args {
    /// The .archipelago file, or the zip that holds it
    file: PathBuf,
    /// The room's save, if it was served with --savefile
    #[arg(long, value_name = "FILE")]
    savefile: Option<PathBuf>,
    /// The file to write [default: where Archipelago looks for it, beside the multiworld]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace an .apsave that is already there
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<()> {
    let files = save_files(&args.file, args.savefile.as_deref());
    let (room, origin) = files.read(open_multiworld(&args.file, "export-save")?).into_diagnostic()?;
    if origin != Origin::Store {
        bail!("there is nothing to export: {} does not exist", files.store.display());
    }
    let output = args.output.unwrap_or(files.apsave);
    if let Ok(existing) = output.canonicalize() {
        if [args.file, files.store].iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing)) {
            bail!("{} is the multiworld or its save; choose another --output", output.display());
        } else if !args.force {
            bail!("{} exists; replace it with --force, or choose another --output", output.display());
        }
    }
    write_atomically(&output, &room.to_apsave().to_bytes()).into_diagnostic()?;
    println!("{}", output.display());
    Ok(())
}
