use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_gekko::{Disc, Dol};
use tombolo_link::Symbols;
use tombolo_link::module::{self, Action, Found, Game, Module, Signatures, files_for};
use tombolo_protocol::printable;

use super::inject::{explain, print_lines, with_compiler, write_file, write_game, write_map};

/// Make modules that replace a game's functions, and link them into it
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Start a module's source in a new folder
    New {
        /// The folder to make
        folder: PathBuf,
    },
    /// Compile a module
    Build {
        /// Source files, or folders of them
        #[arg(required = true)]
        sources: Vec<PathBuf>,
        /// The .mod file to write
        #[arg(short, long)]
        output: PathBuf,
        /// The C compiler [default: powerpc-eabi-gcc, or else powerpc-linux-gnu-gcc]
        #[arg(long, value_name = "PROGRAM")]
        compiler: Option<PathBuf>,
        /// Flags for the compiler
        #[arg(last = true)]
        flags: Vec<String>,
    },
    /// Show what a module is, and what it replaces and exports
    Info {
        /// The .mod file
        module: PathBuf,
    },
    /// Show where signatures match in a game
    Find {
        /// The game's disc image
        game: PathBuf,
        /// Symbol XML files, or folders of them
        #[arg(short, long, required = true, value_name = "PATH")]
        symbols: Vec<PathBuf>,
    },
    /// Link modules into a game
    Link {
        /// The game's disc image, which is not changed
        game: PathBuf,
        /// .mod files, or folders of them; the first one's replacements are called first
        #[arg(required = true)]
        modules: Vec<PathBuf>,
        /// Symbol XML files or folders of them, lists of addresses, or the game's ELF file
        #[arg(short, long, value_name = "PATH")]
        symbols: Vec<PathBuf>,
        #[arg(short, long, help = super::disc::OUTPUT_HELP)]
        output: PathBuf,
        /// Write the addresses of the modules' functions and variables to this file
        #[arg(long, value_name = "FILE")]
        map: Option<PathBuf>,
    },
}

pub fn run(args: Args) -> miette::Result<()> {
    match args.command {
        Command::New { folder } => {
            module::create(&folder).map_err(explain)?;
            eprintln!("Wrote {}; its first lines say how to build it", folder.join("main.c").display());
            Ok(())
        }
        Command::Build { sources, output, compiler, flags } => {
            let bytes = with_compiler(compiler.as_deref(), |compiler| module::build(&sources, &flags, compiler))?;
            write_file(&output, &bytes, &Vec::from_iter(&sources))
        }
        Command::Info { module } => print_lines(describe(&Module::read(&module).map_err(explain)?)),
        Command::Find { game, symbols } => {
            let mut disc = Disc::open(&game).into_diagnostic()?;
            let executable = disc.executable().into_diagnostic()?;
            let signatures = with_symbols(&disc, &executable, &symbols).map_err(explain)?.signatures;
            print_lines(signatures.names().map(|it| format!("{it} is {}", signatures.find(it, &executable))).collect())
        }
        Command::Link { game: path, modules, symbols, output, map } => {
            let mut disc = Disc::open(&path).into_diagnostic()?;
            let executable = disc.executable().into_diagnostic()?;
            let game = with_symbols(&disc, &executable, &symbols).map_err(explain)?;
            let suitable = modules_for(&game.id, &modules).map_err(explain)?;
            let linked = module::link(&game, &suitable).map_err(explain)?;
            let inputs: Vec<_> = modules.iter().chain(&symbols).chain([&path, &output]).collect();
            write_game(&mut disc, &linked.executable, &output)?;
            write_map(map.as_deref(), &linked.symbols, &inputs)?;
            print_lines(report(&suitable, &linked))
        }
    }
}

fn with_symbols<'a>(disc: &Disc, executable: &'a Dol, paths: &[PathBuf]) -> tombolo_link::Result<Game<'a>> {
    let mut game = Game::on(disc, executable);
    for path in paths {
        for file in files_for(&game.id, path, &["xml"])? {
            if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml")) {
                game.signatures.extend(Signatures::read(&file)?);
            } else {
                game.symbols.extend(Symbols::read(&file)?);
            }
        }
    }
    Ok(game)
}

fn modules_for(game_id: &str, paths: &[PathBuf]) -> tombolo_link::Result<Vec<Module>> {
    let mut modules = Vec::new();
    for path in paths {
        for file in files_for(game_id, path, &["mod"])? {
            let module = Module::read(&file)?;
            if module.suits(game_id) {
                modules.push(module);
            } else {
                let note = format!("Skipped {}: it is for the game {}", file.display(), module.metadata().game);
                eprintln!("{}", printable(&note));
            }
        }
    }
    Ok(modules)
}

fn title(module: &Module) -> String {
    let about = module.metadata();
    format!("{} {} by {} ({})", about.name, about.version, about.author, about.license)
}

fn describe(module: &Module) -> Vec<String> {
    let game = Some(module.metadata().game.as_str()).filter(|game| !game.is_empty()).unwrap_or("any");
    let actions = module.actions().map(|(action, name)| match action {
        Action::Export => format!("exports {name}"),
        Action::MustReplace => format!("must replace {name}"),
        _ => format!("replaces {name}"),
    });
    [title(module), format!("game {game}")].into_iter().chain(actions).collect()
}

fn report(modules: &[Module], linked: &module::Linked) -> Vec<String> {
    let mut lines: Vec<_> = modules.iter().map(title).collect();
    lines.extend(linked.replacements.iter().map(|it| match it.found {
        Found::At(address) => format!("{} replaces {} at {address}", it.module, it.function),
        _ => format!("{} leaves out {}, which is {}", it.module, it.function, it.found),
    }));
    let memory = &linked.memory;
    lines.push(format!("{} bytes used at {}-{}", memory.end.0 - memory.start.0, memory.start, memory.end));
    lines
}
