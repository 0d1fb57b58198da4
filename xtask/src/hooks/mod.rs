//! Boot the test game in Dolphin with injected code and modules.

mod demonstrations;
mod library;
mod modules;
mod registers;
mod rel;

use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::dolphin::{Dolphin, TestGame};
use crate::programs::{build, in_project};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let program = build("tombolo-mod")?;
    let game = TestGame::build(&program, &folder.path().join("game"))?;
    let bench = Bench { program, game, folder: folder.path().into() };
    library::check(&bench).context("the C library on this machine")?;
    rel::check(&bench).context("REL files beside GNU ld")?;
    demonstrations::check(&bench).context("injected code")?;
    registers::check(&bench).context("trampolines")?;
    modules::check(&bench).context("modules")
}

/// The program, the unchanged game, and a folder to work in.
struct Bench {
    program: PathBuf,
    game: TestGame,
    folder: PathBuf,
}

impl Bench {
    /// A program that runs in the folder, with these words as its first arguments.
    fn command(&self, program: impl AsRef<Path>, words: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(&self.folder).args(words.split_whitespace());
        command
    }

    fn tombolo_mod(&self, words: &str) -> Command {
        self.command(&self.program, words)
    }

    fn boot(&self, disc: impl AsRef<Path>) -> Result<Dolphin> {
        Dolphin::boot(&self.folder.join(disc), &self.folder.join("dolphin"))
    }

    /// The first words of one of the game's variables.
    fn words<const N: usize>(&self, dolphin: &Dolphin, variable: &str) -> Result<[u32; N]> {
        let words = read_words(dolphin, self.game.symbol(variable)?, N)?;
        Ok(words[..].try_into()?)
    }

    /// An address from a file that `--map` wrote.
    fn mapped(&self, map: &str, name: &str) -> Result<u32> {
        let map = std::fs::read_to_string(self.folder.join(map))?;
        let address = map.lines().find_map(|line| line.split_once(' ').filter(|(_, symbol)| *symbol == name));
        Ok(u32::from_str_radix(address.with_context(|| format!("the map has no {name}"))?.0, 16)?)
    }
}

fn source(name: &str) -> PathBuf {
    in_project("xtask/src/hooks/sources").join(name)
}

fn example(name: &str) -> PathBuf {
    in_project("examples/test-game/mods").join(name)
}

fn read_words(dolphin: &Dolphin, address: u32, count: usize) -> Result<Vec<u32>> {
    Ok(dolphin.read(address, 4 * count)?.as_chunks().0.iter().map(|&word| u32::from_be_bytes(word)).collect())
}

/// The standard output of a program that succeeds.
fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot start {:?}", command.get_program()))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn expect<T: PartialEq + Debug>(what: &str, found: T, wanted: T) -> Result<()> {
    ensure!(found == wanted, "{what}: {found:?}, and not {wanted:?}");
    println!("ok  {what}: {found:?}");
    Ok(())
}
