//! Multiworlds that were generated or uploaded.

use std::time::SystemTime;

use tombolo_multiworld::Multiworld;
use tombolo_protocol::{GamePackage, SlotId, SlotType, Value, WriteJson};

use super::backend::{FromRow, Row, Transaction, values};
use super::{Database, OwnerId, Result, SeedId};

const SEEDS: &str = "SELECT id, owner, name, race, details, created FROM seeds";
/// A zip up to this size is read whole to wake a room. A larger one, mostly patches, gets a copy of its multiworld.
const SMALL_ZIP: usize = 1 << 20;

/// A stored multiworld, without its zip.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Seed {
    /// Its id.
    pub id: SeedId,
    /// Who generated or uploaded it.
    pub owner: OwnerId,
    /// The multiworld's seed name.
    pub name: String,
    /// Whether its spoiler is kept back.
    pub race: bool,
    /// Text that only the caller reads.
    pub details: String,
    /// When it was stored.
    pub created: SystemTime,
    /// Its slots in order, groups included.
    pub slots: Vec<SeedSlot>,
}

/// One slot of a [`Seed`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SeedSlot {
    /// Its number.
    pub id: SlotId,
    /// Its name.
    pub name: String,
    /// Its game.
    pub game: String,
    /// Whether it is a player, a spectator or a group.
    pub kind: SlotType,
}

/// A seed that is ready to be stored.
#[derive(Clone)]
pub struct NewSeed {
    /// [`Seed::race`], which starts as the multiworld's own flag.
    pub race: bool,
    /// [`Seed::details`], which starts empty.
    pub details: String,
    owner: OwnerId,
    name: String,
    slots: Vec<SeedSlot>,
    zip: Vec<u8>,
    multiworld: Option<Vec<u8>>,
    /// Each checksum and its JSON.
    packages: Vec<(String, String)>,
}

impl NewSeed {
    /// `multiworld` is what was read from `zip`, which may also be a bare `.archipelago` file. This takes about as long
    /// as that reading did.
    pub fn new(owner: OwnerId, zip: Vec<u8>, multiworld: &Multiworld) -> Self {
        let slots = multiworld.numbered_slots().map(|(id, slot)| {
            let info = slot.info.clone();
            SeedSlot { id, name: info.name, game: info.game, kind: info.kind }
        });
        let mut packages: Vec<_> = multiworld.games.values().filter_map(shareable).collect();
        // Two transactions that insert the same rows in different orders would deadlock.
        packages.sort();
        Self {
            race: multiworld.race_mode,
            details: String::new(),
            owner,
            name: multiworld.seed_name.clone(),
            slots: slots.collect(),
            multiworld: (zip.len() > SMALL_ZIP && zip.starts_with(b"PK")).then(|| multiworld.to_bytes()),
            zip,
            packages,
        }
    }

    pub(super) fn insert(&self, transaction: &mut Transaction, id: SeedId) -> Result<SeedId> {
        let sql = "INSERT INTO seeds (id, owner, name, race, details, created) VALUES ($1, $2, $3, $4, $5, {now})";
        transaction.run(sql, values![id, self.owner, &self.name, self.race, &self.details])?;
        let slots = self.slots.iter().map(|SeedSlot { id: slot, name, game, kind }| {
            [id.into(), u64::from(slot.0).into(), name.into(), game.into(), u64::from(kind.code()).into()]
        });
        transaction.insert("INSERT INTO seed_slots", slots, "")?;
        transaction.run("INSERT INTO seed_files VALUES ($1, 'zip', $2)", values![id, &self.zip[..]])?;
        if let Some(multiworld) = &self.multiworld {
            transaction.run("INSERT INTO seed_files VALUES ($1, 'multiworld', $2)", values![id, &multiworld[..]])?;
        }
        let packages = self.packages.iter().map(|(checksum, json)| [checksum.into(), json.into()]);
        transaction.insert("INSERT INTO game_packages", packages, "ON CONFLICT DO NOTHING")?;
        Ok(id)
    }
}

/// Packages are shared by all seeds, so an upload must not be able to store one under another's checksum.
fn shareable(package: &GamePackage) -> Option<(String, String)> {
    let checksum = package.checksum.clone().filter(|checksum| *checksum == package.compute_checksum())?;
    let json = format!(
        r#"{{"item_name_groups":{},"item_name_to_id":{},"location_name_groups":{},"location_name_to_id":{},"checksum":{}}}"#,
        package.item_name_groups.to_json(),
        package.item_name_to_id.to_json(),
        package.location_name_groups.to_json(),
        package.location_name_to_id.to_json(),
        Value::from(checksum.as_str()),
    );
    Some((checksum, json))
}

impl Database {
    /// Stores an uploaded seed.
    pub async fn add_seed(&self, seed: NewSeed) -> Result<SeedId> {
        self.write(move |transaction| seed.insert(transaction, SeedId::random())).await
    }

    /// The seed with this id.
    pub async fn seed(&self, id: SeedId) -> Result<Option<Seed>> {
        self.read(move |transaction| {
            let seed = transaction.optional(&format!("{SEEDS} WHERE id = $1"), values![id])?;
            seed.map(|seed| with_slots(transaction, seed)).transpose()
        })
        .await
    }

    /// An owner's seeds, newest first.
    pub async fn seeds_of(&self, owner: OwnerId) -> Result<Vec<Seed>> {
        self.read(move |transaction| {
            let seeds = transaction.all(&format!("{SEEDS} WHERE owner = $1 ORDER BY number DESC"), values![owner])?;
            seeds.into_iter().map(|seed| with_slots(transaction, seed)).collect()
        })
        .await
    }

    /// A seed's file, as it was given.
    pub async fn seed_zip(&self, id: SeedId) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT body FROM seed_files WHERE seed = $1 AND kind = 'zip'";
        self.read(move |transaction| transaction.optional(sql, values![id])).await
    }

    /// The fewest bytes from which [`Multiworld::from_bytes`] reads a seed's multiworld.
    pub async fn seed_multiworld(&self, id: SeedId) -> Result<Option<Vec<u8>>> {
        let sql = "SELECT body FROM seed_files WHERE seed = $1 AND kind IN ('multiworld', 'zip') ORDER BY kind LIMIT 1";
        self.read(move |transaction| transaction.optional(sql, values![id])).await
    }

    /// Deletes a seed and the job that made it. Returns `false`, and deletes nothing, while it has rooms.
    pub async fn delete_seed(&self, id: SeedId) -> Result<bool> {
        self.write(move |transaction| {
            let exists = transaction.any("SELECT id FROM seeds WHERE id = $1 {for update}", values![id])?;
            if transaction.any("SELECT id FROM rooms WHERE seed = $1 LIMIT 1", values![id])? {
                return Ok(false);
            }
            if exists {
                transaction.run("DELETE FROM seeds WHERE id = $1", values![id])?;
                transaction.run("DELETE FROM jobs WHERE id = $1", values![id])?;
                transaction.run("UPDATE lobbies SET job = NULL WHERE job = $1", values![id])?;
            }
            Ok(true)
        })
        .await
    }

    /// The JSON, with its groups, of a game package that some seed has brought.
    pub async fn game_package(&self, checksum: &str) -> Result<Option<String>> {
        let (sql, checksum) = ("SELECT body FROM game_packages WHERE checksum = $1", checksum.to_owned());
        self.read(move |transaction| transaction.optional(sql, values![&checksum])).await
    }
}

fn with_slots(transaction: &mut Transaction, seed: Seed) -> Result<Seed> {
    let sql = "SELECT slot, name, game, kind FROM seed_slots WHERE seed = $1 ORDER BY slot";
    Ok(Seed { slots: transaction.all(sql, values![seed.id])?, ..seed })
}

impl FromRow for Seed {
    fn from_row(row: &mut Row) -> Option<Self> {
        let (id, owner, name, race) = (row.take()?, row.take()?, row.take()?, row.take()?);
        Some(Self { id, owner, name, race, details: row.take()?, created: row.take()?, slots: Vec::new() })
    }
}

impl FromRow for SeedSlot {
    fn from_row(row: &mut Row) -> Option<Self> {
        let (id, name, game) = (SlotId(row.take()?), row.take()?, row.take()?);
        Some(Self { id, name, game, kind: SlotType::from_code(row.take::<u8>()?.into())? })
    }
}
