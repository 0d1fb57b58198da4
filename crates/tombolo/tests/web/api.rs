use serde_json::json;
use tombolo_protocol::GamePackage;

use crate::harness::{Site, player, zip};

#[test]
fn data_packages_have_their_groups_and_true_checksums() {
    let site = Site::start(&[]);
    let mut bot = site.visitor();
    let checksum = bot.get("/api/datapackage_checksum").json()["ChecksFinder"].as_str().unwrap().to_owned();
    let one = bot.get(&format!("/api/datapackage/{checksum}"));
    assert_eq!(one.header("access-control-allow-origin"), "*");
    assert_eq!(one.text().parse::<GamePackage>().unwrap().compute_checksum(), checksum);
    assert_eq!(bot.get("/api/datapackage").json()["games"]["ChecksFinder"], one.json());
    bot.get("/api/datapackage/00").assert(404, r#"{"text":"#);
}

#[test]
fn a_bot_generates_and_finds_its_seed_and_room() {
    let site = Site::start(&[]);
    let mut bot = site.visitor();
    let ada = json!({ "name": "Ada", "game": "ChecksFinder", "ChecksFinder": {} });
    let seed = bot.generate(&json!({ "weights": { "a": ada, "b": player("Bo") }, "hint_cost": 3, "race": 0 }));
    let room = bot.post(&format!("/new_room/{seed}"), &[]).location();

    assert_eq!(
        bot.get("/api/get_seeds").json()[0]["players"],
        json!([["Ada", "ChecksFinder"], ["Bo", "ChecksFinder"]])
    );
    let rooms = bot.get("/api/get_rooms").json();
    assert_eq!((&rooms[0]["seed_id"], &rooms[0]["room_id"]), (&json!(seed), &json!(room["/room/".len()..])));
    assert!(rooms[0]["creation_time"].as_str().unwrap().ends_with(" GMT"));
    assert_eq!(site.visitor().get("/api/get_rooms").json(), json!([]));
}

#[test]
fn refusals_have_archipelagos_statuses() {
    let site = Site::start(&["--max-slots", "2"]);
    let mut bot = site.visitor();
    bot.post_json("/api/generate", &json!({}))
        .assert(400, "No options found. Expected file attachment or json weights.");
    bot.get("/api/status/AAAAAAAAAAAAAAAAAAAAAA").assert(404, "Generation not found");
    let three = [player("A"), player("B"), player("C")].join("---\n");
    bot.upload("/api/generate", "all.yaml", three).assert(409, "Max size of multiworld exceeded");
    bot.post_json("/api/generate", &json!({ "weights": { "a": player("A") }, "hint_cost": "dear" }))
        .assert(400, "hint_cost");

    let files = zip(&[
        ("in/good.yaml", player("Ada").as_bytes()),
        ("bad.yaml", b"game: Nothing"),
        ("__MACOSX/._x.yaml", b"\0"),
    ]);
    let refused = bot.upload("/api/generate", "players.zip", files);
    refused.assert(400, "bad.yaml:1");
    assert_eq!(refused.json()["detail"]["good.yaml"], true);
}

#[test]
fn the_queue_survives_a_restart() {
    let mut site = Site::start(&["--generators", "0"]);
    let started = site.visitor().upload("/api/generate", "ada.yaml", player("Ada"));
    let status = format!("/api/status/{}", started.json()["encoded"].as_str().unwrap());
    site.visitor().get(&status).assert(202, "Generation running");
    site.restart(&[]);
    site.visitor().wait_for(&status, "Generation done");
}
