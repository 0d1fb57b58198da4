//! Puts together what the server needs.

use std::collections::BTreeMap;

use tombolo_fill::sendable_spheres;
use tombolo_logic::{Classification, Spot, WorldIdx, Worlds};
use tombolo_multiworld::{Multiworld, Placement, Slot};
use tombolo_protocol::{GamePackage, Hint, HintStatus, LocationId, Map, SlotType};

use crate::{Generated, Settings};

pub(super) fn assemble(generated: &Generated, settings: &Settings, slot_data: Vec<Map>) -> Multiworld {
    let worlds = &generated.worlds;
    let mut multiworld = Multiworld::new(&*generated.seed_name);
    multiworld.race_mode = settings.is_race();
    multiworld.server_options = settings.server_options.clone();

    let mut slot_data = slot_data.into_iter();
    for ((world, source), placements) in worlds.iter().zip(&generated.slots).zip(placements(worlds)) {
        let (info, graph) = (source.context.game().info(), world.graph());
        if !multiworld.games.contains_key(info.name()) {
            multiworld.games.insert(info.name().to_owned(), info.package.clone());
        }
        let Some(data) = slot_data.next() else {
            multiworld.add_slot(Slot::group(
                &*world.name,
                info.name(),
                world.members.iter().map(|member| member.slot()).collect(),
            ));
            continue;
        };
        let mut slot = Slot::player(&*world.name, info.name());
        if info.name() == GamePackage::ARCHIPELAGO {
            slot.info.kind = SlotType::Spectator;
        }
        slot.slot_data = data.into();
        slot.locations = placements.into_iter().collect();
        slot.start_inventory = world.start.iter().filter_map(|item| graph.item_id(item.kind)).collect();
        slot.minimum_client_version = info.minimum_client_version;
        let entrances = source.hint_entrances.iter();
        slot.entrances =
            entrances.filter_map(|(location, name)| Some((graph[*location].id?, name.to_string()))).collect();
        multiworld.add_slot(slot);
    }
    add_start_hints(&mut multiworld, generated);
    multiworld
}

/// By world.
fn placements(worlds: &Worlds) -> Vec<Vec<Placement>> {
    let mut placements: Vec<_> = worlds.iter().map(|world| Vec::with_capacity(world.sites.len())).collect();
    for (sphere, number) in sendable_spheres(worlds).into_iter().zip(0..) {
        for spot in sphere {
            placements[spot.world.get()].extend(placement(worlds, spot).map(|placement| placement.in_sphere(number)));
        }
    }
    placements
}

fn placement(worlds: &Worlds, spot: Spot) -> Option<Placement> {
    let (item, location) = (worlds[spot].item?, worlds[spot.world].graph()[spot.location].id?);
    Some(Placement::new(
        location,
        worlds[item.owner].graph().item_id(item.kind)?,
        item.owner.slot(),
        item.class.flags(),
    ))
}

fn add_start_hints(multiworld: &mut Multiworld, generated: &Generated) {
    let worlds = &generated.worlds;
    let slot = |world: WorldIdx| &generated.slots[world.get()];
    for spot in worlds.spots() {
        let Some(item) = worlds[spot].item else { continue };
        let members = &worlds[item.owner].members;
        let receivers = if members.is_empty() { std::slice::from_ref(&item.owner) } else { members };
        let wants_item = |&world: &WorldIdx| slot(world).hinted_items.contains(&**worlds.item_name(item));
        let wants_location = slot(spot.world).hinted_locations.contains(&**worlds.spot_name(spot))
            || slot(spot.world).start_hints.contains(&spot.location);
        if !wants_location && !receivers.iter().any(wants_item) {
            continue;
        }
        let Some(placement) = placement(worlds, spot) else { continue };
        let entrances: &BTreeMap<LocationId, String> = &multiworld.slots[spot.world.get()].entrances;
        let hint = Hint {
            receiving_player: placement.receiver,
            finding_player: spot.world.slot(),
            location: placement.location,
            item: placement.item,
            found: false,
            entrance: entrances.get(&placement.location).cloned().unwrap_or_default(),
            item_flags: placement.flags,
            status: match (item.class.contains(Classification::TRAP), wants_location) {
                (true, _) => HintStatus::Avoid,
                (false, true) => HintStatus::Unspecified,
                (false, false) => HintStatus::Priority,
            },
        };
        for world in receivers.iter().filter(|&&receiver| receiver != spot.world).chain([&spot.world]) {
            multiworld.slots[world.get()].start_hints.push(hint.clone());
        }
    }
}
