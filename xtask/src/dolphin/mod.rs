//! Boot the test game in Dolphin: overlays, live mods and the bridge.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
