use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_gekko::{Changes, Disc, Dol, Error};
use tombolo_protocol::printable;

use crate::terminal::print;

/// The help of `-o`, in every command that changes a disc.
pub const OUTPUT_HELP: &str =
    "What to write, by its extension: an image (.iso), a patch (.bps, .xdelta), a Riivolution patch (.xml) or a .dol";

/// List, extract or change the files of a disc
///
/// Reads GameCube and Wii discs as ISO, RVZ, WBFS or CISO. The disc itself is never changed.
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show which game a disc holds
    Info {
        /// A GameCube or Wii disc image
        disc: PathBuf,
    },
    /// List each file's offset, size and path
    List {
        /// A GameCube or Wii disc image
        disc: PathBuf,
    },
    /// Write the disc into a folder, or one of its files into a file
    Extract {
        /// A GameCube or Wii disc image
        disc: PathBuf,
        /// The path of one file on the disc
        file: Option<String>,
        /// The file, or a folder that is missing or empty
        #[arg(short, long)]
        output: PathBuf,
    },
    /// Replace or add files, or replace the executable
    #[command(group = clap::ArgGroup::new("changes").required(true).multiple(true))]
    Change {
        /// A GameCube or Wii disc image
        disc: PathBuf,
        /// Put FILE at PATH on the disc; may be repeated
        #[arg(long, group = "changes", value_name = "PATH=FILE", value_parser = path_and_file)]
        file: Vec<(String, PathBuf)>,
        /// The new executable
        #[arg(long, group = "changes")]
        dol: Option<PathBuf>,
        #[arg(short, long, help = OUTPUT_HELP)]
        output: PathBuf,
    },
    /// Make a GameCube image from a folder with sys/ and files/, as `extract` writes
    Build {
        /// The folder with sys/ and files/
        folder: PathBuf,
        /// The image
        #[arg(short, long)]
        output: PathBuf,
    },
}

fn path_and_file(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (path, file) = text.split_once('=').ok_or("write the path on the disc, `=`, and the file to put there")?;
    Ok((path.into(), file.into()))
}

pub fn run(args: Args) -> miette::Result<()> {
    print(&carry_out(args.action).into_diagnostic()?)
}

/// Gives what is to be printed.
fn carry_out(action: Action) -> Result<String, Error> {
    match action {
        Action::Info { disc } => return Ok(describe(&Disc::open(disc)?)),
        Action::List { disc } => {
            let disc = Disc::open(disc)?;
            let lines = disc.files().map(|file| (file.offset(), file.size(), printable(file.path())));
            return Ok(lines.map(|(offset, size, path)| format!("{offset:09x} {size:>10} {path}\n")).collect());
        }
        Action::Extract { disc, file: None, output } => Disc::open(disc)?.extract(output)?,
        Action::Extract { disc, file: Some(file), output } => Disc::open(disc)?.extract_file(&file, output)?,
        Action::Change { disc, file, dol, output } => {
            let mut changes = Changes::default();
            file.iter().try_for_each(|(path, file)| changes.copy_file(path, file))?;
            if let Some(dol) = dol {
                changes.set_executable(&Dol::open(dol)?);
            }
            Disc::open(disc)?.write(&changes, output)?;
        }
        Action::Build { folder, output } => Disc::build(folder, output)?,
    }
    Ok(String::new())
}

fn describe(disc: &Disc) -> String {
    let bytes: u64 = disc.files().map(|file| u64::from(file.size())).sum();
    format!(
        "Title     {}\nId        {}\nConsole   {}\nDisc      {}\nRevision  {}\nFiles     {}, with {bytes} bytes\n",
        printable(disc.title()),
        disc.id(),
        if disc.is_wii() { "Wii" } else { "GameCube" },
        u32::from(disc.number()) + 1,
        disc.revision(),
        disc.files().count(),
    )
}
