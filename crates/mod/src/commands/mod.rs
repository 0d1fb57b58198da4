//! One file per subcommand: its flags, and the calls that carry it out.

mod asset;
mod bingo;
mod bridge;
mod completions;
mod disc;
mod dol;
mod dotnet;
mod inject;
mod live;
mod module;
mod overlay;
mod rel;
mod shuffle;
mod stage;

#[derive(clap::Subcommand)]
pub enum Command {
    Disc(Box<disc::Args>),
    Dol(Box<dol::Args>),
    Rel(Box<rel::Args>),
    Overlay(Box<overlay::Args>),
    Inject(Box<inject::Args>),
    Module(Box<module::Args>),
    Live(Box<live::Args>),
    Bridge(Box<bridge::Args>),
    Asset(Box<asset::Args>),
    Stage(Box<stage::Args>),
    Shuffle(Box<shuffle::Args>),
    Bingo(Box<bingo::Args>),
    Dotnet(Box<dotnet::Args>),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> miette::Result<()> {
        match self {
            Self::Disc(args) => disc::run(*args),
            Self::Dol(args) => dol::run(*args),
            Self::Rel(args) => rel::run(*args),
            Self::Overlay(args) => overlay::run(*args),
            Self::Inject(args) => inject::run(*args),
            Self::Module(args) => module::run(*args),
            Self::Live(args) => live::run(*args),
            Self::Bridge(args) => bridge::run(*args),
            Self::Asset(args) => asset::run(*args),
            Self::Stage(args) => stage::run(*args),
            Self::Shuffle(args) => shuffle::run(*args),
            Self::Bingo(args) => bingo::run(*args),
            Self::Dotnet(args) => dotnet::run(*args),
            Self::Completions(args) => completions::run(&args),
        }
    }
}
