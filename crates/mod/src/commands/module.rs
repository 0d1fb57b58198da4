/// Link modules into a game
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> miette::Result<()> {
    miette::bail!("this command is not built yet")
}
