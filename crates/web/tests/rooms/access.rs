//! Who may see and do what.

use tombolo_room::Options;
use tombolo_web::RoomPages;

use crate::host::{Host, eventually};
use crate::seed;

const TRACKER_PATHS: [&str; 16] = [
    "/tracker/{}",
    "/tracker/{}/players.csv",
    "/tracker/{}/items",
    "/tracker/{}/items.csv",
    "/tracker/{}/hints",
    "/tracker/{}/hints.csv",
    "/tracker/{}/0/1",
    "/tracker/{}/0/2",
    "/tracker/{}/0/3",
    "/tracker/{}/0/1/locations.csv",
    "/generic_tracker/{}/0/1",
    "/sphere_tracker/{}",
    "/api/tracker/{}",
    "/api/static_tracker/{}",
    "/api/slot_data_tracker/{}",
    "/api/events/{}?from=0",
];

#[test]
fn a_trackers_id_gives_no_way_into_its_room() {
    assert_tracker_is_sealed(&Host::plain());
}

pub fn assert_tracker_is_sealed(host: &Host) {
    host.join("Ada").check(1).hint(2);
    let port = host.get(&format!("/api/room_status/{}", host.id)).json()["last_port"].take();
    for path in TRACKER_PATHS {
        let answer = host.track(path);
        assert_eq!(answer.status, 200, "{path}");
        let all = answer.everything();
        for secret in [&host.id, &format!(":{port}"), "127.0.0.1", "\"/room/", "last_port"] {
            assert!(!all.contains(secret), "{path} has {secret}");
        }
        assert_eq!(host.get(&path.replace("{}", &host.id)).status, 404, "{path}");
    }
    for path in ["/room/{}", "/room/{}/play/1", "/slot_file/{}/1", "/api/room_status/{}", "/room/short"] {
        assert_eq!(host.track(path).status, 404, "{path}");
    }
}

#[test]
fn a_race_shows_how_far_each_player_is_and_nothing_else() {
    let mut multiworld = seed::multiworld();
    multiworld.race_mode = true;
    let host = Host::start(multiworld, Options::default());
    host.join("Ada").check(1).hint(2);
    for path in TRACKER_PATHS {
        let all = host.track(path).everything();
        for secret in ["Key", "Pearl", "Doubloon", "Beach", "Vault", "bits", "[11,", ",12,", "Stuck"] {
            assert!(!all.contains(secret), "{path} has {secret}");
        }
    }
    assert!(host.track("/tracker/{}").text().contains(r#"data-checked="1" data-total="4""#));
    assert_eq!(host.track("/api/tracker/{}").json()["player_checks_done"][0]["locations"], serde_json::json!([]));
    for file in ["spoiler", "logic/1", "play/1/reach"] {
        assert_eq!(host.send("GET", &format!("{}/{file}", host.room), &host.owners_cookie(), "").status, 404, "{file}");
    }
    assert_eq!(host.get(&format!("/slot_file/{}/1", host.id)).status, 200);
}

#[test]
fn the_log_the_console_and_a_single_rooms_spoiler_are_the_owners() {
    let host = Host::plain();
    let (owner, console) = (host.owners_cookie(), format!("{}/console", host.room));
    for stranger in [String::new(), format!("Cookie: tombolo_owner={}\r\n", host.id)] {
        assert!(!host.send("GET", &host.room, &stranger, "").text().contains("Console"));
        assert_eq!(host.send("POST", &console, &stranger, "line=stranger").status, 403);
        for file in ["log", "save", "spoiler"] {
            assert_eq!(host.send("GET", &format!("{}/{file}", host.room), &stranger, "").status, 403);
        }
    }
    assert_eq!(host.get(&format!("/owner/{}", host.id)).status, 403);
    let forged = format!("{owner}Origin: http://elsewhere.example\r\n");
    assert_eq!(host.send("POST", &console, &forged, "line=stranger").status, 403);

    assert_eq!(host.send("POST", &console, &owner, "line=%3Ci%3EHello").status, 303);
    eventually(|| host.send("GET", &host.room, &owner, "").text().contains("&lt;i&gt;Hello"));
    host.send("POST", &console, &owner, "line=/players");
    assert!(host.send("GET", &host.room, &owner, "").text().split("reply\">").nth(1).unwrap().contains("Ada"));
    let log = host.send("GET", &format!("{}/log", host.room), &owner, "").text();
    assert!(log.contains("<i>Hello") && !log.contains("stranger"), "{log}");
    assert!(host.send("GET", &format!("{}/spoiler", host.room), &owner, "").text().contains("Doubloon"));
}

#[test]
fn the_front_page_leads_to_the_room_only_while_it_has_no_password() {
    let host = Host::plain();
    assert_eq!(host.get("/").header("location"), Some(host.room.as_str()));
    host.send("POST", &format!("{}/console", host.room), &host.owners_cookie(), "line=/option+password+sesame");
    let front = host.get("/").everything();
    assert!(front.contains("private") && !front.contains(&host.id) && !front.contains(&host.tracker));
    let page = host.get(&host.room).text();
    assert!(page.contains("password") && !page.contains("sesame"));
}

#[test]
fn a_slots_own_password_also_closes_the_front_page() {
    let mut options = Options::default();
    options.slot_passwords.insert("Ada".into(), "sesame".into());
    assert!(Host::start(seed::multiworld(), options).get("/").text().contains("private"));
}

#[test]
fn links_outlive_a_restart_and_a_damaged_file_of_them_is_named() {
    let host = Host::plain();
    let open = || RoomPages::open(&host.folder.path().join("AP_4242.zip"), host.handle.clone(), "");
    let again = open().unwrap();
    assert_eq!((&again.room_link(), &again.owner_link()), (&host.room, &host.owner));
    std::fs::write(host.folder.path().join("AP_4242.links"), "{").unwrap();
    assert!(open().err().unwrap().to_string().contains("AP_4242.links"));
}
