use std::io::Write;
use std::path::{Path, PathBuf};

use miette::{IntoDiagnostic, WrapErr};
use tombolo_gekko::{Changes, Disc, Dol};
use tombolo_link::inject::{Config, Injected, inject};
use tombolo_link::{Compiler, Symbols};
use tombolo_protocol::printable;

use crate::terminal::print;

/// Compile C code and hook it into a game
#[derive(clap::Args)]
pub struct Args {
    /// The game's disc image, which is not changed
    game: PathBuf,
    /// An INI file in wiimake's format
    config: PathBuf,
    #[arg(short, long, help = format!("{} [default: GAME.modded.iso, or .xml for Wii]", super::disc::OUTPUT_HELP))]
    output: Option<PathBuf>,
    /// Write the addresses of the new functions and variables to this file
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// The C compiler [default: powerpc-eabi-gcc, or else powerpc-linux-gnu-gcc]
    #[arg(long, value_name = "PROGRAM")]
    compiler: Option<PathBuf>,
}

pub fn run(args: Args) -> miette::Result<()> {
    let config = Config::read(&args.config).map_err(explain)?;
    let mut disc = Disc::open(&args.game).into_diagnostic()?;
    let game = disc.executable().into_diagnostic()?;
    let injected = with_compiler(args.compiler.as_deref(), |compiler| inject(&game, &config, compiler))?;
    // Riivolution is the way to change a Wii disc.
    let extension = if disc.is_wii() { "modded.xml" } else { "modded.iso" };
    let output = args.output.unwrap_or_else(|| args.game.with_extension(extension));
    write_game(&mut disc, &injected.executable, &output)?;
    write_map(args.map.as_deref(), &injected.symbols, &[&args.game, &args.config, &output])?;
    print_lines(report(&injected))
}

fn report(injected: &Injected) -> Vec<String> {
    let (mut lines, mut all_used, mut all) = (Vec::new(), 0, 0);
    for (region, used) in &injected.regions {
        let size = region.end.0 - region.start.0;
        lines.push(format!("region {}-{}  {used:>6} of {size:>6} bytes", region.start, region.end));
        (all_used, all) = (all_used + used, all + size);
    }
    for hook in &injected.hooks {
        let mut line = format!("hook   {}  {}", hook.site, hook.functions.join(", "));
        if hook.instruction != hook.original {
            line += &format!(", then {:08x} in place of the game's {:08x}", hook.instruction, hook.original);
        }
        lines.push(line);
    }
    let (free, dropped) = (all - all_used, injected.dropped);
    lines.push(format!("{all_used} of {all} bytes used, {free} free; {dropped} bytes of unused code and data dropped"));
    lines
}

/// Runs `job`, and shows the compiler's warnings whether or not it succeeds.
pub(super) fn with_compiler<T>(
    program: Option<&Path>,
    job: impl FnOnce(&mut Compiler) -> tombolo_link::Result<T>,
) -> miette::Result<T> {
    let mut compiler = Compiler::new(program).map_err(explain)?;
    let result = job(&mut compiler);
    compiler.messages().lines().for_each(|line| eprintln!("{}", tidy(line)));
    result.map_err(explain)
}

pub(super) fn write_game(disc: &mut Disc, executable: &Dol, output: &Path) -> miette::Result<()> {
    let mut changes = Changes::default();
    changes.set_executable(executable);
    disc.write(&changes, output).into_diagnostic()?;
    eprintln!("Wrote {}", output.display());
    Ok(())
}

pub(super) fn write_map(path: Option<&Path>, symbols: &Symbols, inputs: &[&PathBuf]) -> miette::Result<()> {
    path.map_or(Ok(()), |path| write_file(path, symbols.to_string().as_bytes(), inputs))
}

pub(super) fn write_file(path: &Path, bytes: &[u8], inputs: &[&PathBuf]) -> miette::Result<()> {
    tombolo_patch::ensure_distinct(path, &inputs.iter().map(|it| it.as_path()).collect::<Vec<_>>())
        .into_diagnostic()?;
    let write = || {
        let mut draft = tombolo_files::draft_for(path)?;
        draft.write_all(bytes)?;
        draft.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().into_diagnostic().wrap_err_with(|| format!("cannot write {}", path.display()))
}

/// Names in these lines come from other people's files.
pub(super) fn print_lines(lines: Vec<String>) -> miette::Result<()> {
    print(&lines.iter().map(|line| printable(line) + "\n").collect::<String>())
}

pub(super) fn explain(error: tombolo_link::Error) -> miette::Report {
    miette::miette!("{}", error.to_string().lines().map(tidy).collect::<Vec<_>>().join("\n"))
}

fn tidy(line: &str) -> String {
    printable(&line.replace('\t', " "))
}
