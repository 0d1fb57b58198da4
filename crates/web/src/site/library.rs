//! The games that the operator has installed.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use axum::body::Bytes;
use indexmap::IndexMap;
use serde::Serialize;
use tombolo_games::{Catalog, Document, Game, GameSource};
use tombolo_options::GameSchema;
use tombolo_protocol::{GamePackage, ItemId, LocationId, printable};

use super::parts::encoded;
use crate::shell::Problem;

/// The games of a [`Site`](crate::Site), loaded once, so that no request waits for a disk or for Python.
pub struct Library {
    /// By name, ignoring case.
    games: Vec<Installed>,
    packages: OnceLock<Bytes>,
}

pub(super) struct Installed {
    game: Arc<dyn Game>,
    pub(super) source: GameSource,
    pub(super) documents: Vec<Document>,
}

/// A data package that serializes with its groups, which a room's `DataPackage` leaves out.
#[derive(Serialize)]
pub(super) struct Package<'a>(#[serde(with = "WithGroups")] pub(super) &'a GamePackage);

#[derive(Serialize)]
#[serde(remote = "GamePackage")]
struct WithGroups {
    item_name_groups: IndexMap<String, Vec<String>>,
    item_name_to_id: IndexMap<String, ItemId>,
    location_name_groups: IndexMap<String, Vec<String>>,
    location_name_to_id: IndexMap<String, LocationId>,
    checksum: Option<String>,
}

impl Library {
    /// Loads every game of the catalog. One that cannot be loaded is left out with a warning.
    pub fn load(catalog: &Catalog) -> Library {
        let load = |name, source| match catalog.game(name) {
            Ok(game) => Some(Installed { game, source, documents: catalog.documents(name) }),
            Err(error) => {
                let cause = error.problems().first().map(ToString::to_string).unwrap_or_default();
                tracing::warn!("{}", printable(&format!("{error}: {cause}")));
                None
            }
        };
        let mut games: Vec<_> = catalog.listings().filter_map(|listing| load(listing.name, listing.source)).collect();
        games.sort_by_cached_key(|game| game.name().to_lowercase());
        Library { games, packages: OnceLock::new() }
    }

    /// Every game but the spectator's.
    pub(super) fn playable(&self) -> impl Iterator<Item = &Installed> {
        self.games.iter().filter(|game| game.name() != GamePackage::ARCHIPELAGO)
    }

    pub(super) fn game(&self, name: &str) -> Result<&Installed, Problem> {
        let found = self.games.iter().find(|game| game.name() == name);
        found.ok_or_else(|| Problem::not_found("This site has no game of that name."))
    }

    pub(super) fn packages(&self) -> impl Iterator<Item = (&str, Package<'_>)> {
        self.games.iter().map(|installed| (installed.name(), Package(&installed.game.info().package)))
    }

    /// `{"games": …}`, which is megabytes for Archipelago's games. The first call blocks.
    pub(super) fn packages_as_json(&self) -> Bytes {
        let encode = || serde_json::to_vec(&BTreeMap::from([("games", self.packages().collect::<BTreeMap<_, _>>())]));
        self.packages.get_or_init(|| encode().unwrap_or_default().into()).clone()
    }
}

impl Installed {
    pub(super) fn name(&self) -> &str {
        self.game.info().name()
    }

    pub(super) fn schema(&self) -> &GameSchema {
        &self.game.info().schema
    }

    pub(super) fn path(&self) -> String {
        format!("/games/{}", encoded(self.name()))
    }
}
