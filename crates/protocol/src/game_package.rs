//! One game's part of the data package.

use indexmap::IndexMap;

use crate::json::{ObjectWriter, WriteJson};
use crate::{ItemId, LocationId};

/// The names and ids of one game's items and locations. The order of the two id maps is part of the checksum.
///
/// ```
/// use tombolo_protocol::{GamePackage, ItemId};
///
/// let mut package = GamePackage::default();
/// package.item_name_to_id.insert("Lantern".into(), ItemId(1));
/// package.seal();
/// assert_eq!(package.checksum, Some(package.compute_checksum()));
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct GamePackage {
    /// Item groups by name. Archipelago gives every game the group `Everything`.
    pub item_name_groups: IndexMap<String, Vec<String>>,
    /// Item ids by name, in the game's own order.
    pub item_name_to_id: IndexMap<String, ItemId>,
    /// Location groups by name. Archipelago gives every game the group `Everywhere`.
    pub location_name_groups: IndexMap<String, Vec<String>>,
    /// Location ids by name, in the game's own order.
    pub location_name_to_id: IndexMap<String, LocationId>,
    /// The key under which clients cache the package. Files from early 0.4 releases may have none.
    pub checksum: Option<String>,
}

impl GamePackage {
    /// The name of the server's own game.
    pub const ARCHIPELAGO: &str = "Archipelago";

    /// The package of the server's own game, which names the origins of cheated and starting items.
    pub fn archipelago() -> Self {
        let (item, locations) = ("Nothing", ["Cheat Console", "Server"]);
        let mut package = Self {
            item_name_groups: [("Everything".into(), vec![item.into()])].into(),
            item_name_to_id: [(item.into(), ItemId(-1))].into(),
            location_name_groups: [("Everywhere".into(), locations.map(String::from).into())].into(),
            location_name_to_id: locations.map(String::from).into_iter().zip([-1, -2].map(LocationId)).collect(),
            checksum: None,
        };
        package.seal();
        package
    }

    /// Sorts the groups and their members, as Archipelago does, and sets the checksum.
    pub fn seal(&mut self) {
        sort(&mut self.item_name_groups);
        sort(&mut self.location_name_groups);
        self.checksum = Some(self.compute_checksum());
    }

    /// The checksum that Archipelago computes for these names, ids and groups, in whatever order the groups are.
    pub fn compute_checksum(&self) -> String {
        let (mut item_groups, mut location_groups) = (self.item_name_groups.clone(), self.location_name_groups.clone());
        sort(&mut item_groups);
        sort(&mut location_groups);
        let mut text = String::new();
        ObjectWriter::new(&mut text)
            .member("item_name_groups", &item_groups)
            .member("item_name_to_id", &self.item_name_to_id)
            .member("location_name_groups", &location_groups)
            .member("location_name_to_id", &self.location_name_to_id);
        sha1_smol::Sha1::from(text).digest().to_string()
    }
}

/// The form in a `DataPackage` packet, which leaves the groups to data storage.
impl WriteJson for GamePackage {
    fn write_json(&self, out: &mut String) {
        let mut object = ObjectWriter::new(out);
        object
            .member("item_name_to_id", &self.item_name_to_id)
            .member("location_name_to_id", &self.location_name_to_id);
        if let Some(checksum) = &self.checksum {
            object.member("checksum", checksum);
        }
    }
}

fn sort(groups: &mut IndexMap<String, Vec<String>>) {
    groups.sort_unstable_keys();
    groups.values_mut().for_each(|members| members.sort_unstable());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_servers_own_game_has_archipelagos_checksum() {
        assert_eq!(GamePackage::archipelago().checksum.unwrap(), "ac9141e9ad0318df2fa27da5f20c50a842afeecb");
    }
}
