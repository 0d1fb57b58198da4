//! The same pages on the web host.

use std::net::TcpListener;

use tempfile::TempDir;
use tokio::runtime::Runtime;
use tombolo_games::Catalog;
use tombolo_hosting::{Place, Rooms};
use tombolo_server::Listener;
use tombolo_store::database::{Database, NewSeed, SessionKey};
use tombolo_web::{Config, Library, Site};

use crate::access::assert_tracker_is_sealed;
use crate::host::Host;
use crate::seed;

/// A web host with one room, which runs until the runtime is dropped.
fn web_host(owner: SessionKey, race: bool) -> (Runtime, Host) {
    let (runtime, folder, multiworld) = (Runtime::new().unwrap(), TempDir::new().unwrap(), seed::multiworld());
    let host = runtime.block_on(async {
        let database = Database::sqlite(folder.path()).await.unwrap();
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let mut config = tombolo_hosting::Config::default();
        (config.host, config.ports) = (Some("127.0.0.1".into()), port..=port);
        let rooms = Rooms::start(database.clone(), config).await.unwrap();
        let mut seed = NewSeed::new(owner.owner(), seed::zip(&multiworld), &multiworld);
        seed.race = race;
        let room = rooms.create(database.add_seed(seed).await.unwrap(), owner.owner(), &[]).await.unwrap();
        let Place::Here(live) = rooms.find(room.id).await.unwrap() else { panic!("there is only one node") };

        let listener = Listener::bind(Some("127.0.0.1"), 0).unwrap();
        let address = listener.addresses()[0];
        let site = Site::new(database, rooms, Library::load(&Catalog::bundled()), Config::new("unused", ["unused"]));
        tokio::spawn(site.serve(listener, std::future::pending()));
        let (id, tracker) = (room.id.to_string(), room.tracker.to_string());
        Host { address, handle: (*live).clone(), folder, room: format!("/room/{id}"), owner: "".into(), id, tracker }
    });
    (runtime, host)
}

#[test]
fn a_hosted_rooms_tracker_gives_no_way_in() {
    let (_runtime, host) = web_host(SessionKey::random(), false);
    assert_tracker_is_sealed(&host);
}

#[test]
fn a_hosted_room_shows_its_port_and_spoiler_to_all_and_its_console_to_its_session() {
    let owner = SessionKey::random();
    let (_runtime, host) = web_host(owner, false);
    let port = host.get(&format!("/api/room_status/{}", host.id)).json()["last_port"].take();
    assert!(host.get(&host.room).text().contains(&format!(r#"data-address="127.0.0.1:{port}""#)));
    assert!(host.get(&format!("{}/spoiler", host.room)).text().contains("Doubloon"));
    for (session, status) in [(SessionKey::random(), 403), (owner, 303)] {
        let cookie = format!("Cookie: tombolo_session={session}\r\n");
        assert_eq!(host.send("POST", &format!("{}/console", host.room), &cookie, "line=Hello").status, status);
    }
}

#[test]
fn a_seed_that_is_stored_as_a_race_is_one_whatever_its_multiworld_says() {
    let (_runtime, host) = web_host(SessionKey::random(), true);
    assert_eq!(host.get(&format!("{}/spoiler", host.room)).status, 404);
    assert_eq!(host.track("/tracker/{}/hints").status, 403);
}
