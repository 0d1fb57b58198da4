//! The spoiler as JSON, for programs.

use serde_json::{Value, json};
use tombolo_fill::Playthrough;
use tombolo_logic::{Item, Spot, World};

use super::Spoiler;
use crate::slot::Slot;

/// Rises when a reader of the earlier form would misread the file.
const FORMAT: u32 = 1;

impl Spoiler<'_> {
    pub fn to_json(&self) -> Value {
        json!({
            "format": FORMAT,
            "seed": self.settings.seed().to_string(),
            "seed_name": self.generated.seed_name,
            "slots": self.worlds.iter().zip(&self.generated.slots).map(|(world, slot)| self.slot_json(world, slot)).collect::<Value>(),
            "playthrough": self.playthrough.as_ref().map(|playthrough| self.playthrough_json(playthrough)),
        })
    }

    fn slot_json(&self, world: &World, slot: &Slot) -> Value {
        let index = slot.context.index;
        let entrances = slot.connections.iter();
        json!({
            "slot": index.slot(),
            "name": *world.name,
            "game": slot.context.game().info().name(),
            "members": world.members.iter().map(|member| member.slot().0).collect::<Value>(),
            "options": (!world.is_group()).then(|| slot.context.options.to_json()),
            "start": world.start.iter().map(|&item| self.item_json(item)).collect::<Value>(),
            "entrances": entrances
                .map(|joined| json!({ "entrance": *joined.entrance, "exit": *joined.exit, "two_way": joined.two_way }))
                .collect::<Value>(),
            "locations": self.worlds.spots_of(index).map(|spot| self.find_json(spot)).collect::<Value>(),
            "notes": self.sections.get(index.get()),
        })
    }

    fn playthrough_json(&self, playthrough: &Playthrough) -> Value {
        let step = |&spot: &Spot| {
            let mut step = self.find_json(spot);
            if self.has_path(spot) {
                let graph = self.worlds[spot.world].graph();
                step["path"] = playthrough
                    .path(self.worlds, spot)
                    .into_iter()
                    .map(|entrance| &**graph.entrance_name(entrance))
                    .collect();
            }
            step
        };
        json!({
            "start": playthrough.start.iter().map(|&item| self.item_json(item)).collect::<Value>(),
            "spheres": playthrough.spheres.iter().map(|sphere| sphere.iter().map(step).collect::<Value>()).collect::<Value>(),
            "unreachable": playthrough.unreachable.iter().map(|&spot| self.find_json(spot)).collect::<Value>(),
        })
    }

    fn find_json(&self, spot: Spot) -> Value {
        json!({
            "slot": spot.world.slot(),
            "name": **self.worlds.spot_name(spot),
            "id": self.worlds[spot.world].graph()[spot.location].id,
            "item": self.worlds[spot].item.map(|item| self.item_json(item)),
        })
    }

    fn item_json(&self, item: Item) -> Value {
        json!({
            "slot": item.owner.slot(),
            "name": **self.worlds.item_name(item),
            "id": self.worlds[item.owner].graph().item_id(item.kind),
            "flags": item.class.flags().bits(),
        })
    }
}
