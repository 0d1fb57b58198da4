use std::num::NonZero;
use std::path::PathBuf;

use tombolo_options::Plando;

use crate::commands::worlds::Worlds;

/// The flags of every command that generates. What is not given comes from `host.yaml`.
#[derive(clap::Args)]
#[group(id = "generating")]
pub struct Flags {
    #[command(flatten)]
    pub worlds: Worlds,

    /// The same seed and files give the same multiworld [default: a random one]
    #[arg(long, help_heading = "Generation", allow_negative_numbers = true)]
    pub seed: Option<i128>,
    /// Shuffle by a secret that is not kept, and ask clients to hide spoilers
    #[arg(long, help_heading = "Generation")]
    pub race: bool,
    /// The kinds of plando to allow, from items, connections, texts and bosses [default: all but items]
    #[arg(long, help_heading = "Generation", value_name = "KINDS")]
    pub plando: Option<Plando>,
    /// The least number of slots; those without a file use the weights file
    #[arg(long, help_heading = "Generation", value_name = "SLOTS")]
    pub multi: Option<usize>,
    /// The weights file, from the players' folder [default: weights.yaml]
    #[arg(long, help_heading = "Generation", value_name = "FILE")]
    pub weights_file_path: Option<PathBuf>,
    /// The file whose options override everyone's, from the players' folder [default: meta.yaml]
    #[arg(long, help_heading = "Generation", value_name = "FILE")]
    pub meta_file_path: Option<PathBuf>,
    /// Roll the weights file once for all the slots that use it
    #[arg(long, help_heading = "Generation")]
    pub sameoptions: bool,
    /// Leave out progression balancing
    #[arg(long, help_heading = "Generation")]
    pub skip_prog_balancing: bool,
    /// What to do when an item has nowhere to go [default: swap]
    #[arg(long, help_heading = "Generation", value_name = "METHOD")]
    pub panic_method: Option<PanicMethod>,
    /// Fail if a Python world's rules cannot be used, rather than fall back to Archipelago's slower fill
    #[arg(long, help_heading = "Generation")]
    pub strict: bool,
    /// How many threads to use; the result is the same [default: one for each core]
    #[arg(long, help_heading = "Generation", value_name = "N")]
    pub threads: Option<NonZero<u16>>,

    /// The folder to write to [default: output]
    #[arg(long, help_heading = "Output", value_name = "DIR")]
    pub outputpath: Option<PathBuf>,
    /// 0 none, 1 options and placements, 2 also a playthrough, 3 also its paths [default: 3]
    #[arg(long, help_heading = "Output", value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=3))]
    pub spoiler: Option<u8>,
    /// Write the spoiler as JSON too
    #[arg(long, help_heading = "Output")]
    pub spoiler_json: bool,
    /// Write a table of everyone's rolled options
    #[arg(long, help_heading = "Output")]
    pub csv_output: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum PanicMethod {
    /// Move other items to make room
    Swap,
    /// Stop with an error
    Raise,
    /// Give the item to its owner at the start
    #[value(name = "start_inventory", alias = "start-inventory")]
    StartInventory,
}
