//! The wire form of the records that files use too. Python's clients rebuild them by their `class` member.

use super::decode::whole;
use super::fields::Fields;
use super::{Decode, PacketError};
use crate::json::Reader;
use crate::{GamePackage, Hint, Map, NetworkItem, NetworkPlayer, NetworkSlot, ObjectWriter, Value, Version, WriteJson};

codec!(NetworkPlayer { required team, required slot, required alias, required name } last("class", "NetworkPlayer"));
codec!(NetworkSlot {
    required name, required game, required kind as "type", defaulted group_members
} last("class", "NetworkSlot"));
codec!(Hint {
    required receiving_player, required finding_player, required location, required item, required found,
    defaulted entrance, defaulted item_flags, defaulted status
} last("class", "Hint"));

impl Decode for NetworkItem {
    fn decode(reader: &mut Reader<'_>) -> Result<Self, PacketError> {
        let mut fields = Fields::read(reader)?;
        Ok(Self {
            item: fields.required("item")?,
            location: fields.required("location")?,
            player: fields.required("player")?,
            flags: fields.defaulted("flags")?,
        })
    }
}

/// Written from a template, because a release sends hundreds of thousands.
impl WriteJson for NetworkItem {
    fn write_json(&self, out: &mut String) {
        out.push_str(r#"{"item":"#);
        self.item.write_json(out);
        out.push_str(r#","location":"#);
        self.location.write_json(out);
        out.push_str(r#","player":"#);
        self.player.write_json(out);
        out.push_str(r#","flags":"#);
        self.flags.write_json(out);
        out.push_str(r#","class":"NetworkItem"}"#);
    }
}

/// For the elements of a `_read_hints_` value.
impl TryFrom<&Value> for Hint {
    type Error = PacketError;

    fn try_from(value: &Value) -> Result<Self, PacketError> {
        Self::decode(&mut Reader::new(&value.to_json()))
    }
}

/// .NET clients capitalise the keys, and some clients write the numbers as strings.
impl Decode for Version {
    fn decode(reader: &mut Reader<'_>) -> Result<Self, PacketError> {
        let members = Map::decode(reader)?;
        let part = |name: &str| {
            let found = members.iter().rev().find(|(key, _)| key.eq_ignore_ascii_case(name));
            let (_, value) = found.ok_or_else(|| PacketError::new("is missing").within(name))?;
            let number = value.as_str().map_or_else(|| whole(value), |text| text.trim().parse().ok());
            let number = number.ok_or_else(|| PacketError::new("must be an integer").within(name))?;
            // .NET's own version type has -1 for a part that was not given.
            Ok::<_, PacketError>(u32::try_from(number.max(0)).unwrap_or(u32::MAX))
        };
        Ok(Self::new(part("major")?, part("minor")?, part("build")?))
    }
}

impl WriteJson for Version {
    fn write_json(&self, out: &mut String) {
        ObjectWriter::new(out)
            .member("major", &self.major)
            .member("minor", &self.minor)
            .member("build", &self.build)
            .member("class", "Version");
    }
}

impl Decode for GamePackage {
    fn decode(reader: &mut Reader<'_>) -> Result<Self, PacketError> {
        let mut fields = Fields::read(reader)?;
        Ok(Self {
            item_name_groups: fields.defaulted("item_name_groups")?,
            item_name_to_id: fields.required("item_name_to_id")?,
            location_name_groups: fields.defaulted("location_name_groups")?,
            location_name_to_id: fields.required("location_name_to_id")?,
            checksum: fields.nullable("checksum")?,
        })
    }
}

/// Reads a package's JSON form, with or without its groups.
impl std::str::FromStr for GamePackage {
    type Err = PacketError;

    fn from_str(text: &str) -> Result<Self, PacketError> {
        let mut reader = Reader::new(text);
        let package = Self::decode(&mut reader)?;
        reader.end()?;
        Ok(package)
    }
}
