//! A multiworld small enough to know by heart.
//!
//! | Slot | Beach | Vault, which needs a Key |
//! |---|---|---|
//! | 1, Ada | Bo's Key | The link's Pearl |
//! | 2, Bo, whose Beach needs a Key too | Ada's Key | Ada's Doubloon |
//!
//! Slot 3 is their item link. The goal needs a Pearl.

use tombolo_logic::{Graph, ItemTable, Logic, Rule, World};
use tombolo_multiworld::{Archive, Multiworld, Placement, Slot};
use tombolo_protocol::{GamePackage, ItemFlags, ItemId, LocationId, SlotId};
use tombolo_tracking::Rules;

pub const GAME: &str = "Manual_Cove_Test";
/// A formula and markup at once.
pub const BO: &str = "=<b>Bo</b>";
const ITEMS: [(&str, ItemId); 3] = [("Key", ItemId(11)), ("Pearl", ItemId(12)), ("Doubloon", ItemId(13))];

pub fn multiworld() -> Multiworld {
    let mut multiworld = Multiworld::new("4242");
    let package = GamePackage {
        item_name_to_id: ITEMS.map(|(name, id)| (name.into(), id)).into(),
        location_name_to_id: [("Beach".into(), LocationId(1)), ("Vault".into(), LocationId(2))].into(),
        checksum: Some("c0ffee".into()),
        ..GamePackage::default()
    };
    multiworld.games.insert(GAME.into(), package);
    for (name, contents) in [("Ada", [(11, 2, 0), (12, 3, 2)]), (BO, [(11, 1, 1), (13, 1, 2)])] {
        let mut slot = Slot::player(name, GAME);
        let place = |((item, receiver, sphere), location)| {
            Placement::new(LocationId(location), ItemId(item), SlotId(receiver), ItemFlags::PROGRESSION)
                .in_sphere(sphere)
        };
        slot.locations = contents.into_iter().zip(1..).map(place).collect();
        slot.slot_data = r#"{"bits": 2361183241434822606849}"#.parse().unwrap();
        multiworld.add_slot(slot);
    }
    multiworld.add_slot(Slot::group("Purse", GAME, vec![SlotId(1), SlotId(2)]));
    multiworld
}

pub fn zip(multiworld: &Multiworld) -> Vec<u8> {
    let container = archive(&[("archipelago.json", br#"{"server": "", "player": 1}"#), ("delta", b"patch")]);
    archive(&[
        ("AP_4242.archipelago", &multiworld.to_bytes()),
        ("AP_4242_Spoiler.txt", b"The Doubloon is in the Vault."),
        ("../../AP_4242_P1_Ada.apcove", &container),
        ("AP_4242_P1_Ada.tlogic", &logic(1, Rule::Always)),
        ("AP_4242_P2_Bo.json", b"{}"),
        ("AP_4242_P2_Bo.tlogic", &logic(2, Rule::has("Key"))),
    ])
}

fn archive(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = Archive::new();
    files.iter().for_each(|(name, content)| archive.add(name, content).unwrap());
    archive.finish().unwrap()
}

fn logic(slot: u32, beach: Rule) -> Vec<u8> {
    let mut graph = Graph::new(ItemTable::new(ITEMS), "Cove");
    graph.add_location("Beach", Graph::ORIGIN, Some(LocationId(1)), beach).unwrap();
    graph.add_location("Vault", Graph::ORIGIN, Some(LocationId(2)), Rule::has("Key")).unwrap();
    graph.goal = Rule::has("Pearl");
    let world = World::new("Anyone", Logic::compile(graph).unwrap());
    Rules::pack(world.graph()).unwrap().unwrap().file_for(&world, SlotId(slot), "4242").unwrap()
}
