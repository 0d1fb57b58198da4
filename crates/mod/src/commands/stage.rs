use std::path::PathBuf;

use miette::IntoDiagnostic;
use tombolo_assets::stage::{Edit, EntryId, Game, NewActor, StageFile};

use crate::terminal;

/// List, add, move or remove the actors, exits and paths of a stage file
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Args)]
struct Input {
    /// tp (Twilight Princess) or ww (The Wind Waker)
    #[arg(long)]
    game: Game,
    /// A .dzr or .dzs file, or an archive of them
    file: PathBuf,
}

#[derive(clap::Args)]
struct Files {
    #[command(flatten)]
    input: Input,
    /// Which stage file of an archive [default: the only one, room.dzr or stage.dzs]
    #[arg(long)]
    member: Option<String>,
    /// The file to write
    #[arg(short, long)]
    output: PathBuf,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Show every entry, with the name that `move` and `remove` take
    List(Input),
    /// Add an entry behind the others of its kind
    #[command(subcommand)]
    Add(Addition),
    /// Move an actor, a waypoint, or a whole path by its first waypoint
    Move {
        #[command(flatten)]
        files: Files,
        /// Such as ACTR/3, RPAT/0 or RPAT/0/2
        entry: EntryId,
        /// The new position
        #[arg(long, value_name = "X,Y,Z", value_parser = position, allow_hyphen_values = true)]
        to: [f32; 3],
    },
    /// Remove an actor, an exit, a path or a waypoint
    Remove {
        #[command(flatten)]
        files: Files,
        /// Such as ACTR/3, SCLS/1, RPAT/0 or RPAT/0/2
        entry: EntryId,
    },
}

#[derive(clap::Subcommand)]
enum Addition {
    /// An actor, which with --scale is a scalable one
    Actor {
        #[command(flatten)]
        files: Files,
        /// What the game calls its kind, such as scnChg
        #[arg(long)]
        name: String,
        /// Its position
        #[arg(long, value_name = "X,Y,Z", value_parser = position, allow_hyphen_values = true)]
        at: [f32; 3],
        /// Its parameters, such as 0xFF00FF01
        #[arg(long, default_value = "0", value_parser = number::<u32>)]
        params: u32,
        /// With 65536 to the turn
        #[arg(long, value_name = "X,Y,Z", default_value = "0,0,0", value_parser = numbers::<u16>)]
        rotation: [u16; 3],
        /// In tenths
        #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<u8>)]
        scale: Option<[u8; 3]>,
        /// The tag of its chunk, such as TRES, or ACT2 for layer 2 [default: ACTR, or SCOB with --scale]
        #[arg(long)]
        chunk: Option<String>,
    },
    /// An exit, which a trigger names by its number
    Exit {
        #[command(flatten)]
        files: Files,
        /// The stage that it leads to
        #[arg(long)]
        stage: String,
        /// The room there
        #[arg(long, value_parser = number::<u8>)]
        room: u8,
        /// The spawn point there
        #[arg(long, value_parser = number::<u8>)]
        spawn: u8,
        /// The kind of fade
        #[arg(long, default_value = "0", value_parser = number::<u8>)]
        fade: u8,
    },
    /// A path
    Path {
        #[command(flatten)]
        files: Files,
        /// A waypoint; give it once for each
        #[arg(long, value_name = "X,Y,Z", value_parser = position, allow_hyphen_values = true, required = true)]
        at: Vec<[f32; 3]>,
        /// Lead from the last waypoint back to the first
        #[arg(long = "loop")]
        is_loop: bool,
    },
    /// A waypoint of a path
    Waypoint {
        #[command(flatten)]
        files: Files,
        /// The path to make longer, such as RPAT/0, or the waypoint to come before, such as RPAT/0/2
        entry: EntryId,
        /// Its position
        #[arg(long, value_name = "X,Y,Z", value_parser = position, allow_hyphen_values = true)]
        at: [f32; 3],
    },
}

fn three<T>(text: &str, part: impl Fn(&str) -> Result<T, String>) -> Result<[T; 3], String> {
    let parts = text.split(',').map(|text| part(text.trim())).collect::<Result<Vec<_>, _>>()?;
    parts.try_into().map_err(|_| "expected three numbers with commas between them".into())
}

fn position(text: &str) -> Result<[f32; 3], String> {
    three(text, |part| part.parse().ok().filter(|part: &f32| part.is_finite()).ok_or(format!("{part:?} is no number")))
}

fn numbers<T: TryFrom<u32>>(text: &str) -> Result<[T; 3], String> {
    three(text, number)
}

fn number<T: TryFrom<u32>>(text: &str) -> Result<T, String> {
    let number = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u32::from_str_radix(digits, 16));
    let most = u32::MAX >> (32 - 8 * size_of::<T>());
    number.ok().and_then(|number| number.try_into().ok()).ok_or(format!("expected a whole number from 0 to {most}"))
}

pub fn run(args: Args) -> miette::Result<()> {
    let (files, edit) = match args.action {
        Action::List(Input { game, file }) => {
            let lines = StageFile::open(&file, game).into_diagnostic()?.list();
            return terminal::print(&lines.into_iter().map(|line| line + "\n").collect::<String>());
        }
        Action::Add(Addition::Actor { files, name, at, params, rotation, scale, chunk }) => {
            let mut actor = NewActor::new(name, at);
            (actor.params, actor.rotation, actor.scale, actor.chunk) = (params, rotation, scale, chunk);
            (files, Edit::AddActor(actor))
        }
        Action::Add(Addition::Exit { files, stage, room, spawn, fade }) => {
            (files, Edit::AddExit { stage, room, spawn, fade })
        }
        Action::Add(Addition::Path { files, at, is_loop }) => (files, Edit::AddPath { waypoints: at, is_loop }),
        Action::Add(Addition::Waypoint { files, entry, at }) => (files, Edit::AddWaypoint { entry, at }),
        Action::Move { files, entry, to } => (files, Edit::Move { entry, to }),
        Action::Remove { files, entry } => (files, Edit::Remove(entry)),
    };
    let Files { input: Input { game, file }, member, output } = files;
    let report = StageFile::edit_file(&file, &output, game, member.as_deref(), &edit).into_diagnostic()?;
    terminal::print(&(report + "\n"))
}
