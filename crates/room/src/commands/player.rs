//! The `!` commands.

use tombolo_protocol::server::{MessageKind, PrintJson};
use tombolo_protocol::{ItemFlags, ItemId, NetworkItem, Permission, SlotId};

use super::Takes::{SomeText, Text, Words};
use super::hint::Subject;
use super::{Command, Reply, admin, help, license, said, silent};
use crate::checks::CHEAT_CONSOLE;
use crate::messages::message;
use crate::options::parse_switch;
use crate::packets::Caller;
use crate::{Cause, CountdownMode, Room, fuzzy, text};

/// In smaller rooms, everyone sees the reply to `!players`.
const SMALL_ROOM: usize = 10;
/// In rooms of this size, [`CountdownMode::Auto`] leaves countdowns to the host.
const LARGE_ROOM: usize = 30;
pub(super) const ALIAS_LENGTH: usize = 16;

#[rustfmt::skip]
pub(super) const COMMANDS: &[Command<Caller>] = &[
    Command { name: "help", usage: "", help: "Lists the commands.",
        takes: Words(0, 0), run: |_, _, _| help(COMMANDS, '!') },
    Command { name: "license", usage: "", help: "Names the server and its licence.",
        takes: Words(0, 0), run: license },
    Command { name: "options", usage: "", help: "Shows the room's options.",
        takes: Words(0, 0), run: |room, _, _| Ok(room.options_report()) },
    Command { name: "admin", usage: "login PASSWORD | /COMMAND | logout", help: "Runs the host's commands from here.",
        takes: Text, run: admin::admin },
    Command { name: "players", usage: "", help: "Shows who is connected; the others are in brackets.",
        takes: Words(0, 0), run: players },
    Command { name: "status", usage: "[TAG]", help: "Shows each slot's progress, and who has a tag such as DeathLink.",
        takes: Words(0, 1), run: |room, _, tag| said(room.status_report(tag.first())) },
    Command { name: "release", usage: "", help: "Sends everything that is still in your world to its owners.",
        takes: Words(0, 0), run: release },
    Command { name: "collect", usage: "", help: "Fetches your items from every world.",
        takes: Words(0, 0), run: collect },
    Command { name: "countdown", usage: "[SECONDS]", help: "Counts down for everyone, from 10 unless you say.",
        takes: Words(0, 1), run: countdown },
    Command { name: "remaining", usage: "", help: "Lists the items that are still in your world.",
        takes: Words(0, 0), run: remaining },
    Command { name: "missing", usage: "[TEXT]", help: "Lists your unchecked locations, or those with a text or in a group.",
        takes: Text, run: |room, caller, filter| Ok(room.locations_report(caller.slot, false, &filter[0])) },
    Command { name: "checked", usage: "[TEXT]", help: "Lists your checked locations, or those with a text or in a group.",
        takes: Text, run: |room, caller, filter| Ok(room.locations_report(caller.slot, true, &filter[0])) },
    Command { name: "alias", usage: "[NAME]", help: "Sets the name that others see, or removes it.",
        takes: Text, run: alias },
    Command { name: "getitem", usage: "ITEM", help: "Cheats an item in, for all to see.",
        takes: SomeText, run: getitem },
    Command { name: "hint", usage: "[ITEM]", help: "Buys a hint for an item or group, or lists your hints and points.",
        takes: Text, run: |room, caller, query| room.buy_hint(caller.slot, Subject::Item, &query[0]) },
    Command { name: "hint_location", usage: "[LOCATION]", help: "Buys a hint for what one of your locations holds.",
        takes: Text, run: |room, caller, query| room.buy_hint(caller.slot, Subject::Location, &query[0]) },
    Command { name: "quiet", usage: "[on|off]", help: "Shows your slot only the items that it finds or gets.",
        takes: Words(0, 1), run: quiet },
];

fn permitted(room: &Room, slot: SlotId, mode: Permission, command: &str) -> Result<(), String> {
    match mode {
        Permission::Enabled | Permission::AutoEnabled => Ok(()),
        Permission::Disabled => Err(format!("!{command} is switched off in this room. Ask the host.")),
        _ if room.slots[slot].is_finished() => Ok(()),
        _ => Err(format!("In this room, !{command} works once you have reached your goal.")),
    }
}

fn players(room: &mut Room, _: Caller, _: &[String]) -> Reply {
    let report = room.players_report();
    if room.multiworld.slots.len() >= SMALL_ROOM {
        return said(report);
    }
    room.announce(&message(MessageKind::CommandResult, report));
    silent()
}

fn release(room: &mut Room, Caller { slot, .. }: Caller, _: &[String]) -> Reply {
    if !room.slots[slot].profile.may_release {
        permitted(room, slot, room.options.release_mode, "release")?;
    }
    room.release(slot);
    silent()
}

fn collect(room: &mut Room, Caller { slot, .. }: Caller, _: &[String]) -> Reply {
    permitted(room, slot, room.options.collect_mode, "collect")?;
    room.collect(slot);
    silent()
}

fn countdown(room: &mut Room, _: Caller, arguments: &[String]) -> Reply {
    let mode = room.options.countdown_mode;
    if mode == CountdownMode::Disabled || (mode == CountdownMode::Auto && room.multiworld.slots.len() >= LARGE_ROOM) {
        return said("In this room, only the host starts countdowns.");
    }
    room.countdown_command(arguments)
}

fn remaining(room: &mut Room, Caller { slot, .. }: Caller, _: &[String]) -> Reply {
    permitted(room, slot, room.options.remaining_mode, "remaining")?;
    said(room.remaining_report(slot))
}

fn alias(room: &mut Room, Caller { slot, .. }: Caller, arguments: &[String]) -> Reply {
    let alias = text::truncate(&arguments[0], ALIAS_LENGTH).trim();
    if !alias.is_empty() {
        room.set_alias(slot, Some(alias.into()));
        return said(format!("You now appear as {}.", room.shown_name(slot)));
    }
    if room.slots[slot].profile.alias.is_none() {
        return silent();
    }
    room.set_alias(slot, None);
    said("Your alias is removed.")
}

/// The item of `slot`'s game that `query` names.
pub(super) fn find_item(room: &Room, slot: SlotId, query: &str) -> Result<(String, ItemId), String> {
    let items = &room.package(slot)?.item_name_to_id;
    let name = fuzzy::intended(query, items.keys().map(String::as_str))?;
    Ok((name.to_owned(), items[name]))
}

fn getitem(room: &mut Room, Caller { slot, .. }: Caller, arguments: &[String]) -> Reply {
    if !room.options.item_cheat {
        return said("!getitem is switched off in this room.");
    }
    let (name, item) = find_item(room, slot, &arguments[0])?;
    let item = NetworkItem { item, location: CHEAT_CONSOLE, player: slot, flags: ItemFlags::empty() };
    room.give(slot, item, 1, Cause::Cheat);
    let packet =
        message(MessageKind::ItemCheat, format!("Cheat console: sending \"{name}\" to {}", room.shown_name(slot)));
    room.announce(&PrintJson { team: Some(0), receiving: Some(slot), item: Some(item), ..packet });
    silent()
}

fn quiet(room: &mut Room, Caller { slot, .. }: Caller, arguments: &[String]) -> Reply {
    let quiet = match arguments.first() {
        Some(word) => parse_switch(word).ok_or("Usage: !quiet [on|off]")?,
        None => !room.is_quiet(slot),
    };
    room.edit_profile(slot).quiet = Some(quiet);
    for connection in room.slots[slot].connections.clone() {
        room.choose_feed(connection);
    }
    said(if quiet {
        "Your slot now hears only of items that it finds or gets."
    } else {
        "Your slot now hears of every item."
    })
}
