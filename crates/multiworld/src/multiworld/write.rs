//! From a [`Multiworld`] to the pickle that Archipelago's server and web host read.

use tombolo_protocol::{GamePackage, LocationId, SlotId, SlotType};

use super::{Multiworld, Slot};
use crate::pickle::{Class, Writer};

pub(super) fn multiworld(multiworld: &Multiworld) -> Vec<u8> {
    let slots = || multiworld.numbered_slots();
    let players = || slots().filter(|(_, slot)| slot.info.kind != SlotType::Group);
    let mut out = Writer::new();
    out.record(|out| {
        out.text("seed_name").text(&multiworld.seed_name);
        out.text("version").version(multiworld.generator_version);
        out.text("minimum_versions").record(|out| {
            out.text("server").version(multiworld.minimum_server_version);
            out.text("clients").dict(players(), |out, (id, slot)| out.int(id.0).version(slot.minimum_client_version));
        });
        out.text("tags").list(["AP"], Writer::text);
        out.text("race_mode").int(multiworld.race_mode);
        out.text("server_options").map(&multiworld.server_options);
        out.text("checks_in_area").record(|_| {});
        out.text("connect_names").connect_names(&multiworld.connect_names);
        out.text("slot_info").dict(slots(), |out, (id, slot)| slot_info(out.int(id.0), slot));
        out.text("slot_data").dict(players(), |out, (id, slot)| out.int(id.0).value(&slot.slot_data));
        out.text("locations").dict(players(), |out, (id, slot)| locations(out.int(id.0), slot));
        out.text("er_hint_data").dict(slots().filter(|(_, slot)| !slot.entrances.is_empty()), |out, (id, slot)| {
            out.int(id.0).dict(&slot.entrances, |out, (location, entrance)| out.int(location.0).text(entrance))
        });
        out.text("precollected_items")
            .dict(players(), |out, (id, slot)| out.int(id.0).list(&slot.start_inventory, |out, item| out.int(item.0)));
        out.text("precollected_hints")
            .dict(slots(), |out, (id, slot)| out.int(id.0).set(&slot.start_hints, Writer::hint));
        spheres(out.text("spheres"), multiworld);
        out.text("datapackage").dict(&multiworld.games, |out, (game, package)| game_package(out.text(game), package));
    });
    out.finish()
}

fn slot_info<'w>(out: &'w mut Writer, Slot { info, .. }: &Slot) -> &'w mut Writer {
    out.object(Class::NetworkSlot, |out| {
        out.text(&info.name).text(&info.game).object(Class::SlotType, |out| out.int(info.kind.code()));
        out.list(&info.group_members, |out, member| out.int(member.0))
    })
}

fn locations<'w>(out: &'w mut Writer, slot: &Slot) -> &'w mut Writer {
    out.dict(slot.locations.iter(), |out, placement| {
        out.int(placement.location.0);
        out.int(placement.item.0).int(placement.receiver.0).int(placement.flags.bits()).tuple_of_last::<3>()
    })
}

/// Archipelago fails on a hint for a location that is in no sphere, so such locations make up a last one.
fn spheres(out: &mut Writer, multiworld: &Multiworld) {
    let mut opened: Vec<(u32, SlotId, LocationId)> = Vec::new();
    for (id, slot) in multiworld.numbered_slots() {
        opened.extend(slot.locations.iter().map(|place| (place.sphere.unwrap_or(u32::MAX), id, place.location)));
    }
    if opened.iter().all(|&(sphere, ..)| sphere == u32::MAX) {
        opened.clear();
    }
    opened.sort_by_key(|&(sphere, ..)| sphere);
    out.list(opened.chunk_by(|a, b| a.0 == b.0), |out, sphere| {
        out.dict(sphere.chunk_by(|a, b| a.1 == b.1), |out, of_slot| {
            out.int(of_slot[0].1.0).set(of_slot, |out, (.., location)| out.int(location.0))
        })
    });
}

/// Archipelago's web host recomputes the checksum, which needs the keys in this order.
fn game_package<'w>(out: &'w mut Writer, package: &GamePackage) -> &'w mut Writer {
    fn group<'w>(out: &'w mut Writer, (name, members): (&String, &Vec<String>)) -> &'w mut Writer {
        out.text(name).list(members, |out, member| out.text(member))
    }
    out.record(|out| {
        out.text("item_name_groups").dict(&package.item_name_groups, group);
        out.text("item_name_to_id").dict(&package.item_name_to_id, |out, (name, id)| out.text(name).int(id.0));
        out.text("location_name_groups").dict(&package.location_name_groups, group);
        out.text("location_name_to_id").dict(&package.location_name_to_id, |out, (name, id)| out.text(name).int(id.0));
        if let Some(checksum) = &package.checksum {
            out.text("checksum").text(checksum);
        }
    })
}
