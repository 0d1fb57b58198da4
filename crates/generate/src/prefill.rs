//! Places the items that games confine to certain locations.

use tombolo_fill::{FillError, Request, place_among};
use tombolo_games::Random;
use tombolo_logic::{Locality, Spot, Worlds};

use crate::slot::Slot;

pub(crate) fn place_confined(worlds: &mut Worlds, slots: &mut [Slot], random: &mut Random) -> Result<(), FillError> {
    let mut requests = Vec::new();
    for (world, slot) in worlds.indices().zip(slots) {
        for confinement in &slot.confinements {
            for &kind in &confinement.items {
                if worlds[world].locality[kind.get()] == Locality::NonLocal {
                    worlds[world].locality[kind.get()] = Locality::Local;
                    let name = worlds[world].graph().item_name(kind);
                    slot.context
                        .warn(format!("{name:?} cannot be non-local, because these options keep it in its world"));
                }
            }
            requests.push(Request {
                items: worlds[world].pool.extract_if(.., |item| confinement.items.contains(&item.kind)).collect(),
                spots: confinement.locations.iter().map(|&location| Spot { world, location }).collect(),
            });
        }
    }
    place_among(worlds, &mut requests, random)
}
