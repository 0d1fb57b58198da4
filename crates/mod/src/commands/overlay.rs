/// Put the files of a folder in the place of a disc's own
#[derive(clap::Args)]
pub struct Args {}

pub fn run(_: Args) -> miette::Result<()> {
    miette::bail!("this command is not built yet")
}
