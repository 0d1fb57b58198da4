//! From the bytes of a `.archipelago` file to a [`Multiworld`].

use indexmap::IndexMap;
use tombolo_protocol::{GamePackage, NetworkSlot, SlotId, SlotType, Version};

use super::{FORMAT, Multiworld, Placement, Slot};
use crate::pickle::{Pickle, View};
use crate::{FormatError, archive, zlib};

pub(super) fn multiworld(bytes: &[u8]) -> Result<Multiworld, FormatError> {
    let limit = zlib::unpacked_limit(bytes.len());
    let pickle =
        if archive::is_zip(bytes) { unpack(&archive::multiworld_in(bytes)?, limit) } else { unpack(bytes, limit) }?;
    let pickle = Pickle::read(&pickle)?;
    let root = pickle.root();

    let mut multiworld = header(root)?;
    multiworld.slots = root.required("slot_info", slots)?;
    multiworld.connect_names = root.required("connect_names", View::connect_names)?;
    read_slot_tables(root, &mut multiworld.slots)?;
    root.optional("spheres", |spheres| read_spheres(spheres, &mut multiworld.slots))?;
    root.each("datapackage", |game, package| {
        multiworld.games.insert(game.string()?, game_package(package)?);
        Ok(())
    })?;
    check_slot_ids(&multiworld)?;
    Ok(multiworld)
}

fn unpack(file: &[u8], limit: usize) -> Result<Vec<u8>, FormatError> {
    match file {
        [] => Err(FormatError::Truncated),
        [..=FORMAT, packed @ ..] => zlib::inflate(packed, limit),
        _ if zlib::has_header(file) && zlib::inflate(file, limit).is_ok_and(|save| Pickle::read(&save).is_ok()) => {
            Err(FormatError::IsASave)
        }
        [format @ ..16, packed @ ..] if zlib::has_header(packed) => {
            Err(FormatError::Newer(format!("it has format {format}, and the last known one is {FORMAT}")))
        }
        _ => Err(FormatError::Foreign),
    }
}

fn header(root: View) -> Result<Multiworld, FormatError> {
    if !matches!(root.get("locations"), Ok(Some(_))) {
        return Err(FormatError::Foreign);
    }
    let mut multiworld = Multiworld::new(root.required("seed_name", View::string)?);
    let needed = root.required("minimum_versions", |versions| versions.required("server", View::version))?;
    if needed > Version::CURRENT {
        let cause = format!("it needs a server for Archipelago {needed}, and this one is for {}", Version::CURRENT);
        return Err(FormatError::Newer(cause));
    }
    multiworld.minimum_server_version = needed;
    multiworld.generator_version = root.required("version", View::version)?;
    multiworld.race_mode = root.optional("race_mode", View::flag)?.unwrap_or(false);
    multiworld.server_options = root.optional("server_options", View::map)?.unwrap_or_default();
    Ok(multiworld)
}

fn slots(table: View) -> Result<Vec<Slot>, FormatError> {
    let mut numbered = Vec::new();
    for (id, info) in table.entries()? {
        let [name, game, kind, members] = info.fields()?;
        let group_members = if members.is_none() { Vec::new() } else { members.list(View::slot)? };
        let kind = kind.coded(SlotType::from_code)?;
        numbered.push((id.slot()?, NetworkSlot { name: name.string()?, game: game.string()?, kind, group_members }));
    }
    numbered.sort_by_key(|(id, _)| *id);
    if !numbered.iter().zip(1..).all(|((id, _), expected)| id.0 == expected) {
        return Err(FormatError::Damaged("the slots are not numbered 1, 2, 3 and so on".into()));
    }
    Ok(numbered.into_iter().map(|(_, info)| Slot::empty(info)).collect())
}

fn read_slot_tables(root: View, slots: &mut [Slot]) -> Result<(), FormatError> {
    root.each("locations", |id, table| {
        let placements = table.entries()?.map(|(location, content)| {
            let [item, receiver, flags] = content.fields()?;
            Ok(Placement::new(location.location()?, item.item()?, receiver.slot()?, flags.item_flags()?))
        });
        slot(slots, id)?.locations = placements.collect::<Result<_, FormatError>>()?;
        Ok(())
    })?;
    root.each("slot_data", |id, data| {
        slot(slots, id)?.slot_data = data.value()?;
        Ok(())
    })?;
    root.each("precollected_items", |id, items| {
        slot(slots, id)?.start_inventory = items.list(View::item)?;
        Ok(())
    })?;
    root.each("precollected_hints", |id, hints| {
        slot(slots, id)?.start_hints = hints.list(View::hint)?;
        Ok(())
    })?;
    root.each("er_hint_data", |id, table| {
        // Some games also list their events here, under no id.
        let named = table.entries()?.filter(|(location, name)| !location.is_none() && !name.is_none());
        let entrances = named.map(|(location, name)| Ok((location.location()?, name.string()?)));
        slot(slots, id)?.entrances = entrances.collect::<Result<_, FormatError>>()?;
        Ok(())
    })?;
    root.required("minimum_versions", |versions| {
        versions.each("clients", |id, version| {
            slot(slots, id)?.minimum_client_version = version.version()?;
            Ok(())
        })
    })
}

fn read_spheres(spheres: View, slots: &mut [Slot]) -> Result<(), FormatError> {
    for (sphere, number) in spheres.members()?.zip(0..) {
        for (id, opened) in sphere.entries()? {
            let locations = &mut slot(slots, id)?.locations;
            for location in opened.members()? {
                if let Some(position) = location.location().ok().and_then(|id| locations.position(id)) {
                    locations.0[position].sphere.get_or_insert(number);
                }
            }
        }
    }
    Ok(())
}

fn game_package(package: View) -> Result<GamePackage, FormatError> {
    let names = |group: View| group.list(View::string);
    Ok(GamePackage {
        item_name_groups: by_name(package, "item_name_groups", names)?,
        item_name_to_id: by_name(package, "item_name_to_id", View::item)?,
        location_name_groups: by_name(package, "location_name_groups", names)?,
        location_name_to_id: by_name(package, "location_name_to_id", View::location)?,
        checksum: package.optional("checksum", View::string)?,
    })
}

fn by_name<'a, T>(
    package: View<'a>,
    key: &str,
    read: impl Fn(View<'a>) -> Result<T, FormatError>,
) -> Result<IndexMap<String, T>, FormatError> {
    let table = package.optional(key, |table| {
        let entries = table.entries()?;
        let mut map = IndexMap::with_capacity(entries.len());
        for (name, value) in entries.filter(|(_, value)| !value.is_none()) {
            map.insert(name.string()?, read(value)?);
        }
        Ok(map)
    });
    table.map(Option::unwrap_or_default)
}

fn slot<'s>(slots: &'s mut [Slot], id: View) -> Result<&'s mut Slot, FormatError> {
    let id = id.slot()?;
    (id.0 as usize).checked_sub(1).and_then(|index| slots.get_mut(index)).ok_or_else(|| no_such_slot(id))
}

fn check_slot_ids(multiworld: &Multiworld) -> Result<(), FormatError> {
    let in_slots = multiworld.slots.iter().flat_map(|slot| {
        let receivers = slot.locations.iter().map(|placement| placement.receiver);
        let hinted = slot.start_hints.iter().flat_map(|hint| [hint.finding_player, hint.receiving_player]);
        receivers.chain(hinted).chain(slot.info.group_members.iter().copied())
    });
    let mut ids = in_slots.chain(multiworld.connect_names.values().copied());
    ids.find(|&id| multiworld.slot(id).is_none()).map_or(Ok(()), |id| Err(no_such_slot(id)))
}

fn no_such_slot(id: SlotId) -> FormatError {
    FormatError::Damaged(format!("slot {id} is mentioned but does not exist"))
}
