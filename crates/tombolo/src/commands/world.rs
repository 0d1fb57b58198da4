//! Tools for a game's author.

mod flags;
mod graph;
mod lint;
mod new;
mod pack;
mod reach;

/// Tools for a game's author: start a game, find its mistakes, explain and draw its logic, and pack it.
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    tool: Tool,
}

#[derive(clap::Subcommand)]
enum Tool {
    New(new::Args),
    Lint(lint::Args),
    Reach(reach::Args),
    Graph(graph::Args),
    Pack(pack::Args),
    /// Print the JSON Schema of data games, for editors.
    Schema,
}

pub fn run(args: Args) -> miette::Result<()> {
    match args.tool {
        Tool::New(args) => new::run(args),
        Tool::Lint(args) => lint::run(args),
        Tool::Reach(args) => reach::run(args),
        Tool::Graph(args) => graph::run(args),
        Tool::Pack(args) => pack::run(args),
        Tool::Schema => crate::terminal::print(tombolo_authoring::JSON_SCHEMA),
    }
}
