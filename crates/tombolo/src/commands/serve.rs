mod config;
mod flags;

use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};

use config::Config;
pub use flags::Flags;
use miette::{IntoDiagnostic, Result, bail, miette};
use tombolo_multiworld::{FileError, Multiworld};
use tombolo_protocol::SlotType;
use tombolo_room::{Options, Room};
use tombolo_server::{Certificate, Driver, Listener, Pages, RoomHandle};
use tombolo_store::{Origin, Problem, SaveFiles};

use crate::terminal::printable;

/// More would push the address off the screen.
const SLOTS_SHOWN: usize = 40;

/// Makes a room's pages, and the lines that announce them, from the room and the URL of its port.
type MakePages<'a> = Box<dyn FnOnce(RoomHandle, &str) -> Result<(Pages, String)> + 'a>;

/// Host a multiworld, whether Tombolo or Archipelago generated it
///
/// Progress is saved beside FILE before any client hears of it. An .apsave that is there is taken over on the first
/// start. Flags win over `server_options` in host.yaml. Type /help for the console's commands.
#[derive(clap::Args)]
pub struct Args {
    /// The .archipelago file, or the zip that holds it [default: `multidata` in host.yaml]
    file: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags,
}

pub fn run(args: Args) -> Result<()> {
    let config = Config::load(args.flags)?;
    let file = args.file.or_else(|| config.multidata.clone());
    let file = file.ok_or_else(|| miette!("name the multiworld to host: tombolo serve FILE"))?;
    if file.is_dir() {
        bail!(
            help = format!("to generate from the player files in it and host that: tombolo host {}", as_typed(&file)),
            "{} is a folder, and serve takes a multiworld (.archipelago or .zip)",
            file.display()
        );
    }
    serve_with(&file, &config, None)
}

/// Hosts `file`, with web pages on the same port, until the server is stopped. `pages` is called before any runtime runs.
pub fn serve_with_pages(
    file: &Path,
    flags: Flags,
    pages: impl FnOnce(RoomHandle, &str) -> Result<(Pages, String)>,
) -> Result<()> {
    serve_with(file, &Config::load(flags)?, Some(Box::new(pages)))
}

fn serve_with(file: &Path, config: &Config, pages: Option<MakePages>) -> Result<()> {
    let flags = &config.flags;
    // The whole server logs on this thread.
    let _logging = crate::logging::start_detached(flags.loglevel, flags.logtime);
    let multiworld = open_multiworld(file, "serve")?;
    let options = config.room_options(&multiworld)?;
    let certificate = flags.cert.as_deref().map(|chain| Certificate::load(chain, flags.cert_key.as_deref()));
    let certificate = certificate.transpose().into_diagnostic()?;
    let roster = roster(&multiworld);
    let mut driver = open_room(file, multiworld, options, config)?.with_console(print_line);

    let mut listener = Listener::bind(config.host(), config.port()).into_diagnostic()?;
    if let Some(certificate) = certificate {
        listener = listener.with_tls(certificate);
    }
    if flags.metrics {
        listener = listener.with_monitoring();
    }
    let mut greeting = format!("{roster}\n{}", directions(&listener, flags.cert.is_some()));
    if let Some(pages) = pages {
        driver = driver.with_log(Vec::new());
        let (pages, lines) = pages(driver.handle(), &base_url(&listener, flags.cert.is_some()))?;
        listener = listener.with_pages(pages);
        greeting = format!("{greeting}\n{lines}");
    }
    print_line(&greeting);
    let room = driver.handle();
    std::thread::spawn(move || read_console(&room));
    tombolo_server::run(driver, listener).into_diagnostic()?;
    tracing::info!("The room is closed");
    Ok(())
}

fn open_room(file: &Path, multiworld: Multiworld, options: Options, config: &Config) -> Result<Driver> {
    if config.flags.disable_save {
        tracing::warn!("Saving is off: the room starts anew, and its progress ends with the server");
        return Ok(Driver::new(Room::new(multiworld, options).into_diagnostic()?, config.settings()));
    }
    let files = save_files(file, config.flags.savefile.as_deref());
    let (store, apsave) = (files.store.display(), files.apsave.display());
    if files.apsave_is_later() {
        tracing::warn!("{apsave} is newer than {store} and is not used. To go on from it, move {store} away");
    }
    for save in files.overlooked_in(file.parent().unwrap_or(file), &multiworld) {
        tracing::warn!(
            "{0} looks like this multiworld's progress, but is not used, because it is not named {apsave}. \
             To go on from it, stop the room and start it with --savefile {0} from now on",
            as_typed(&save)
        );
    }
    let opened = files.open(multiworld, options).map_err(|error| match error.problem {
        Problem::DiskFull | Problem::System(_) => miette!(help = "--savefile puts the save elsewhere", "{error}"),
        _ => miette!("{error}"),
    })?;
    match opened.origin {
        Origin::Store => tracing::info!("Resuming from {store}"),
        Origin::Apsave => tracing::info!("Took over {apsave}, which stays as it is. Saving to {store}"),
        _ => tracing::info!("Starting a new game. Saving to {store}"),
    }
    Ok(Driver::new(opened.room, config.settings()).with_store(opened.store))
}

/// Reads the multiworld that `command` was given, which is easily mixed up with its save.
pub(super) fn open_multiworld(file: &Path, command: &str) -> Result<Multiworld> {
    Multiworld::open(file).map_err(|error| match error {
        FileError::Format { .. } if SaveFiles::is_save(file) => {
            let words = match SaveFiles::multiworld_beside(file) {
                Some(multiworld) => as_typed(&multiworld),
                None => format!("MULTIWORLD --savefile {}", as_typed(file)),
            };
            miette!(
                help = format!("tombolo {command} {words}"),
                "{} is a save; give the multiworld (.archipelago or .zip) that it belongs to",
                file.display()
            )
        }
        error => miette!("{error}"),
    })
}

/// A path as one word of a command that the host is told to type.
pub(super) fn as_typed(path: &Path) -> String {
    let text = printable(&path.to_string_lossy()).to_string();
    let is_plain = text.chars().all(|letter| letter.is_alphanumeric() || r"_-./\:".contains(letter));
    if is_plain { text } else { format!("\"{text}\"") }
}

pub(super) fn save_files(multiworld: &Path, savefile: Option<&Path>) -> SaveFiles {
    savefile.into_iter().fold(SaveFiles::beside(multiworld), SaveFiles::with_savefile)
}

fn roster(multiworld: &Multiworld) -> String {
    let players: Vec<_> = multiworld.numbered_slots().filter(|(_, slot)| slot.info.kind != SlotType::Group).collect();
    let mut text = format!("Seed {}\n", printable(&multiworld.seed_name));
    for (id, slot) in players.iter().take(SLOTS_SHOWN) {
        text += &format!("{:>5}  {:<16}  {}\n", id.0, printable(&slot.info.name), printable(&slot.info.game));
    }
    if players.len() > SLOTS_SHOWN {
        text += &format!("       and {} more, which `tombolo inspect` lists\n", players.len() - SLOTS_SHOWN);
    }
    text
}

fn directions(listener: &Listener, tls: bool) -> String {
    let first = listener.addresses()[0];
    let schemes = if tls { " (wss:// or ws://)" } else { "" };
    let address = if first.ip().is_unspecified() {
        format!("localhost:{0}{schemes}, or from elsewhere to this computer's address and port {0},", first.port())
    } else {
        format!("{first}{schemes}")
    };
    format!(
        "Connect a client to {address} with a slot's name.\nType /help for commands; /exit or Ctrl-C stops the room."
    )
}

fn base_url(listener: &Listener, tls: bool) -> String {
    let (scheme, first) = (if tls { "https" } else { "http" }, listener.addresses()[0]);
    if first.ip().is_unspecified() {
        format!("{scheme}://localhost:{}", first.port())
    } else {
        format!("{scheme}://{first}")
    }
}

/// The end of the input does not stop the server, which often runs with none.
fn read_console(room: &RoomHandle) {
    for line in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
        let line = String::from_utf8_lossy(&line);
        let line = line.trim_start_matches('\u{feff}').trim();
        if !line.is_empty() {
            room.console(line);
        }
    }
}

/// A closed standard output is no reason to end a game.
fn print_line(line: &str) {
    _ = writeln!(std::io::stdout(), "{line}");
}
