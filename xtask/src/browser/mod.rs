//! Play a game through the web host in Chromium.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
