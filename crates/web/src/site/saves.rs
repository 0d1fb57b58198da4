//! Opening a room where an `.apsave` left off.

use maud::{Markup, html};
use tombolo_multiworld::Save;
use tombolo_store::database::{OwnerId, PlayerFile, RoomEntry, SeedId};

use super::{App, blocking};
use crate::shell::Problem;

pub(super) fn field(label: &str, required: bool) -> Markup {
    html! {
        label.field {
            span { (label) }
            input type="file" name="save" required[required] accept=".apsave";
            small { "The room opens with its checks, hints, options and passwords." }
        }
    }
}

/// Archipelago ends the name in `_apsave` when the multiworld's has no extension that it knows.
pub(super) fn is_save(file: &PlayerFile) -> bool {
    file.name.to_lowercase().ends_with("apsave")
}

/// `save` has passed a worker, together with the seed's multiworld.
pub(super) async fn open_room(app: &App, seed: SeedId, owner: OwnerId, save: PlayerFile) -> Result<RoomEntry, Problem> {
    let _turn = app.reader.acquire().await;
    let save = blocking(move || Save::from_bytes(&save.body)).await?.map_err(Problem::internal)?;
    app.rooms.create_from_apsave(seed, owner, save).await.map_err(Problem::internal)
}
