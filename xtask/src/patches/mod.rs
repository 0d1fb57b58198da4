//! Exchange patches with xdelta3, bsdiff and an IPS, UPS and BPS tool.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
