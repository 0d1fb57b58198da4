//! Boot the test game in Dolphin with injected code and modules.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
