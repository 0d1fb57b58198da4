//! The `/` commands.

use tombolo_protocol::server::RoomUpdate;
use tombolo_protocol::{ItemFlags, LocationId, NetworkItem, SlotId, Value};

use super::Takes::{SomeText, Words};
use super::hint::{Subject, typed_id};
use super::player::{ALIAS_LENGTH, find_item};
use super::words::split;
use super::{Command, Reply, help, license, said, silent};
use crate::checks::CHEAT_CONSOLE;
use crate::hints::Keep;
use crate::messages::message;
use crate::{Cause, Room, fuzzy, text};

const MOST_COPIES: u8 = 100;
const ANY: usize = usize::MAX;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command<()>] = &[
    Command { name: "help", usage: "", help: "Lists the commands. A line that is not a command is said to everyone.",
        takes: Words(0, 0), run: |_, (), _| help(COMMANDS, '/') },
    Command { name: "license", usage: "", help: "Names the server and its licence.",
        takes: Words(0, 0), run: license },
    Command { name: "options", usage: "", help: "Shows the room's options.",
        takes: Words(0, 0), run: |room, (), _| Ok(room.options_report()) },
    Command { name: "option", usage: "NAME VALUE", help: "Changes an option. The value none removes a password.",
        takes: Words(2, 2), run: option },
    Command { name: "save", usage: "", help: "Says whether the room is being stored.",
        takes: Words(0, 0), run: save },
    Command { name: "players", usage: "", help: "Shows who is connected; the others are in brackets.",
        takes: Words(0, 0), run: |room, (), _| said(room.players_report()) },
    Command { name: "status", usage: "[TAG]", help: "Shows each slot's progress, and who has a tag such as DeathLink.",
        takes: Words(0, 1), run: |room, (), tag| said(room.status_report(tag.first())) },
    Command { name: "exit", usage: "", help: "Stops the server.",
        takes: Words(0, 0), run: exit },
    Command { name: "alias", usage: "PLAYER [NAME]", help: "Sets the name that others see for a player, or removes it.",
        takes: Words(1, ANY), run: alias },
    Command { name: "collect", usage: "PLAYER", help: "Fetches a player's items from every world.",
        takes: SomeText, run: |room, (), name| on_player(room, &name[0], Room::collect) },
    Command { name: "release", usage: "PLAYER", help: "Sends everything that is still in a player's world to its owners.",
        takes: SomeText, run: |room, (), name| on_player(room, &name[0], Room::release) },
    Command { name: "allow_release", usage: "PLAYER", help: "Lets a player use !release whatever the mode.",
        takes: SomeText, run: |room, (), name| allow_release(room, &name[0], true) },
    Command { name: "forbid_release", usage: "PLAYER", help: "Undoes /allow_release.",
        takes: SomeText, run: |room, (), name| allow_release(room, &name[0], false) },
    Command { name: "countdown", usage: "[SECONDS]", help: "Counts down for everyone, from 10 unless you say.",
        takes: Words(0, 1), run: |room, (), seconds| room.countdown_command(seconds) },
    Command { name: "send", usage: "PLAYER ITEM", help: "Gives a player an item.",
        takes: Words(2, ANY), run: |room, (), words| send(room, 1, words) },
    Command { name: "send_multiple", usage: "COUNT PLAYER ITEM", help: "Gives a player up to 100 of an item.",
        takes: Words(3, ANY), run: send_multiple },
    Command { name: "send_location", usage: "PLAYER LOCATION", help: "Checks a location for a player.",
        takes: Words(2, ANY), run: send_location },
    Command { name: "hint", usage: "PLAYER ITEM", help: "Hints every copy of a player's item or group, for free.",
        takes: Words(2, ANY), run: |room, (), words| hint(room, Subject::Item, words) },
    Command { name: "hint_location", usage: "PLAYER LOCATION", help: "Hints a player's location or group, for free.",
        takes: Words(2, ANY), run: |room, (), words| hint(room, Subject::Location, words) },
    Command { name: "datastore", usage: "", help: "Lists the keys of data storage with their sizes.",
        takes: Words(0, 0), run: |room, (), _| said(room.storage_report()) },
];

/// The slot with this name, ignoring case if that leaves only one.
fn named_slot(room: &Room, name: &str) -> Option<SlotId> {
    let names = room.multiworld.numbered_slots().map(|(id, slot)| (id, slot.info.name.as_str()));
    names.clone().find(|(_, own)| *own == name).map(|(id, _)| id).or_else(|| {
        let name = name.to_lowercase();
        let mut alike = names.filter(|(_, own)| own.to_lowercase() == name).map(|(id, _)| id);
        alike.next().filter(|_| alike.next().is_none())
    })
}

/// For commands that cannot be undone, which therefore do not guess.
fn exact_slot(room: &Room, name: &str) -> Result<SlotId, String> {
    let slot = named_slot(room, name).or_else(|| named_slot(room, &split(name).join(" ")));
    slot.ok_or_else(|| format!("No player is called {name}."))
}

/// The player that the first words name, and the other words. A name with spaces needs no quotes if it is exact.
fn leading_slot(room: &Room, words: &[String]) -> Result<(SlotId, String), String> {
    const MOST_WORDS: usize = 8;
    let exact = |count| Some((named_slot(room, &words[..count].join(" "))?, words[count..].join(" ")));
    if let Some(found) = (1..=words.len().min(MOST_WORDS)).find_map(exact) {
        return Ok(found);
    }
    let name = fuzzy::intended(&words[0], room.multiworld.slots.iter().map(|slot| slot.info.name.as_str()))?;
    Ok((exact_slot(room, name)?, words[1..].join(" ")))
}

fn on_player(room: &mut Room, name: &str, action: fn(&mut Room, SlotId)) -> Reply {
    action(room, exact_slot(room, name)?);
    silent()
}

fn save(room: &mut Room, (): (), _: &[String]) -> Reply {
    said(if room.options.saving { "Saved. Every change is stored as it happens." } else { "Saving is switched off." })
}

fn exit(room: &mut Room, (): (), _: &[String]) -> Reply {
    room.output.shutdown = true;
    silent()
}

fn alias(room: &mut Room, (): (), words: &[String]) -> Reply {
    let (slot, alias) = leading_slot(room, words)?;
    // Archipelago gives the host one letter fewer than the player.
    let alias = Some(text::truncate(&alias, ALIAS_LENGTH - 1).to_owned()).filter(|alias| !alias.is_empty());
    if alias.is_some() || room.slots[slot].profile.alias.is_some() {
        room.set_alias(slot, alias);
    }
    said(format!("{} now appears as {}.", room.world(slot).info.name, room.shown_name(slot)))
}

fn allow_release(room: &mut Room, name: &str, allowed: bool) -> Reply {
    let slot = exact_slot(room, name)?;
    room.edit_profile(slot).may_release = allowed;
    let when = if allowed { "at any time" } else { "when the release mode allows it" };
    said(format!("{} may now use !release {when}.", room.world(slot).info.name))
}

fn send_multiple(room: &mut Room, (): (), words: &[String]) -> Reply {
    let count = words[0].parse().ok().filter(|count| *count <= MOST_COPIES);
    send(room, count.ok_or_else(|| format!("The count must be a number up to {MOST_COPIES}."))?, &words[1..])
}

fn send(room: &mut Room, count: u8, words: &[String]) -> Reply {
    let (slot, query) = leading_slot(room, words)?;
    let (name, item) = find_item(room, slot, &query)?;
    let item = NetworkItem { item, location: CHEAT_CONSOLE, player: SlotId(0), flags: ItemFlags::empty() };
    room.give(slot, item, count, Cause::Host);
    let copies = if count == 1 { String::new() } else { format!("{count} of ") };
    room.announce(&message(None, format!("Cheat console: sending {copies}\"{name}\" to {}", room.shown_name(slot))));
    silent()
}

fn send_location(room: &mut Room, (): (), words: &[String]) -> Reply {
    let (slot, query) = leading_slot(room, words)?;
    let location = match typed_id(&query) {
        Some(id) => LocationId(id),
        None => {
            let locations = &room.package(slot)?.location_name_to_id;
            locations[fuzzy::intended(&query, locations.keys().map(String::as_str))?]
        }
    };
    let (player, name) = (&room.world(slot).info.name, room.catalog.location_name(slot, location));
    match room.world(slot).locations.position(location) {
        None => return Err(format!("{name} is not in {player}'s world.")),
        Some(position) if room.slots[slot].checked[position] => return Err(format!("{name} is already checked.")),
        Some(_) => room.check_locations(slot, &[location], Cause::Host),
    }
    silent()
}

fn hint(room: &mut Room, subject: Subject, words: &[String]) -> Reply {
    let (slot, query) = leading_slot(room, words)?;
    let (name, hints) = room.look_up(slot, subject, &query)?;
    if hints.is_empty() {
        return said(format!("\"{name}\" is not in this multiworld."));
    }
    // New hints reach the log as they are kept; the host sees the others here.
    let repeated = hints.iter().filter(|hint| hint.found || room.is_kept(hint));
    let reply = repeated.map(|hint| room.hint_in_words(hint)).collect();
    room.share_hints(&hints, Keep::Unfound);
    Ok(reply)
}

fn option(room: &mut Room, (): (), words: &[String]) -> Reply {
    let (name, text) = (words[0].to_lowercase().replace('-', "_"), words[1].as_str());
    let removes = name.ends_with("password") && ["none", "null"].iter().any(|word| word.eq_ignore_ascii_case(text));
    let value = if removes { Value::Null } else { text.into() };
    room.options.set(&name, &value).map_err(|error| format!("Nothing was changed: {error}."))?;
    room.journal.options();

    let (options, mut update) = (&room.options, RoomUpdate::default());
    match name.as_str() {
        "release_mode" | "collect_mode" | "remaining_mode" => update.permissions = Some(options.permissions()),
        "hint_cost" => update.hint_cost = Some(options.hint_cost.into()),
        "location_check_points" => update.location_check_points = Some(options.location_check_points.into()),
        "quiet_feed" => {
            room.clients.keys().copied().collect::<Vec<_>>().into_iter().for_each(|id| room.choose_feed(id))
        }
        _ => {}
    }
    if update != RoomUpdate::default() {
        room.send_to_all(&update);
    }
    let name = name.trim_start_matches("disable_");
    Ok(room.options.to_map().get(name).map(|value| room.option_line(name, value)).into_iter().collect())
}
