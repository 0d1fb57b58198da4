//! Building the test game from `examples/test-game`.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::programs::{in_project, succeed};

const SOURCES: [&str; 6] = ["start.S", "main.c", "fighters.c", "dungeon.c", "system.c", "card.c"];
const FLAGS: &str = "-O1 -mcpu=750 -msdata=none -G0 -ffreestanding -nostdlib -static -fno-pic -fno-pie -no-pie \
    -ffunction-sections -fdata-sections -fno-asynchronous-unwind-tables -fno-stack-protector \
    --param=min-pagesize=0 -Wall -Wextra -Werror -Wl,--build-id=none,--no-warn-rwx-segments";

/// The test game, freshly built.
pub struct TestGame {
    pub iso: PathBuf,
    symbols: HashMap<String, u32>,
}

impl TestGame {
    /// Builds the American disc, GT0E00, in `output`, with the help of the program `tombolo_mod`.
    pub fn build(tombolo_mod: &Path, output: &Path) -> Result<Self> {
        Self::build_as(tombolo_mod, output, "GT0E00", 0)
    }

    /// Builds the European disc, GT0P00, whose functions lie 0x1000 higher.
    pub fn build_pal(tombolo_mod: &Path, output: &Path) -> Result<Self> {
        Self::build_as(tombolo_mod, output, "GT0P00", 0x1000)
    }

    fn build_as(tombolo_mod: &Path, output: &Path, id: &str, shift: u32) -> Result<Self> {
        let output = std::path::absolute(output)?;
        let (iso, elf, folder) = (output.join("game.iso"), output.join("game.elf"), output.join("disc"));
        let system = folder.join("sys");
        fs::create_dir_all(&system)?;

        let compiler = || {
            let mut command = Command::new("powerpc-linux-gnu-gcc");
            command.current_dir(in_project("examples/test-game")).args(FLAGS.split_whitespace());
            command
        };
        let shift = format!("-Wl,--defsym=SHIFT={shift}");
        succeed(compiler().args([&shift, "-T", "game.ld"]).args(SOURCES).arg("-o").arg(&elf))?;
        succeed(compiler().args(["-T", "apploader.ld", "apploader.c", "-o"]).arg(system.join("apploader.img")))?;
        succeed(Command::new(tombolo_mod).args(["dol", "from-elf"]).arg(&elf).arg("-o").arg(system.join("main.dol")))?;

        let mut boot = [0; 0x440];
        boot[..6].copy_from_slice(id.as_bytes());
        boot[0x1c..0x20].copy_from_slice(&0xc233_9f3d_u32.to_be_bytes());
        let title = b"Tombolo test game";
        boot[0x20..][..title.len()].copy_from_slice(title);
        fs::write(system.join("boot.bin"), boot)?;
        let mut information = [0; 0x2000];
        // The region.
        information[0x1b] = if id.as_bytes()[3] == b'P' { 2 } else { 1 };
        fs::write(system.join("bi2.bin"), information)?;

        fs::create_dir_all(folder.join("files/data"))?;
        for file in ["files/data/tide.txt", "files/readme.txt"] {
            fs::copy(in_project("examples/test-game").join(file), folder.join(file))?;
        }
        succeed(Command::new(tombolo_mod).args(["disc", "build"]).arg(&folder).arg("-o").arg(&iso))?;
        Ok(Self { symbols: symbols(&elf)?, iso })
    }

    /// The address of a function or variable.
    pub fn symbol(&self, name: &str) -> Result<u32> {
        self.symbols.get(name).copied().with_context(|| format!("the test game has no symbol {name}"))
    }
}

fn symbols(elf: &Path) -> Result<HashMap<String, u32>> {
    let listing = Command::new("powerpc-linux-gnu-nm").arg(elf).output().context("cannot start nm")?;
    ensure!(listing.status.success(), "nm cannot read {}", elf.display());
    let symbol = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [address, _, name] => Some((name.to_owned(), u32::from_str_radix(address, 16).ok()?)),
        _ => None,
    };
    Ok(String::from_utf8(listing.stdout)?.lines().filter_map(symbol).collect())
}
