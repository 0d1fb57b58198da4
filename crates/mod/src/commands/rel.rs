use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_gekko::Address;
use tombolo_link::rel::{self, ModuleId, Options, Rel, Section};
use tombolo_link::{Object, Symbols};

use super::inject::{explain, print_lines, write_file, write_map};

/// Describe, link or build a REL module
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// List a module's sections and imports
    Info {
        /// The .rel file
        rel: PathBuf,
        /// List every relocation too
        #[arg(long)]
        relocations: bool,
    },
    /// Write the bytes of one section, before relocation
    Extract {
        /// The .rel file
        rel: PathBuf,
        /// The section's number
        section: u8,
        /// The file to write
        #[arg(short, long)]
        output: PathBuf,
    },
    /// Write a module as it is in memory once the game has loaded it
    Link {
        /// The .rel file
        rel: PathBuf,
        /// Where the file is loaded
        #[arg(long)]
        address: Address,
        /// Where its zeroed variables are [default: behind the file]
        #[arg(long, value_name = "ADDRESS")]
        bss: Option<Address>,
        /// Another loaded module that this one imports from
        #[arg(long, value_name = "FILE@ADDRESS[,BSS]", value_parser = parse_other)]
        with: Vec<Other>,
        /// The file to write
        #[arg(short, long)]
        output: PathBuf,
    },
    /// Make a module from ELF objects
    Build {
        /// Objects, and .a archives whose members are taken as needed
        #[arg(required = true)]
        objects: Vec<PathBuf>,
        /// The module's number, which no other module of the game may have
        #[arg(long)]
        id: u32,
        /// The version of the format
        #[arg(long, value_name = "1..3", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..=3))]
        rel_version: u32,
        /// The game's ELF file, or a list of the symbols of the game or of other modules
        #[arg(short, long, value_name = "FILE")]
        symbols: Vec<PathBuf>,
        /// The file to write
        #[arg(short, long)]
        output: PathBuf,
        /// Write this module's symbols to this file, for building others against it
        #[arg(long, value_name = "FILE")]
        map: Option<PathBuf>,
    },
}

#[derive(Clone)]
struct Other {
    file: PathBuf,
    address: Address,
    bss: Option<Address>,
}

fn parse_other(text: &str) -> miette::Result<Other> {
    let (file, place) = text.rsplit_once('@').ok_or_else(|| miette::miette!("write FILE@ADDRESS"))?;
    let (address, bss) = place.split_once(',').map_or((place, None), |(address, bss)| (address, Some(bss)));
    let bss = bss.map(str::parse).transpose().into_diagnostic()?;
    Ok(Other { file: file.into(), address: address.parse().into_diagnostic()?, bss })
}

pub fn run(args: Args) -> miette::Result<()> {
    match args.command {
        Command::Info { rel, relocations } => print_lines(describe(&Rel::read(&rel).map_err(explain)?, relocations)),
        Command::Extract { rel, section, output } => {
            match Rel::read(&rel).map_err(explain)?.sections().get(usize::from(section)) {
                Some(Section::Stored { bytes, .. }) => write_file(&output, bytes, &[&rel]),
                _ => miette::bail!("{} has no bytes for a section {section}", rel.display()),
            }
        }
        Command::Link { rel, address, bss, with, output } => {
            let all: Vec<_> = std::iter::once(Other { file: rel, address, bss }).chain(with).collect();
            let loaded = link(&all).map_err(explain)?;
            for module in loaded.missing {
                eprintln!("Module {module} was not given with --with, so the references to it are not linked");
            }
            write_file(&output, &loaded.image, &all.iter().map(|it| &it.file).collect::<Vec<_>>())
        }
        Command::Build { objects, id, rel_version, symbols, output, map } => {
            let mut options = Options::new(ModuleId(id));
            options.version = rel_version;
            for file in &symbols {
                options.symbols.extend(Symbols::read(file).map_err(explain)?);
            }
            let mut taken = Vec::new();
            for file in &objects {
                let is_archive = file.extension().is_some_and(|extension| extension == "a");
                let list = if is_archive { &mut options.libraries } else { &mut taken };
                list.extend(Object::read_all(file).map_err(explain)?);
            }
            let (rel, own) = rel::build(taken, &options).map_err(explain)?;
            let inputs: Vec<_> = objects.iter().chain(&symbols).collect();
            write_file(&output, &rel.to_bytes(), &inputs)?;
            write_map(map.as_deref(), &own, &[inputs, vec![&output]].concat())
        }
    }
}

/// Links the first with the others.
fn link(all: &[Other]) -> tombolo_link::Result<rel::Loaded> {
    let rels = all.iter().map(|it| Rel::read(&it.file)).collect::<Result<Vec<_>, _>>()?;
    let placed = rels.iter().zip(all).map(|(rel, it)| rel.at(it.address, it.bss)).collect::<Result<Vec<_>, _>>()?;
    placed[0].link(&placed[1..])
}

fn describe(rel: &Rel, with_relocations: bool) -> Vec<String> {
    let mut lines = vec![format!("module {}, version {}", rel.id(), rel.version())];
    lines.extend(rel.sections().iter().enumerate().filter_map(|(index, section)| match section {
        Section::Empty => None,
        Section::Zeroed { size } => Some(format!("section {index:<2} bss  {size:>7} bytes")),
        Section::Stored { offset, executable, bytes } => {
            let kind = if *executable { "code" } else { "data" };
            Some(format!("section {index:<2} {kind} {:>7} bytes at {offset:#x}", bytes.len()))
        }
    }));
    lines.extend(rel.functions().map(|(name, section, offset)| format!("{name} at {section}:{offset:#x}")));
    for import in rel.imports() {
        let is_game = import.module() == ModuleId::GAME;
        let from = if is_game { "the game".into() } else { format!("module {}", import.module()) };
        lines.push(format!("{} references to {from}", import.relocations().count()));
        lines.extend(import.relocations().filter(|_| with_relocations).map(|it| {
            let target =
                if is_game { format!("{:08x}", it.target) } else { format!("{}:{:#x}", it.target_section, it.target) };
            format!("  {}:{:#06x}  type {:<2}  {target}", it.section, it.offset, it.kind)
        }));
    }
    lines
}
