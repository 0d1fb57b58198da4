//! From the bytes of an `.apsave` file to a [`Save`].

use std::time::{Duration, SystemTime};

use tombolo_protocol::{ClientStatus, SlotId};

use super::{Save, SavedSlot, VERSION};
use crate::pickle::{Pickle, View};
use crate::{FormatError, archive, zlib};

pub(super) fn save(bytes: &[u8]) -> Result<Save, FormatError> {
    if archive::is_zip(bytes) || matches!(bytes, [..=3, packed @ ..] if zlib::has_header(packed)) {
        return Err(FormatError::IsAMultiworld);
    }
    let pickle = zlib::inflate(bytes, zlib::unpacked_limit(bytes.len()))?;
    let pickle = Pickle::read(&pickle)?;
    let root = pickle.root();
    let version: u64 = root.required("version", View::int).map_err(|_| FormatError::Foreign)?;
    if version > VERSION.into() {
        return Err(FormatError::Newer(format!("it has save version {version}, and the last known one is {VERSION}")));
    }
    root.required("location_checks", |_| Ok(()))?;

    let mut save = Save {
        connect_names: root.required("connect_names", View::connect_names)?,
        stored_data: root.optional("stored_data", stored_data)?.unwrap_or_default(),
        game_options: root.optional("game_options", View::map)?.unwrap_or_default(),
        ..Save::default()
    };
    read_progress(root, &mut save)?;
    read_times(root, "client_activity_timers", &mut save, |slot| &mut slot.last_activity)?;
    read_times(root, "client_connection_timers", &mut save, |slot| &mut slot.last_connection)?;
    save.slots.retain(|_, slot| *slot != SavedSlot::default());
    Ok(save)
}

/// Each value may nest as deeply as one that came over the network.
fn stored_data(table: View) -> Result<tombolo_protocol::Map, FormatError> {
    table.entries()?.map(|(key, value)| Ok((key.string()?, value.value()?))).collect()
}

fn read_progress(root: View, save: &mut Save) -> Result<(), FormatError> {
    type Read<'r> = &'r dyn Fn(&mut SavedSlot, View) -> Result<(), FormatError>;
    let mut each_slot = |name, read: Read| root.each(name, |key, value| read(slot(save, key.team_slot()?), value));
    each_slot("location_checks", &|slot, ids| ids.list(View::location).map(|ids| slot.checked.extend(ids)))?;
    each_slot("hints", &|slot, hints| hints.list(View::hint).map(|hints| slot.hints = hints))?;
    each_slot("hints_used", &|slot, count| count.int().map(|count| slot.hints_used = count))?;
    each_slot("name_aliases", &|slot, alias| alias.string().map(|alias| slot.alias = Some(alias)))?;
    // Archipelago stores whatever a client sent as its status.
    each_slot("client_game_state", &|slot, status| {
        slot.status = status.coded(ClientStatus::from_code).unwrap_or_default();
        Ok(())
    })?;
    root.each("received_items", |key, items| {
        let ([_, _, with_own], slot) = (key.fields()?, slot(save, key.team_slot()?));
        let list = if with_own.flag()? { &mut slot.received } else { &mut slot.received_from_others };
        *list = items.list(View::network_item)?;
        Ok(())
    })?;
    root.each("group_collected", |group, members| {
        slot(save, group.slot()?).group_collected.extend(members.list(View::slot)?);
        Ok(())
    })
}

fn read_times(
    root: View,
    name: &str,
    save: &mut Save,
    field: fn(&mut SavedSlot) -> &mut Option<SystemTime>,
) -> Result<(), FormatError> {
    let pairs = root.optional(name, |pairs| {
        pairs.list(|pair| pair.fields().and_then(|[key, seconds]| Ok((key.team_slot()?, seconds.float()?))))
    })?;
    for (id, seconds) in pairs.unwrap_or_default() {
        let since_1970 = Duration::try_from_secs_f64(seconds).ok();
        *field(slot(save, id)) = since_1970.and_then(|elapsed| SystemTime::UNIX_EPOCH.checked_add(elapsed));
    }
    Ok(())
}

fn slot(save: &mut Save, id: SlotId) -> &mut SavedSlot {
    save.slots.entry(id).or_default()
}
