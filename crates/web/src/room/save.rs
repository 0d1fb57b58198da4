//! A room's progress as an `.apsave`, with which its owner can go on elsewhere.

use axum::Extension;
use axum::response::Response;
use tombolo_protocol::Value;
use tombolo_room::Room;

use super::board::Board;
use super::downloads::BINARY;
use super::visit::{Entered, Home, IsOwner, no_room, not_running};
use crate::shell::{self, Problem};
use crate::site::was_uploaded;

pub(super) async fn download(
    Extension(room): Extension<Entered>,
    IsOwner(is_owner): IsOwner,
) -> Result<Response, Problem> {
    if !is_owner {
        return Err(Problem::forbidden("Only the room’s owner may download its progress."));
    }
    let mut shows_passwords = true;
    if let Home::Hosted { database, seed, owner, .. } = &room.home {
        let seed = database.seed(*seed).await?.ok_or_else(no_room)?;
        // Nobody has such a race's multiworld, so its save could only serve to learn what the others have found.
        if seed.race && !was_uploaded(&seed) {
            return Err(Problem::forbidden("A race that was generated here stays here, and so does its progress."));
        }
        // Anyone can open a room of a seed, and it starts with the passwords of the seed's owner's rooms.
        shows_passwords = seed.owner == *owner;
    }
    let watched = &room.tracked.room;
    let mut save = watched.handle.look(Room::to_apsave).await.ok_or_else(not_running)?;
    if !shows_passwords {
        let passwords = save.game_options.iter_mut().filter(|(name, _)| name.ends_with("password"));
        passwords.for_each(|(_, password)| *password = Value::Null);
    }
    // Under this name, both servers find it beside the seed's zip.
    let name = |board: &Board| format!("AP_{}.apsave", board.multiworld.seed_name);
    watched.read(move |board| shell::download(&name(board), BINARY, save.to_bytes())).await
}
