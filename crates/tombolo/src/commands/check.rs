use std::path::PathBuf;

use serde_json::{Value, json};
use tombolo_options::{Plando, Player, PlayerFiles, Settings};

use super::worlds::Worlds;
use crate::terminal::{failure, print, show};

/// Find every problem in player files, whichever way their weights fall.
#[derive(clap::Args)]
pub struct Args {
    /// Player files or folders of them, taken together as one multiworld.
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Also roll the files once, and print each slot's options.
    #[arg(long)]
    roll: bool,
    /// The seed of the roll [default: a random one].
    #[arg(long, requires = "roll")]
    seed: Option<u128>,
    /// Print the roll as JSON.
    #[arg(long, requires = "roll")]
    json: bool,
    /// The kinds of plando that the host allows, from items, connections, texts and bosses.
    #[arg(long, value_name = "KINDS", default_value_t)]
    plando: Plando,
    /// The least number of slots; those without a file use weights.yaml.
    #[arg(long, value_name = "SLOTS", default_value_t = 0, hide_default_value = true)]
    multi: usize,
    /// Roll weights.yaml once for all the slots that use it.
    #[arg(long)]
    sameoptions: bool,
    #[command(flatten)]
    worlds: Worlds,
}

pub fn run(args: Args) -> miette::Result<()> {
    let catalog = args.worlds.catalog()?;
    let files = PlayerFiles::read(&args.files);
    let mut settings = Settings::default();
    settings.seed = args.seed.unwrap_or_else(|| rand::random::<u64>().into());
    settings.plando = args.plando;
    settings.multi = args.multi;
    settings.same_options = args.sameoptions;

    let problems = files.check(&catalog, &settings);
    if problems.has_errors() {
        return Err(failure(&problems));
    }
    show(&problems);
    if !args.roll {
        let slots = files.player_count();
        let found = if problems.is_empty() { "no problems".to_owned() } else { format!("no errors, {problems}") };
        return print(&format!("{slots} slot{}: {found}\n", if slots == 1 { "" } else { "s" }));
    }
    if args.seed.is_none() {
        eprintln!("Rolled with --seed {}", settings.seed);
    }
    let players = files.roll(&catalog, &settings).map_err(|problems| failure(&problems))?.players;
    print(&if args.json { as_json(&players) } else { as_text(&players) })
}

fn as_json(players: &[Player]) -> String {
    let slot =
        |player: &Player| json!({ "name": player.name, "game": player.game(), "options": player.options.to_json() });
    format!("{:#}\n", players.iter().map(slot).collect::<Value>())
}

fn as_text(players: &[Player]) -> String {
    let mut text = String::new();
    for (player, slot) in players.iter().zip(1..) {
        text += &format!("Slot {slot}: {} ({})\n", player.name, player.game());
        for (name, value) in player.options.for_spoiler() {
            text += format!("  {name}: {value}").trim_end();
            text.push('\n');
        }
    }
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}
