//! Running Dolphin without a window. Its memory is read here without `tombolo-live`, which is one of the things tested.

use std::fs::{self, File};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::programs::succeed;

/// `game.frame` in the test game.
const FRAME: u32 = 0x8010_0000;
/// Generous, because the machine may be busy. Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Nothing is sent anywhere, no sound is played, and slot A has a memory card that is one file.
const SETTINGS: &str = "\
[Analytics]
Enabled = False
PermissionAsked = True
[AutoUpdate]
UpdateTrack =
[Interface]
UsePanicHandlers = False
ConfirmStop = False
[DSP]
Backend = No Audio Output
[Core]
CPUThread = False
SlotA = 1
";

/// One of Dolphin's programs. Debian keeps them outside the PATH of root.
pub fn program(name: &str) -> PathBuf {
    Some(Path::new("/usr/games").join(name)).filter(|path| path.exists()).unwrap_or(name.into())
}

/// Makes a user folder for Dolphin. A memory card that is there already is kept.
pub fn prepare_user_folder(user: &Path) -> Result<()> {
    fs::create_dir_all(user.join("Config"))?;
    fs::write(user.join("Config/Dolphin.ini"), SETTINGS)?;
    fs::create_dir_all(user.join("GC"))?;
    let card = user.join("GC/MemoryCardA.USA.raw");
    if !card.exists() {
        // The test game saves only to a card that begins like this.
        let mut bytes = b"TOMBOLO TEST CARD".to_vec();
        bytes.resize(512 << 10, 0xff);
        fs::write(card, bytes)?;
    }
    Ok(())
}

/// A running emulator, which is killed when this is dropped.
pub struct Dolphin {
    process: Child,
    log: PathBuf,
}

impl Dolphin {
    /// Boots a disc of the test game, and returns once its frames are running.
    pub fn boot(disc: &Path, user: &Path) -> Result<Self> {
        let dolphin = Self::start(disc, user, &[])?;
        dolphin.wait_until_running()?;
        Ok(dolphin)
    }

    /// Starts the emulator with more settings, such as `Dolphin.Core.CPUCore=0`. Never set `GDBPort`, which listens on
    /// every interface.
    pub fn start(disc: &Path, user: &Path, settings: &[&str]) -> Result<Self> {
        prepare_user_folder(user)?;
        let mut command = Command::new(program("dolphin-emu-nogui"));
        command.arg("-u").arg(user).args(["-p", "headless", "-v", "Null", "-e"]).arg(disc);
        command.args(settings.iter().flat_map(|setting| ["-C", setting]));
        let log = user.join("output.txt");
        let output = File::create(&log)?;
        command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output);
        Ok(Self { process: command.spawn().context("cannot start dolphin-emu-nogui; is it installed?")?, log })
    }

    pub fn wait_until_running(&self) -> Result<()> {
        self.wait_until("the game's first frames", |dolphin| Ok(dolphin.read_u32(FRAME).is_ok_and(|frame| frame > 1)))
    }

    pub fn process_id(&self) -> u32 {
        self.process.id()
    }

    /// The file of the console's memory, wound to an address.
    fn memory_at(&self, address: u32) -> Result<File> {
        let open_files = fs::read_dir(format!("/proc/{}/fd", self.process.id()))?.flatten().map(|entry| entry.path());
        let is_memory = |target: PathBuf| target.to_string_lossy().starts_with("/dev/shm/dolphin-emu.");
        let path = open_files.into_iter().find(|path| fs::read_link(path).is_ok_and(is_memory));
        let mut file = File::options().read(true).write(true).open(path.context("Dolphin has no game running")?)?;
        ensure!((0x8000_0000..0x8180_0000).contains(&address), "{address:08x} is not in the console's memory");
        file.seek(SeekFrom::Start((address - 0x8000_0000).into()))?;
        Ok(file)
    }

    pub fn read(&self, address: u32, length: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; length];
        self.memory_at(address)?.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn read_u32(&self, address: u32) -> Result<u32> {
        Ok(u32::from_be_bytes(self.read(address, 4)?[..].try_into()?))
    }

    pub fn write_u32(&self, address: u32, word: u32) -> Result<()> {
        Ok(self.memory_at(address)?.write_all(&word.to_be_bytes())?)
    }

    /// Waits until the game has run so many more whole frames.
    pub fn wait_frames(&self, count: u32) -> Result<()> {
        let last = self.read_u32(FRAME)? + count;
        self.wait_until(&format!("{count} more frames"), |dolphin| Ok(dolphin.read_u32(FRAME)? > last))
    }

    pub fn wait_until(&self, what: &str, mut is_so: impl FnMut(&Self) -> Result<bool>) -> Result<()> {
        let said = || format!("Dolphin said:\n{}", fs::read_to_string(&self.log).unwrap_or_default());
        wait(what, || is_so(self)).with_context(said)
    }

    /// Closes the emulator as a player would, so that it writes its memory card.
    pub fn close(mut self) -> Result<()> {
        interrupt(&self.process)?;
        self.process.wait()?;
        Ok(())
    }
}

pub fn wait(what: &str, mut is_so: impl FnMut() -> Result<bool>) -> Result<()> {
    let start = Instant::now();
    while !is_so().with_context(|| format!("while waiting for {what}"))? {
        ensure!(start.elapsed() < PATIENCE, "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
    Ok(())
}

/// Presses Ctrl-C in one of our own child processes.
pub fn interrupt(process: &Child) -> Result<()> {
    succeed(Command::new("sh").args(["-c", &format!("kill -INT {}", process.id())]))
}

impl Drop for Dolphin {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
