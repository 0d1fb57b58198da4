//! Times whole runs of `tombolo generate`, and of Archipelago's generator beside it.
//!
//!     cargo bench --bench generate
//!     cargo bench --bench generate -- --players DIR --worlds DIR --peer ARCHIPELAGO_DIR --python EXE

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::Parser;
use wait4::Wait4;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Args {
    /// Folders of player files; the first is the base of the ratios [default: 100 and 1,000 slots of bundled games]
    #[arg(long)]
    players: Vec<PathBuf>,
    /// The spoiler levels to time
    #[arg(long, default_values_t = [1, 3])]
    spoiler: Vec<u8>,
    /// How many seeds to run; the figures are medians
    #[arg(long, default_value_t = 9)]
    runs: u32,
    /// An Archipelago folder that has the same games, to be timed on the first folder and spoiler level
    #[arg(long)]
    peer: Option<PathBuf>,
    /// How many seeds Archipelago runs
    #[arg(long, default_value_t = 1)]
    peer_runs: u32,
    /// The Python that runs Archipelago
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Passed on to `tombolo generate`
    #[arg(long)]
    worlds: Vec<PathBuf>,
    /// Set by `cargo bench`
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    cpu_seconds: f64,
    megabytes: f64,
}

fn main() -> Result<()> {
    let mut args = Args::parse();
    let scratch = tempfile::tempdir()?;
    if args.players.is_empty() {
        args.players =
            [100, 1000].iter().map(|&slots| bundled_players(scratch.path(), slots)).collect::<Result<_>>()?;
    }
    println!(
        "| Generator | Players | Spoiler | Time, s | CPU, s | Memory, MB | Time ratio | Memory ratio |\n|{}",
        "---|".repeat(8)
    );
    let mut base = None;
    let mut report =
        |name: &str, players: &Path, spoiler: u8, runs: u32, program: &dyn Fn() -> Command| -> Result<()> {
            let run = |seed: u32| {
                let mut command = program();
                command.arg("--player_files_path").arg(players.canonicalize()?).arg("--outputpath").arg(scratch.path());
                measure(command.args(["--seed", &seed.to_string(), "--spoiler", &spoiler.to_string()]))
            };
            let Cost { seconds, cpu_seconds, megabytes } = median((1..=runs).map(run).collect::<Result<_>>()?);
            let (base_seconds, base_megabytes) = *base.get_or_insert((seconds, megabytes));
            let players = players.file_name().unwrap_or_default().display();
            let ratios = format!("{:.1} | {:.1}", seconds / base_seconds, megabytes / base_megabytes);
            println!(
                "| {name} | {players} | {spoiler} | {seconds:.3} | {cpu_seconds:.3} | {megabytes:.0} | {ratios} |"
            );
            Ok(())
        };
    for players in &args.players {
        for &spoiler in &args.spoiler {
            report("Tombolo", players, spoiler, args.runs, &|| {
                let mut command = Command::new(env!("CARGO_BIN_EXE_tombolo"));
                command
                    .arg("generate")
                    .args(args.worlds.iter().flat_map(|worlds| ["--worlds".as_ref(), worlds.as_os_str()]));
                command
            })?;
        }
    }
    // Archipelago's playthrough of 100 slots takes many minutes, so it is timed only when asked for first.
    if let (Some(peer), Some(&spoiler)) = (&args.peer, args.spoiler.first()) {
        report("Archipelago", &args.players[0], spoiler, args.peer_runs, &|| {
            let mut command = Command::new(&args.python);
            command.args(["-O", "Generate.py"]).current_dir(peer).env("SKIP_REQUIREMENTS_UPDATE", "1");
            command
        })?;
    }
    Ok(())
}

/// The example players, over and over.
fn bundled_players(scratch: &Path, slots: usize) -> Result<PathBuf> {
    let examples = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples/players"))?;
    let mut files = examples.map(|entry| Ok(std::fs::read_to_string(entry?.path())?)).collect::<Result<Vec<_>>>()?;
    files.sort();
    let folder = scratch.join(format!("examples{slots}"));
    std::fs::create_dir(&folder)?;
    for (slot, text) in files.iter().cycle().take(slots).enumerate() {
        let lines = text.lines().filter(|line| !line.starts_with("name:"));
        std::fs::write(folder.join(format!("P{slot}.yaml")), lines.collect::<Vec<_>>().join("\n"))?;
    }
    Ok(folder)
}

fn measure(command: &mut Command) -> Result<Cost> {
    let began = Instant::now();
    let ended = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.wait4()?;
    if !ended.status.success() {
        return Err(format!("{command:?} failed").into());
    }
    let (cpu, bytes) = (ended.rusage.utime + ended.rusage.stime, ended.rusage.maxrss);
    Ok(Cost { seconds: began.elapsed().as_secs_f64(), cpu_seconds: cpu.as_secs_f64(), megabytes: bytes as f64 / 1e6 })
}

fn median(mut costs: Vec<Cost>) -> Cost {
    let mut middle = |figure: fn(&Cost) -> f64| {
        costs.sort_by(|a, b| figure(a).total_cmp(&figure(b)));
        costs.get(costs.len() / 2).map_or(f64::NAN, figure)
    };
    Cost {
        seconds: middle(|cost| cost.seconds),
        cpu_seconds: middle(|cost| cost.cpu_seconds),
        megabytes: middle(|cost| cost.megabytes),
    }
}
