//! Have independent readers check the assets that we write, and read what they write.

use std::process::Command;

use anyhow::Result;

use crate::programs::{build, in_project, succeed};

pub fn run() -> Result<()> {
    let program = build("tombolo-mod")?;
    let (checks, venv) = (in_project("xtask/src/assets"), in_project("target/assets-venv"));
    let python = venv.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if !python.exists() {
        succeed(Command::new(if cfg!(windows) { "python" } else { "python3" }).args(["-m", "venv"]).arg(&venv))?;
    }
    let install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", "readers.txt"];
    succeed(Command::new(&python).args(install).current_dir(&checks))?;
    succeed(Command::new(&python).args(["-B", "-m", "unittest"]).env("TOMBOLO_MOD", program).current_dir(&checks))
}
