//! Run three web hosts on PostgreSQL, and kill and pause the owner of a room.

pub fn run() -> anyhow::Result<()> {
    anyhow::bail!("this task is not built yet")
}
