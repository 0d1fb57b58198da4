//! Generates every game of a real Archipelago with `--strict`: alone, on random options, and all together.
//!
//! Prints the table of docs/python-worlds.md, and leaves each run's player file and log in target/compat.

mod random;
mod runs;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Parser;
use serde_json::{Value, json};

use self::runs::{Bench, Run};

/// Archipelago's own options are so free that it refuses many sets, and they are drawn again.
const MOST_DRAWS: u32 = 40;

#[derive(Parser)]
#[command(name = "cargo xtask compat")]
struct Args {
    /// The folder of Archipelago's source
    #[arg(long)]
    archipelago: PathBuf,
    /// The Python that has its requirements
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// The program to try [default: a fresh release build]
    #[arg(long)]
    tombolo: Option<PathBuf>,
    /// Try only this game; may be repeated
    #[arg(long)]
    game: Vec<String>,
    /// How many sets of random options each game must generate with
    #[arg(long, default_value_t = 3)]
    sets: u32,
    /// Time Archipelago's generator on each game too
    #[arg(long)]
    beside: bool,
}

pub fn run() -> Result<()> {
    let args = Args::parse_from(std::env::args_os().skip(1));
    let bench = Bench::new(&args)?;
    let mut games = bench.python_games()?;
    games.retain(|game| args.game.is_empty() || args.game.contains(game));

    println!("| Game | Rules compiled | Alone | Random options | Tombolo | Archipelago |\n|---|--:|---|---|--:|--:|");
    let (mut failures, mut everyone, mut with_output) = (0, Vec::new(), Vec::new());
    for (game, number) in games.iter().zip(1..) {
        let player = json!({ "name": format!("Player{number}"), "game": game, game: {} });
        let row = try_game(&bench, &args, game, &player)?;
        failures += row.failures;
        with_output.extend((!row.needs_rom).then(|| player.clone()));
        everyone.push(player);
    }
    for (name, players, flags) in [("All", everyone, &["--skip_output"][..]), ("All without a ROM", with_output, &[])] {
        let run = bench.tombolo(&bench.players(name, &players)?, 1, flags)?;
        println!("\n{name}, {} games together: {} in {:.1} s", players.len(), run.verdict(), run.seconds);
        failures += u32::from(!run.is_ok);
    }
    ensure!(failures == 0, "{failures} runs failed; their files are in {}", bench.folder.display());
    Ok(())
}

struct Row {
    failures: u32,
    needs_rom: bool,
}

fn try_game(bench: &Bench, args: &Args, game: &str, player: &Value) -> Result<Row> {
    let folder = bench.players(game, std::slice::from_ref(player))?;
    let mut alone = bench.tombolo(&folder, 1, &[])?;
    let needs_rom = alone.lacks_rom();
    let flags: &[&str] = if needs_rom { &["--skip_output"] } else { &[] };
    if needs_rom {
        alone = bench.tombolo(&folder, 1, flags)?;
    }
    let peer = args.beside.then(|| bench.archipelago(&folder, 1, flags)).transpose()?;
    let compared = bench.tombolo(&folder, 1, &["--compare_rules", "200"])?;

    let (mut passed, mut failed) = (0, 0);
    let choices = random::options(game, &bench.output(&["template", game])?);
    for seed in 1..=MOST_DRAWS {
        if passed + failed == args.sets {
            break;
        }
        let Some(folder) = random::draw(bench, game, &choices, seed)? else { continue };
        let run = bench.tombolo(&folder, seed, flags)?;
        // A set counts against Tombolo only if Archipelago can generate it.
        if run.is_ok {
            passed += 1;
        } else if !run.is_refusal() && bench.archipelago(&folder, seed, &["--skip_output"])?.is_ok {
            failed += 1;
        }
    }
    println!(
        "| {game} | {} | {}{} | {passed} of {} | {:.1} | {} |",
        share(&compared),
        alone.verdict(),
        if needs_rom { ", no ROM" } else { "" },
        passed + failed,
        alone.seconds,
        peer.map_or_else(String::new, |peer| if peer.is_ok { format!("{:.1}", peer.seconds) } else { "fails".into() }),
    );
    Ok(Row { failures: failed + u32::from(!alone.is_ok) + u32::from(!compared.is_ok), needs_rom })
}

/// From `Ada: 90 of 100 rules compiled, 0 differ`.
fn share(compared: &Run) -> String {
    let line = compared.log.lines().find(|line| line.contains(" rules compiled, ")).unwrap_or_default();
    match line.split(' ').filter_map(|word| word.parse().ok()).collect::<Vec<u64>>()[..] {
        [compiled, rules, 0] => format!("{}% of {rules}", (compiled * 100).checked_div(rules).unwrap_or(100)),
        [_, _, differ] => format!("**{differ} differ**"),
        _ => "**unknown**".into(),
    }
}
