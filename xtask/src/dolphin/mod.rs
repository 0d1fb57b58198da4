//! Boot the test game in Dolphin: overlays, live mods and the bridge.

mod discs;
mod emulator;
mod game;
mod live;
mod multiworld;
#[path = "../../../crates/gekko/tests/gekko/wii_image.rs"]
mod wii_image;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

pub use emulator::Dolphin;
pub use game::TestGame;

use crate::programs::{build, in_project};

/// Builds the game, and a user folder for Dolphin with a new memory card, for whoever wants to try things by hand.
pub fn prepare() -> Result<()> {
    let folder = in_project("target/test-game");
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    let game = TestGame::build(&build("tombolo-mod")?, &folder)?;
    emulator::prepare_user_folder(&folder.join("dolphin"))?;
    println!("{}", game.iso.display());
    Ok(())
}

type Check = (&'static str, fn(&Bench) -> Result<()>);

const CHECKS: &[Check] = &[
    ("the game runs as it was written", discs::plain),
    ("an overlay and a changed executable", discs::overlay),
    ("Dolphin's RVZ is read", discs::compressed),
    ("a Riivolution patch on a Wii disc", discs::riivolution),
    ("peek and poke, in both memories", live::peek_and_poke),
    ("code in shared memory stays stale", live::stale_code),
    ("live mods, through the GDB stub", live::through_the_stub),
    ("live mods, on the PAL disc and across a restart", live::other_region),
    ("the game and a bot finish a multiworld", multiworld::play),
];

/// Runs the checks whose names hold the next argument, or all.
pub fn run() -> Result<()> {
    let (program, scratch) = (build("tombolo-mod")?, tempfile::tempdir()?);
    let game = TestGame::build(&program, scratch.path())?;
    let wanted = std::env::args().nth(2).unwrap_or_default();
    ensure!(CHECKS.iter().any(|(name, _)| name.contains(&wanted)), "no check has {wanted:?} in its name");
    for (index, (name, check)) in CHECKS.iter().enumerate().filter(|(_, (name, _))| name.contains(&wanted)) {
        let (start, folder) = (Instant::now(), scratch.path().join(index.to_string()));
        fs::create_dir(&folder)?;
        check(&Bench { program: &program, game: &game, folder }).context(*name)?;
        println!("ok  {name} ({:.1} s)", start.elapsed().as_secs_f32());
    }
    Ok(())
}

/// What a check works with. Commands run in its folder, where `dolphin` is the emulator's user folder.
struct Bench<'a> {
    program: &'a Path,
    game: &'a TestGame,
    folder: PathBuf,
}

impl Bench<'_> {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// `tombolo-mod` with these words. `GAME` stands for the test game's disc, and `examples/` is the project's.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(self.program);
        command.current_dir(&self.folder).args(line.split(' ').map(|word| match word {
            "GAME" => self.game.iso.clone(),
            _ if word.starts_with("examples/") => in_project(word),
            _ => word.into(),
        }));
        command
    }

    /// Runs a command to its end, and gives its output.
    fn run(&self, line: &str) -> Result<String> {
        let output = self.command(line).output()?;
        ensure!(output.status.success(), "`{line}` failed: {}", String::from_utf8_lossy(&output.stderr));
        Ok(String::from_utf8(output.stdout)?)
    }

    /// Starts a command, with all that it prints going to the file `log`.
    fn start(&self, command: &mut Command, log: &str) -> Result<Background> {
        let (file, log) = (File::create(self.path(log))?, self.path(log));
        Ok(Background { process: command.stdin(Stdio::piped()).stdout(file.try_clone()?).stderr(file).spawn()?, log })
    }

    fn boot(&self, disc: impl AsRef<Path>) -> Result<Dolphin> {
        Dolphin::boot(&self.folder.join(disc), &self.path("dolphin"))
    }

    /// Checks words of the game's memory by their symbols, two frames from now.
    fn expect(&self, dolphin: &Dolphin, expected: &[(&str, u32)]) -> Result<()> {
        dolphin.wait_frames(2)?;
        expected.iter().try_for_each(|(symbol, value)| {
            let found = dolphin.read_u32(self.game.symbol(symbol)?)?;
            ensure!(found == *value, "{symbol} is {found}, not {value}");
            Ok(())
        })
    }
}

/// A running program, which is killed when this is dropped.
struct Background {
    process: Child,
    log: PathBuf,
}

impl Background {
    fn said(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }

    fn wait_to_say(&self, words: &str, times: usize) -> Result<()> {
        let said = emulator::wait(&format!("{words:?}"), || Ok(self.said().matches(words).count() >= times));
        said.with_context(|| format!("the program said:\n{}", self.said()))
    }

    fn succeed(mut self) -> Result<()> {
        let ended = emulator::wait("its end", || Ok(self.process.try_wait()?.is_some()));
        ensure!(ended.is_ok() && self.process.wait()?.success(), "a program failed or hangs:\n{}", self.said());
        Ok(())
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
