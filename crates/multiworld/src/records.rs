//! The records that multiworlds and saves share.

use std::collections::BTreeMap;

use tombolo_protocol::{Hint, HintStatus, ItemFlags, ItemId, LocationId, NetworkItem, SlotId, Version};

use crate::FormatError;
use crate::pickle::{Class, View, Writer};

/// Files and packets number teams, but Archipelago only ever makes this one.
const TEAM: u8 = 0;

impl View<'_> {
    pub(crate) fn slot(self) -> Result<SlotId, FormatError> {
        self.int().map(SlotId)
    }

    pub(crate) fn item(self) -> Result<ItemId, FormatError> {
        self.int().map(ItemId)
    }

    pub(crate) fn location(self) -> Result<LocationId, FormatError> {
        self.int().map(LocationId)
    }

    pub(crate) fn item_flags(self) -> Result<ItemFlags, FormatError> {
        Ok(ItemFlags::from_bits_retain(if self.is_none() { 0 } else { self.int()? }))
    }

    /// A key that starts `(team, slot`.
    pub(crate) fn team_slot(self) -> Result<SlotId, FormatError> {
        let [team, slot] = self.fields()?;
        if team.int::<u8>()? != TEAM {
            return Err(FormatError::Damaged("there is more than one team".into()));
        }
        slot.slot()
    }

    pub(crate) fn coded<T>(self, from_code: fn(i64) -> Option<T>) -> Result<T, FormatError> {
        let code = self.int()?;
        from_code(code).ok_or_else(|| FormatError::Damaged(format!("{code} is not a known kind or status")))
    }

    pub(crate) fn version(self) -> Result<Version, FormatError> {
        let [major, minor, build] = self.fields()?;
        Ok(Version::new(major.int()?, minor.int()?, build.int()?))
    }

    pub(crate) fn connect_names(self) -> Result<BTreeMap<String, SlotId>, FormatError> {
        self.entries()?.map(|(name, slot)| Ok((name.string()?, slot.team_slot()?))).collect()
    }

    pub(crate) fn network_item(self) -> Result<NetworkItem, FormatError> {
        let [item, location, player, flags] = self.fields()?;
        let (item, location) = (item.item()?, location.location()?);
        Ok(NetworkItem { item, location, player: player.slot()?, flags: flags.item_flags()? })
    }

    pub(crate) fn hint(self) -> Result<Hint, FormatError> {
        let [receiver, finder, location, item, found, entrance, flags, status] = self.fields()?;
        let found = found.flag()?;
        Ok(Hint {
            receiving_player: receiver.slot()?,
            finding_player: finder.slot()?,
            location: location.location()?,
            item: item.item()?,
            found,
            entrance: if entrance.is_none() { String::new() } else { entrance.string()? },
            item_flags: flags.item_flags()?,
            // Statuses came with 0.6.
            status: match (status.is_none(), found) {
                (false, _) => status.coded(HintStatus::from_code)?,
                (true, true) => HintStatus::Found,
                (true, false) => HintStatus::Unspecified,
            },
        })
    }
}

impl Writer {
    pub(crate) fn team_slot(&mut self, slot: SlotId) -> &mut Self {
        self.int(TEAM).int(slot.0).tuple_of_last::<2>()
    }

    pub(crate) fn team_slot_and(&mut self, slot: SlotId, flag: bool) -> &mut Self {
        self.int(TEAM).int(slot.0).flag(flag).tuple_of_last::<3>()
    }

    pub(crate) fn version(&mut self, version: Version) -> &mut Self {
        self.int(version.major).int(version.minor).int(version.build).tuple_of_last::<3>()
    }

    pub(crate) fn connect_names(&mut self, names: &BTreeMap<String, SlotId>) -> &mut Self {
        self.dict(names, |out, (name, &slot)| out.text(name).team_slot(slot))
    }

    pub(crate) fn network_item(&mut self, item: &NetworkItem) -> &mut Self {
        self.object(Class::NetworkItem, |out| {
            out.int(item.item.0).int(item.location.0).int(item.player.0).int(item.flags.bits())
        })
    }

    pub(crate) fn hint(&mut self, hint: &Hint) -> &mut Self {
        self.object(Class::Hint, |out| {
            out.int(hint.receiving_player.0).int(hint.finding_player.0).int(hint.location.0).int(hint.item.0);
            out.flag(hint.found).text(&hint.entrance).int(hint.item_flags.bits());
            out.object(Class::HintStatus, |out| out.int(hint.status.code()))
        })
    }
}
