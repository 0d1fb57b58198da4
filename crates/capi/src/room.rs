//! Questions that the client answers from what it knows.

use std::ffi::c_char;

use tombolo_client::Room;
use tombolo_client::protocol::{ItemId, LocationId, SlotId};

use crate::pointers::{Ids, Text, c_string};
use crate::{Handle, json};

fn look<T>(handle: Option<&mut Handle>, read: impl FnOnce(&Room) -> Option<T>) -> Option<T> {
    read(&*handle?.client.room()?)
}

fn lend(handle: Option<&mut Handle>, read: impl FnOnce(&Room) -> String) -> *const c_char {
    let Some((room, handle)) = handle.and_then(|handle| handle.client.room().zip(Some(handle))) else {
        return std::ptr::null();
    };
    handle.returned = c_string(&read(&room));
    handle.returned.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_slot(handle: Option<&mut Handle>) -> u32 {
    look(handle, |room| Some(room.slot.0)).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_seed_name(handle: Option<&mut Handle>) -> *const c_char {
    lend(handle, |room| room.seed_name.clone())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_slot_data(handle: Option<&mut Handle>) -> *const c_char {
    lend(handle, |room| room.slot_data().to_string())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_room(handle: Option<&mut Handle>) -> *const c_char {
    lend(handle, |room| json::room(room).to_string())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_player_name(handle: Option<&mut Handle>, slot: u32) -> *const c_char {
    lend(handle, |room| room.player_name(SlotId(slot)).into())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_item_name(handle: Option<&mut Handle>, receiver: u32, item: i64) -> *const c_char {
    lend(handle, |room| room.item_name(SlotId(receiver), ItemId(item)).into())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_location_name(handle: Option<&mut Handle>, finder: u32, location: i64) -> *const c_char {
    lend(handle, |room| room.location_name(SlotId(finder), LocationId(location)).into())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_item_id(handle: Option<&mut Handle>, name: Text, item: Ids) -> bool {
    look(handle, |room| room.names(room.game())?.item_id(&name.read()?)).map(|id| item.write(1, [id.0])).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_location_id(handle: Option<&mut Handle>, name: Text, location: Ids) -> bool {
    let found = look(handle, |room| room.names(room.game())?.location_id(&name.read()?));
    found.map(|id| location.write(1, [id.0])).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_is_checked(handle: Option<&mut Handle>, location: i64) -> bool {
    look(handle, |room| Some(room.checked.contains(&LocationId(location)))).unwrap_or(false)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_missing(handle: Option<&mut Handle>, locations: Ids, capacity: usize) -> usize {
    let count = look(handle, |room| {
        locations.write(capacity, room.missing.iter().map(|id| id.0));
        Some(room.missing.len())
    });
    count.unwrap_or(0)
}
