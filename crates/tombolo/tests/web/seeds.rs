use serde_json::json;

use crate::harness::{Site, player, zip};

#[test]
fn a_downloaded_seed_can_be_uploaded_with_its_spoiler() {
    let site = Site::start(&[]);
    let (mut ada, mut bo) = (site.visitor(), site.visitor());
    let seed = ada.generate(&json!({ "weights": { "a": player("Ada") } }));
    assert_eq!(bo.get(&format!("/seed/{seed}/download")).status, 403);

    let copy = bo.upload("/uploads", "seed.zip", ada.get(&format!("/seed/{seed}/download")).bytes).location();
    bo.get(&copy.replace("/seed/", "/dl_spoiler/")).assert(200, "Tile 25");
    let room = bo.post(&copy.replace("/seed/", "/new_room/"), &[]).location();
    bo.get(&room).assert(200, "Ada");

    let delete_room = format!("{}/delete", room.replace("/room/", "/user-content/rooms/"));
    assert_eq!((ada.post(&delete_room, &[]).status, ada.post(&format!("{copy}/delete"), &[]).status), (403, 403));
    bo.post(&format!("{copy}/delete"), &[]).assert(409, "still has a room");
    bo.post(&delete_room, &[]).location();
    bo.post(&format!("{copy}/delete"), &[]).location();
    assert_eq!(bo.get(&copy).status, 404);
}

#[test]
fn a_race_keeps_its_secrets() {
    let site = Site::start(&[]);
    let mut ada = site.visitor();
    let seed = ada.generate(&json!({ "weights": { "a": player("Ada") }, "race": true }));
    assert_eq!(ada.get(&format!("/dl_spoiler/{seed}")).status, 403);
    assert_eq!(ada.get(&format!("/seed/{seed}/download")).status, 403);
    assert_eq!(site.visitor().post(&format!("/new_room/{seed}"), &[]).status, 403);
}

#[test]
fn what_is_no_multiworld_is_refused_with_the_reason() {
    let site = Site::start(&[]);
    let mut ada = site.visitor();
    ada.upload("/uploads", "a.archipelago", "hello").assert(400, "not an Archipelago multiworld");
    ada.upload("/uploads", "a.zip", zip(&[("ada.yaml", b"name: Ada")])).assert(400, "holds no .archipelago");
    ada.upload("/uploads", "a.zip", zip(&[("Game.SFC", b"")])).assert(400, "ROM");
    ada.upload("/uploads", "a.zip", zip(&[("AP_1.apsave", b"")])).assert(400, "a file of its own");
}
