//! Install a mod in a program under Mono.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
