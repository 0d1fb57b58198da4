use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use miette::{IntoDiagnostic, Result, miette};
use tombolo_multiworld::{Multiworld, Save, SavedSlot};
use tombolo_protocol::{ClientStatus, SlotId, SlotType};
use tombolo_room::{Options, Room};
use tombolo_store::{Origin, SaveFiles};

use crate::terminal::printable;

const LATEST_FINDS: usize = 20;

/// Show what a multiworld or a save holds: slots, progress, and who found what when
///
/// It changes nothing, works while the room is running, and gives away neither passwords nor unfound items.
#[derive(clap::Args)]
pub struct Args {
    /// An .archipelago file, the zip that holds one, an .apsave or a .tombolo save
    file: PathBuf,
    /// The multiworld's save, if it was served with --savefile
    #[arg(long, value_name = "FILE")]
    savefile: Option<PathBuf>,
    /// Print the whole history, not only its end
    #[arg(long)]
    history: bool,
}

pub fn run(args: Args) -> Result<()> {
    let (file, savefile) = if SaveFiles::is_save(&args.file) {
        (SaveFiles::multiworld_beside(&args.file), Some(args.file.as_path()))
    } else {
        (Some(args.file.clone()), args.savefile.as_deref())
    };
    if let Some(savefile) = savefile {
        savefile.metadata().map_err(|error| miette!("cannot read {}: {error}", savefile.display()))?;
    }
    let Some(file) = file else {
        if has_extension(&args.file, "tombolo") {
            return Err(miette!("name the multiworld too: tombolo inspect FILE --savefile {}", args.file.display()));
        }
        let save = Save::open(&args.file).into_diagnostic()?;
        return print(|out| lone_save(out, &save));
    };

    let multiworld = Multiworld::open(&file).into_diagnostic()?;
    print(|out| slots(out, &multiworld))?;
    let files = super::serve::save_files(&file, savefile);
    let (room, origin) = match savefile.filter(|savefile| has_extension(savefile, "apsave")) {
        Some(apsave) => {
            let room = Room::from_apsave(multiworld, Options::default(), Save::open(apsave).into_diagnostic()?);
            (room.map_err(|error| miette!("cannot use the save {}: {error}", apsave.display()))?, Origin::Apsave)
        }
        None => files.read(multiworld).into_diagnostic()?,
    };
    let source = match origin {
        Origin::Store => files.store,
        Origin::Apsave => files.apsave,
        _ => return Ok(()),
    };
    print(|out| {
        writeln!(out, "\nProgress, from {}", source.display())?;
        let names = room.slots().filter(|slot| slot.info().kind == SlotType::Player);
        progress(out, &room.to_apsave(), names.map(|slot| (slot.id(), slot.info().name.clone())))?;
        history(out, &room, args.history)
    })
}

fn print(report: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match report(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.into_diagnostic(),
    }
}

fn slots(out: &mut dyn Write, multiworld: &Multiworld) -> io::Result<()> {
    let race = if multiworld.race_mode { ", a race" } else { "" };
    let locations: usize = multiworld.slots.iter().map(|slot| slot.locations.len()).sum();
    writeln!(out, "Seed {}, for Archipelago {}{race}", printable(&multiworld.seed_name), multiworld.generator_version)?;
    writeln!(
        out,
        "Slots: {}, locations: {locations}\n\n Slot  Name              Locations  Game",
        multiworld.slots.len()
    )?;
    for (id, slot) in multiworld.numbered_slots() {
        let members: Vec<_> = slot.info.group_members.iter().map(SlotId::to_string).collect();
        let note = match slot.info.kind {
            SlotType::Group => format!(" (item link of slots {})", members.join(", ")),
            SlotType::Spectator => " (spectator)".into(),
            _ => String::new(),
        };
        let (name, game) = (printable(&slot.info.name), printable(&slot.info.game));
        writeln!(out, "{:>5}  {name:<16}  {:>9}  {game}{note}", id.0, slot.locations.len())?;
    }
    Ok(())
}

fn lone_save(out: &mut dyn Write, save: &Save) -> io::Result<()> {
    writeln!(out, "A save of Archipelago's server. Its multiworld is not beside it.\n")?;
    // A slot's other login name, from its ROM, is longer than any that a player may choose.
    let mut names: Vec<_> = save.connect_names.iter().map(|(name, &id)| (id, name.clone())).collect();
    names.sort_by_key(|(id, name)| (*id, name.len()));
    names.dedup_by_key(|(id, _)| *id);
    progress(out, save, names.into_iter())
}

fn progress(out: &mut dyn Write, save: &Save, names: impl Iterator<Item = (SlotId, String)>) -> io::Result<()> {
    writeln!(out, " Slot  Name              Checked  Received  Hints  Status     Last check")?;
    let untouched = SavedSlot::default();
    for (id, name) in names {
        let slot = save.slots.get(&id).unwrap_or(&untouched);
        let status = match slot.status {
            ClientStatus::Connected => "connected",
            ClientStatus::Ready => "ready",
            ClientStatus::Playing => "playing",
            ClientStatus::Goal => "finished",
            _ => "-",
        };
        let (checked, received, hints) = (slot.checked.len(), slot.received.len(), slot.hints.len());
        write!(out, "{:>5}  {:<16}  {checked:>7}  {received:>8}  {hints:>5}  {status:<9}", id.0, printable(&name))?;
        let alias = slot.alias.as_deref().map(|alias| format!("  alias {}", printable(alias))).unwrap_or_default();
        writeln!(out, "  {}{alias}", time(slot.last_activity))?;
    }
    let options = save.game_options.iter().filter(|(name, _)| !name.contains("password"));
    let options: Vec<_> = options.map(|(name, value)| format!("{name} {value}")).collect();
    writeln!(out, "\nOptions: {}", printable(&options.join(", ").replace('"', "")))?;
    writeln!(out, "Keys in data storage: {}", save.stored_data.len())
}

fn history(out: &mut dyn Write, room: &Room, whole: bool) -> io::Result<()> {
    let count = room.history(0).len();
    let skipped = if whole { 0 } else { count.saturating_sub(LATEST_FINDS) };
    match (count, skipped) {
        (0, _) => writeln!(out, "\nNothing has been found yet.")?,
        (_, 0) => writeln!(out, "\nHistory")?,
        _ => writeln!(out, "\nHistory: the last {LATEST_FINDS} of {count}; --history prints all")?,
    }
    room.history(skipped).try_for_each(|find| writeln!(out, "{:<20}  {}", time(find.time), room.describe(&find)))
}

fn time(time: Option<SystemTime>) -> String {
    let year_10000 = SystemTime::UNIX_EPOCH + Duration::from_secs(253_402_300_800);
    let time = time.filter(|time| (SystemTime::UNIX_EPOCH..year_10000).contains(time));
    time.map_or("-".into(), |time| humantime::format_rfc3339_seconds(time).to_string())
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}
