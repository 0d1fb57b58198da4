use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use miette::IntoDiagnostic;
use tombolo_live::{Address, Addresses, Emulator, Error, GameId, Memory, ModFile, Session};

use crate::terminal::print;

/// Run mods on a game in Dolphin, or read and write its memory
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Run a file's mods until Ctrl-C, and then put the game's code back
    ///
    /// Waits for the game, also after it restarts. Lines on standard input steer the mods; `help` lists them.
    Run {
        /// The mod file
        file: PathBuf,
        #[command(flatten)]
        dolphin: Dolphin,
        /// Change code without --gdb. Dolphin may go on running the old code until the game flushes its cache
        #[arg(long)]
        allow_stale_code: bool,
    },
    /// Show which game is running
    Info {
        #[command(flatten)]
        dolphin: Dolphin,
    },
    /// Show the bytes at a place
    Peek {
        #[command(flatten)]
        target: Target,
        /// How many bytes, in decimal
        #[arg(default_value_t = 4, value_parser = clap::value_parser!(u32).range(1..=64 << 20))]
        length: u32,
    },
    /// Write bytes at a place. They are not put back
    Poke {
        #[command(flatten)]
        target: Target,
        /// Hexadecimal, such as 0000002a
        #[arg(value_parser = super::dol::bytes)]
        bytes: std::vec::Vec<u8>,
    },
}

/// Which emulator to use.
#[derive(clap::Args)]
#[command(about = None, long_about = None)]
pub struct Dolphin {
    /// Use Dolphin's GDB stub, at HOST:PORT or a Unix socket's path. Needed except on Linux
    #[arg(long, value_name = "ADDRESS")]
    gdb: Option<String>,
    /// Of several Dolphins, the one with this process id
    #[arg(long)]
    pid: Option<u32>,
    /// Of several Dolphins, the one started with `-u FOLDER`
    #[arg(long, value_name = "FOLDER")]
    dolphin_user: Option<PathBuf>,
}

impl From<Dolphin> for Emulator {
    fn from(dolphin: Dolphin) -> Self {
        let mut emulator = Self::default();
        (emulator.gdb, emulator.process, emulator.user_folder) = (dolphin.gdb, dolphin.pid, dolphin.dolphin_user);
        emulator
    }
}

#[derive(clap::Args)]
struct Target {
    /// Such as 80100000, or "[80100040] + 4" to follow a pointer
    place: String,
    /// A mod file, whose addresses the place may name
    #[arg(long, value_name = "FILE")]
    addresses: Option<PathBuf>,
    #[command(flatten)]
    dolphin: Dolphin,
}

impl Target {
    fn find(self) -> miette::Result<(Box<dyn Memory>, Address)> {
        let place = self.place.parse().into_diagnostic()?;
        let file = self.addresses.map(ModFile::open).transpose()?;
        let addresses = file.map_or_else(Addresses::default, |file| file.addresses().clone());
        let mut memory = Emulator::from(self.dolphin).attach().into_diagnostic()?;
        let address = addresses.find(&place, &mut *memory).into_diagnostic()?;
        Ok((memory, address.ok_or(Error::Unreachable(self.place)).into_diagnostic()?))
    }
}

pub fn run(args: Args) -> miette::Result<()> {
    match args.action {
        Action::Run { file, dolphin, allow_stale_code } => {
            let mut emulator = Emulator::from(dolphin);
            emulator.allow_stale_code = allow_stale_code;
            run_mods(&ModFile::open(file)?, &emulator)
        }
        Action::Info { dolphin } => {
            let id = Emulator::from(dolphin).attach().and_then(|mut memory| GameId::read(&mut *memory));
            print(&format!("{}\n", id.into_diagnostic()?))
        }
        Action::Peek { target, length } => {
            let ((mut memory, address), mut bytes) = (target.find()?, vec![0; length as usize]);
            memory.read(address, &mut bytes).into_diagnostic()?;
            print(&super::dol::dump(address, &bytes))
        }
        Action::Poke { target, bytes } => {
            let (mut memory, address) = target.find()?;
            memory.write(address, &bytes).into_diagnostic()
        }
    }
}

static IS_STOPPING: AtomicBool = AtomicBool::new(false);

fn run_mods(file: &ModFile, emulator: &Emulator) -> miette::Result<()> {
    ctrlc::set_handler(|| {
        // The stub is silent while the game is paused, so the first Ctrl-C can take any time.
        if IS_STOPPING.swap(true, Ordering::Relaxed) {
            eprintln!("Leaving without putting the game's code back.");
            std::process::exit(1);
        }
    })
    .into_diagnostic()?;
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));

    let mut is_waiting = false;
    while !IS_STOPPING.load(Ordering::Relaxed) {
        let session = emulator.attach().and_then(|memory| file.start(memory));
        match session.inspect(|_| is_waiting = false).and_then(|session| steer(session, &lines)) {
            Err(error) if error.is_absence() => {
                if !std::mem::replace(&mut is_waiting, true) {
                    eprintln!("Waiting for the game: {error}.");
                }
                std::thread::sleep(Duration::from_millis(100));
            }
            other => other.into_diagnostic()?,
        }
    }
    Ok(())
}

fn steer(mut session: Session, lines: &mpsc::Receiver<String>) -> Result<(), Error> {
    session.step()?;
    eprintln!("Running on {}.", session.game());
    while !IS_STOPPING.load(Ordering::Relaxed) {
        session.poll()?;
        for line in lines.try_iter().filter(|line| !line.trim().is_empty()) {
            match session.command(&line) {
                Ok(answer) => _ = print(&format!("{answer}\n")),
                Err(error) => eprintln!("{error}"),
            }
        }
    }
    session.finish()
}
