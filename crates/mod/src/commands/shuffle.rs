/// Shuffle the loading zones of stage files
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> miette::Result<()> {
    miette::bail!("this command is not built yet")
}
