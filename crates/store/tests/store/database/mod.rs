//! The web host's database. These tests run on PostgreSQL when `TOMBOLO_TEST_POSTGRES` is the URL of a server on which
//! they may make databases, and on SQLite otherwise.

mod jobs;
mod leases;
mod lobbies;
mod opening;
mod postgres;
mod rooms;

use std::ops::Deref;
use std::time::Duration;

use tempfile::TempDir;
use tombolo_room::Record;
use tombolo_store::database::*;
use tombolo_store::{Problem, Store};

use crate::multiworld;

const LONG: Duration = Duration::from_secs(3600);

/// Where an empty database can be opened, any number of times.
struct Site {
    folder: TempDir,
    url: Option<String>,
}

impl Site {
    async fn new() -> Self {
        let mut site = Self { folder: tempfile::tempdir().unwrap(), url: std::env::var("TOMBOLO_TEST_POSTGRES").ok() };
        if let Some(server) = site.url.clone() {
            let name = format!("test_{}", NodeId::random().uuid().replace('-', ""));
            site.sql(&format!("CREATE DATABASE {name}")).await;
            site.url = Some(format!("{}/{name}", server.rsplit_once('/').unwrap().0));
        }
        site
    }

    async fn open(&self) -> Result<Database, DatabaseError> {
        match &self.url {
            Some(url) => Database::postgres(url).await,
            None => Database::sqlite(self.folder.path()).await,
        }
    }

    /// Runs SQL behind the store's back. On PostgreSQL the session lasts as long as what is returned.
    async fn sql(&self, sql: &str) -> Option<tokio_postgres::Client> {
        let Some(url) = &self.url else {
            let connection = rusqlite::Connection::open(self.folder.path().join("tombolo.sqlite")).unwrap();
            connection.execute_batch(sql).unwrap();
            return None;
        };
        let (client, socket) = tokio_postgres::connect(url, tokio_postgres::NoTls).await.unwrap();
        tokio::spawn(socket);
        client.batch_execute(sql).await.unwrap();
        Some(client)
    }
}

struct Fresh {
    database: Database,
    site: Site,
    owner: OwnerId,
}

impl Deref for Fresh {
    type Target = Database;

    fn deref(&self) -> &Database {
        &self.database
    }
}

impl Fresh {
    async fn new() -> Self {
        let site = Site::new().await;
        Self { database: site.open().await.unwrap(), site, owner: OwnerId::random() }
    }

    fn new_seed(&self) -> NewSeed {
        NewSeed::new(self.owner, multiworld().to_bytes(), &multiworld())
    }

    async fn new_room(&self) -> RoomId {
        let seed = self.add_seed(self.new_seed()).await.unwrap();
        self.create_room(seed, self.owner, Vec::new()).await.unwrap().unwrap()
    }

    async fn new_node(&self) -> Node {
        self.join(None, LONG).await.unwrap()
    }

    async fn new_job(&self) -> JobId {
        self.enqueue_job(self.owner, None, "{}".into(), vec![file("a"), file("b")]).await.unwrap()
    }
}

async fn take(database: &Database, room: RoomId, node: &Node) -> Lease {
    match database.take_room(room, node.id).await.unwrap() {
        Some(Holder::Caller(lease)) => lease,
        other => panic!("{other:?}"),
    }
}

async fn commit(mut store: RoomStore, records: &[Record]) -> (RoomStore, Result<(), Problem>) {
    let records = records.to_vec();
    let commit = move || {
        let outcome = store.commit(&records).map_err(|error| error.problem);
        (store, outcome)
    };
    tokio::task::spawn_blocking(commit).await.unwrap()
}

fn file(name: &str) -> PlayerFile {
    PlayerFile { name: name.into(), body: [name.as_bytes(), b"\0\xff"].concat() }
}

fn event(body: &str) -> Record {
    Record { key: None, body: body.into() }
}

fn keyed(key: &str, body: &str) -> Record {
    Record { key: Some(key.into()), body: body.into() }
}
