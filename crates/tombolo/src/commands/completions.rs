use clap::CommandFactory;
use clap_complete::Shell;

/// Print a script that completes commands and flags in your shell.
#[derive(clap::Args)]
#[command(after_help = "For example, in ~/.bashrc:  source <(tombolo completions bash)")]
pub struct Args {
    /// The shell that will read the script.
    shell: Shell,
}

pub fn run(args: &Args) -> miette::Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
    crate::terminal::print(&String::from_utf8_lossy(&script))
}
