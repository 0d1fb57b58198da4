//! One file per subcommand: its flags, and the calls that carry it out.

mod check;
mod completions;
mod connect;
mod export_save;
mod fuzz;
mod games;
mod generate;
mod host;
mod inspect;
mod patch;
mod serve;
mod template;
mod web;
mod world;
mod worlds;

#[derive(clap::Subcommand)]
pub enum Command {
    Host(Box<host::Args>),
    Generate(Box<generate::Args>),
    Serve(Box<serve::Args>),
    Web(Box<web::Args>),
    Connect(Box<connect::Args>),
    Check(check::Args),
    Games(games::Args),
    Template(template::Args),
    Inspect(inspect::Args),
    ExportSave(export_save::Args),
    Patch(patch::Args),
    World(Box<world::Args>),
    Fuzz(Box<fuzz::Args>),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> miette::Result<()> {
        match self {
            Self::Host(args) => host::run(*args),
            Self::Generate(args) => generate::run(*args),
            Self::Serve(args) => serve::run(*args),
            Self::Web(args) => web::run(*args),
            Self::Connect(args) => connect::run(*args),
            Self::Check(args) => check::run(args),
            Self::Games(args) => games::run(args),
            Self::Template(args) => template::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::ExportSave(args) => export_save::run(args),
            Self::Patch(args) => patch::run(args),
            Self::World(args) => world::run(*args),
            Self::Fuzz(args) => fuzz::run(*args),
            Self::Completions(args) => completions::run(&args),
        }
    }
}
