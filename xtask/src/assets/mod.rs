//! Have independent readers check the assets that we write.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
