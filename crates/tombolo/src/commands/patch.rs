use std::io::Read;
use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, Result, WrapErr, bail, miette};
use tombolo_patch::{Container, Format, Note, Patch, PatchError, create_file, ensure_distinct, open_input};
use tombolo_protocol::SlotId;

use crate::terminal::print;

/// Create, apply or describe a patch
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Create(Create),
    Apply(Apply),
    /// Show a patch's format, and the file that it is for
    Info {
        /// The patch
        patch: PathBuf,
    },
}

/// Write the patch that turns one file into another
#[derive(clap::Args)]
struct Create {
    /// The original file
    old: PathBuf,
    /// The changed file
    new: PathBuf,
    /// The patch to write: .bps, .xdelta, .vcdiff, .bsdiff4, .ups, .ips or .apbp
    #[arg(long, short, value_name = "PATCH")]
    output: PathBuf,
    /// Write an Archipelago container for this game, under any extension that no other format has
    #[arg(long)]
    game: Option<String>,
    /// The number of the container's slot
    #[arg(long, value_name = "N", requires = "game", requires = "player_name")]
    player: Option<u32>,
    /// The name of the container's slot
    #[arg(long, value_name = "NAME", requires = "player")]
    player_name: Option<String>,
}

/// Write a patched copy of a file
#[derive(clap::Args)]
struct Apply {
    /// The patch, in any format and under any name
    patch: PathBuf,
    /// The original file, which is not changed
    old: PathBuf,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// Leave out the original's 512-byte copier header; a patch with checksums does so by itself
    #[arg(long)]
    strip_header: bool,
    /// The largest result to allow [default: twice the original plus 2048, or plus 256 for a container]
    #[arg(long, value_name = "MIB")]
    max_size: Option<u32>,
}

pub fn run(args: Args) -> Result<()> {
    match args.command {
        Command::Create(args) => create(&args),
        Command::Apply(args) => apply(&args),
        Command::Info { patch } => print(&open(&patch)?.info().to_string()),
    }
}

fn open(path: &Path) -> Result<Patch> {
    match Patch::open(path) {
        Err(PatchError::Io(names_the_file)) => Err(names_the_file).into_diagnostic(),
        patch => patch.into_diagnostic().wrap_err_with(|| format!("cannot read {}", path.display())),
    }
}

fn create(args: &Create) -> Result<()> {
    ensure_distinct(&args.output, &[&args.old, &args.new]).into_diagnostic()?;
    let size = match (&args.game, Format::from_path(&args.output)) {
        (None, format) => {
            format.and_then(|format| create_file(format, open_input(&args.old)?, open_input(&args.new)?, &args.output))
        }
        (Some(_), Ok(format)) if format != Format::Container => {
            bail!("--game writes an Archipelago container, but {} is named as {format}", args.output.display())
        }
        (Some(game), _) => save_container(args, game),
    };
    print(&format!("{} ({} bytes)\n", args.output.display(), size.into_diagnostic()?))
}

fn save_container(args: &Create, game: &str) -> Result<u64, PatchError> {
    let extension = |path: &Path| path.extension().map(|extension| extension.to_string_lossy().into_owned());
    let read = |path| {
        let mut bytes = Vec::new();
        open_input(path)?.read_to_end(&mut bytes)?;
        Ok::<_, PatchError>(bytes)
    };
    let own_extension = extension(&args.output).ok_or_else(|| PatchError::UnknownExtension(args.output.clone()))?;
    let mut container = Container::new(game, &own_extension);
    if let Some(extension) = extension(&args.new) {
        container = container.result_extension(&extension);
    }
    if let (Some(slot), Some(name)) = (args.player, &args.player_name) {
        container = container.player(SlotId(slot), name);
    }
    container.delta(&read(&args.old)?, &read(&args.new)?)?.save(&args.output)
}

fn apply(args: &Apply) -> Result<()> {
    let mut patch = open(&args.patch)?;
    if let Some(mebibytes) = args.max_size {
        patch = patch.with_limit(u64::from(mebibytes) << 20);
    }
    if args.strip_header {
        patch = patch.stripping_header();
    }
    let notes = patch.apply_file(&args.old, &args.output).map_err(|error| match error {
        PatchError::OverLimit { .. } => miette!(help = "if you trust the patch, raise --max-size", "{error}"),
        _ => miette!("{error}"),
    });
    for note in notes.wrap_err_with(|| format!("cannot apply {} to {}", args.patch.display(), args.old.display()))? {
        match note {
            Note::HeaderKept => tracing::warn!("{note}; if the result does not work, try --strip-header"),
            _ => tracing::info!("{note}"),
        }
    }
    print(&format!("{}\n", args.output.display()))
}
