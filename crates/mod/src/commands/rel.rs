/// Describe, link or build a REL module
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> miette::Result<()> {
    miette::bail!("this command is not built yet")
}
