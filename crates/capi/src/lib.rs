//! The client library for C. `include/tombolo.h` documents every function. This is a whole game:
//!
//! ```c
#![doc = include_str!("../examples/play.c")]
//! ```
//!
//! Pointers from C arrive as `Option<&mut _>`, `Text` or `Texts`, whose layouts are a pointer's. The header states
//! what callers promise: each is null or valid for the call, and one thread at a time uses a client.

#![allow(unsafe_code, reason = "exporting functions by name and reading C's strings and arrays cannot be done without")]

mod events;
mod json;
mod pointers;
mod requests;
mod room;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::error::Error;
use std::ffi::{CString, c_char};

use tombolo_client::protocol::{ClientStatus, ItemsHandling};
use tombolo_client::{Client, Config, Invitation};

use crate::events::{CEvent, Pending, Report};
use crate::pointers::{Ids, Text, Texts, c_string};

/// `TomboloClient`.
struct Handle {
    client: Client,
    requests_made: u64,
    pending: Vec<Pending>,
    reports: VecDeque<Report>,
    /// What C may still be reading: the last event with its two strings, and the last returned string.
    event: Option<(CEvent, CString, CString)>,
    returned: CString,
}

/// `TomboloConfig`.
#[repr(C)]
struct CConfig {
    size: usize,
    address: Text,
    name: Text,
    password: Text,
    game: Text,
    seed_name: Text,
    tags: Texts,
    version: Text,
    cache_folder: Text,
    items_given: u64,
    items_handling: u32,
}

thread_local!(static START_ERROR: RefCell<CString> = RefCell::default());

fn start(given: Option<&CConfig>) -> Result<Client, Box<dyn Error>> {
    let given = given.filter(|given| given.size >= size_of::<CConfig>()).ok_or("start from TOMBOLO_CONFIG_INIT")?;
    let invitation: Invitation = given.address.read().ok_or("there is no address")?.parse()?;
    let name = given.name.read().or(invitation.name).ok_or("there is no slot name")?;
    let mut config = Config::new(invitation.address, name);
    config.password = given.password.read().or(invitation.password);
    (config.game, config.seed_name, config.tags) = (given.game.read(), given.seed_name.read(), given.tags.read());
    config.items_given = given.items_given.try_into()?;
    let handling = u8::try_from(given.items_handling).ok().and_then(ItemsHandling::from_bits);
    config.items_handling = handling.ok_or("items_handling must be from 0 to 7")?;
    if let Some(version) = given.version.read() {
        config.version = version.parse()?;
    }
    if let Some(folder) = given.cache_folder.read() {
        config.cache = (!folder.is_empty()).then(|| folder.into());
    }
    Ok(Client::start(config)?)
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_start(config: Option<&CConfig>) -> Option<Box<Handle>> {
    let client = start(config).map_err(|error| START_ERROR.set(c_string(&error.to_string()))).ok()?;
    let (pending, reports, returned) = Default::default();
    Some(Box::new(Handle { client, requests_made: 0, pending, reports, event: None, returned }))
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_start_error() -> *const c_char {
    START_ERROR.with_borrow(|error| error.as_ptr())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_close(handle: Option<Box<Handle>>) {
    drop(handle);
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_reconnect(handle: Option<&mut Handle>, address: Text, password: Text) -> bool {
    let target = handle.zip(address.read().and_then(|address| address.parse::<Invitation>().ok()));
    target.map(|(handle, to)| handle.client.reconnect(to.address, password.read().or(to.password))).is_some()
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_is_connected(handle: Option<&mut Handle>) -> bool {
    handle.is_some_and(|handle| handle.client.is_connected())
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_check(handle: Option<&mut Handle>, locations: Ids, count: usize) {
    if let Some(handle) = handle {
        handle.client.check(locations.read(count));
    }
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_goal(handle: Option<&mut Handle>) {
    tombolo_set_status(handle, ClientStatus::Goal.code().into());
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_set_status(handle: Option<&mut Handle>, status: u32) {
    if let Some((handle, status)) = handle.zip(ClientStatus::from_code(status.into())) {
        handle.client.set_status(status);
    }
}

#[unsafe(no_mangle)]
extern "C" fn tombolo_set_tag(handle: Option<&mut Handle>, tag: Text, present: bool) {
    if let Some((handle, tag)) = handle.zip(tag.read()) {
        handle.client.set_tag(&tag, present);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_header_declares_exactly_what_is_exported() {
        let names = |text: &str, before: &str| {
            let names = text.split(before).skip(1).filter_map(|rest| Some(rest.split_once('(')?.0.to_owned()));
            let is_name = |name: &String| name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
            names.filter(is_name).collect::<std::collections::BTreeSet<_>>()
        };
        let source =
            [include_str!("lib.rs"), include_str!("events.rs"), include_str!("requests.rs"), include_str!("room.rs")];
        let exported = names(&source.concat(), "\" fn tombolo_");
        assert!(exported.len() > 30);
        assert_eq!(exported, names(include_str!("../include/tombolo.h"), "tombolo_"));
    }
}
