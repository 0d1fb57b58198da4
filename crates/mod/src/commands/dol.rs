use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, WrapErr};
use tombolo_gekko::{Address, Changes, Disc, Dol, Error, SectionKind};

use crate::terminal::print;

/// Show or change a game's executable
///
/// GAME is a .dol file, or a disc that holds one. Addresses and bytes are hexadecimal.
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the sections, the bss and the entry point
    Info {
        /// A .dol file, or a disc that holds one
        game: PathBuf,
    },
    /// Show the bytes that are loaded at an address
    Read {
        /// A .dol file, or a disc that holds one
        game: PathBuf,
        /// Such as 80003100
        address: Address,
        /// How many bytes, in decimal
        #[arg(default_value_t = 4)]
        length: usize,
    },
    /// Overwrite bytes, such as 80003100=60000000
    Patch {
        /// A .dol file, or a disc that holds one
        game: PathBuf,
        /// An address, and the bytes to put there
        #[arg(required = true, value_name = "ADDRESS=BYTES", value_parser = overwrite)]
        overwrites: Vec<(Address, Vec<u8>)>,
        #[arg(short, long, help = super::disc::OUTPUT_HELP)]
        output: PathBuf,
    },
    /// Have a file's bytes loaded at an address that the executable does not use
    AddSection {
        /// A .dol file, or a disc that holds one
        game: PathBuf,
        /// Such as 80003100
        address: Address,
        /// The file with the bytes to load
        file: PathBuf,
        /// The bytes are data, not code
        #[arg(long)]
        data: bool,
        #[arg(short, long, help = super::disc::OUTPUT_HELP)]
        output: PathBuf,
    },
    /// Convert a linked ELF executable
    FromElf {
        /// The linked executable
        elf: PathBuf,
        /// The DOL
        #[arg(short, long)]
        output: PathBuf,
    },
}

/// Pairs of hexadecimal digits.
pub fn bytes(text: &str) -> Result<Vec<u8>, String> {
    let digits = text.strip_prefix("0x").unwrap_or(text).chars().map(|digit| digit.to_digit(16));
    let digits: Option<Vec<u32>> = digits.collect();
    let digits = digits.filter(|digits| !digits.is_empty() && digits.len() % 2 == 0);
    let digits = digits.ok_or("write each byte as two hexadecimal digits")?;
    Ok(digits.chunks(2).map(|pair| (pair[0] << 4 | pair[1]) as u8).collect())
}

/// Lines of four words, each after its address.
pub fn dump(address: Address, bytes: &[u8]) -> String {
    let word = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    let line = |(row, bytes): (usize, &[u8])| {
        let words: Vec<_> = bytes.chunks(4).map(word).collect();
        format!("{}  {}\n", address.wrapping_add(16 * row as i32), words.join(" "))
    };
    bytes.chunks(16).enumerate().map(line).collect()
}

fn overwrite(text: &str) -> Result<(Address, Vec<u8>), String> {
    let (address, new) = text.split_once('=').ok_or("write an address, `=`, and the bytes to put there")?;
    Ok((address.parse().map_err(|error: Error| error.to_string())?, bytes(new)?))
}

pub fn run(args: Args) -> miette::Result<()> {
    let read =
        |path: &Path| std::fs::read(path).into_diagnostic().wrap_err_with(|| format!("cannot read {}", path.display()));
    match args.action {
        Action::Info { game } => print(&describe(&open(&game).into_diagnostic()?.0)),
        Action::Read { game, address, length } => {
            print(&dump(address, &open(&game).and_then(|(dol, _)| dol.read(address, length)).into_diagnostic()?))
        }
        Action::Patch { game, overwrites, output } => {
            change(&game, &output, |dol| overwrites.iter().try_for_each(|(address, bytes)| dol.write(*address, bytes)))
                .into_diagnostic()
        }
        Action::AddSection { game, address, file, data, output } => {
            let (kind, bytes) = (if data { SectionKind::Data } else { SectionKind::Text }, read(&file)?);
            change(&game, &output, |dol| dol.add_section(kind, address, &bytes)).into_diagnostic()
        }
        Action::FromElf { elf, output } => {
            Dol::from_elf(&read(&elf)?).and_then(|dol| dol.save(&output, &elf)).into_diagnostic()
        }
    }
}

/// The executable, and the disc if it came from one. A DOL has no magic number, so it is known by its name.
fn open(game: &Path) -> Result<(Dol, Option<Disc>), Error> {
    if game.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("dol")) {
        return Ok((Dol::open(game)?, None));
    }
    let mut disc = Disc::open(game)?;
    Ok((disc.executable()?, Some(disc)))
}

fn change(game: &Path, output: &Path, edit: impl FnOnce(&mut Dol) -> Result<(), Error>) -> Result<(), Error> {
    let (mut dol, disc) = open(game)?;
    edit(&mut dol)?;
    let Some(mut disc) = disc else { return dol.save(output, game) };
    let mut changes = Changes::default();
    changes.set_executable(&dol);
    disc.write(&changes, output)
}

fn describe(dol: &Dol) -> String {
    let name = |kind| if kind == SectionKind::Text { "text" } else { "data" };
    let ranges = dol.sections().map(|section| (name(section.kind()), section.address()..section.end()));
    let lines = ranges.chain([("bss", dol.bss())]).map(|(name, range)| {
        format!("{name:<5} {}-{} {:>9} bytes\n", range.start, range.end, range.end.0 - range.start.0)
    });
    lines.chain([format!("entry {}\n", dol.entry())]).collect()
}
