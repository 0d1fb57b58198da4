//! Moving a game that is under way in and out.

use std::time::{Duration, SystemTime};

use serde_json::json;
use tombolo_multiworld::{Multiworld, Placement, Save, Slot};
use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId, Value};
use tombolo_room::{Options, Room};

use crate::harness::{Site, Visitor, link, player};

/// Ada's locations 1 and 2 both hold `item`.
fn multiworld(item: i64) -> Multiworld {
    let (mut multiworld, mut slot) = (Multiworld::new("42"), Slot::player("Ada", "Archipelago"));
    let place = |id| Placement::new(LocationId(id), ItemId(item), SlotId(1), ItemFlags::empty());
    slot.locations = (1..=2).map(place).collect();
    multiworld.add_slot(slot);
    multiworld.server_options.insert("server_password".into(), "hunter2".into());
    multiworld
}

/// Ada has checked location 2.
fn played(multiworld: &Multiworld) -> Save {
    let mut room = Room::new(multiworld.clone(), Options::default()).unwrap();
    room.console("/send_location Ada 2", SystemTime::now());
    room.console("/option hint_cost 7", SystemTime::now());
    let save = room.to_apsave();
    assert_eq!(checked(&save), [2]);
    save
}

fn checked(save: &Save) -> Vec<i64> {
    save.slots.values().flat_map(|slot| &slot.checked).map(|location| location.0).collect()
}

fn download(owner: &mut Visitor, room: &str) -> Save {
    let page = owner.get(room).text();
    let answer = owner.get(&link(&page, &format!("{room}/save")));
    assert_eq!(answer.header("content-disposition"), r#"attachment; filename="AP_42.apsave""#);
    Save::from_bytes(&answer.bytes).unwrap()
}

#[test]
fn a_game_comes_in_with_its_save_and_leaves_with_it() {
    let (site, game) = (Site::start(&[]), multiworld(5));
    let (mut ada, save) = (site.visitor(), played(&game));
    let room = ada.upload_all("/uploads", &[("a.apsave", &save.to_bytes()), ("a.archipelago", &game.to_bytes())]);
    let room = room.location();
    ada.post(&format!("{room}/console"), &[("line", "/send_location Ada 1")]).location();

    let later = download(&mut ada, &room);
    assert!(checked(&later) == [1, 2] && later.belongs_to(&game));
    assert_eq!(later.game_options["hint_cost"], Value::from(7));
    assert_eq!(later.game_options["server_password"], Value::from("hunter2"));
    assert_eq!(site.visitor().get(&format!("{room}/save")).status, 403);
}

#[test]
fn a_room_of_someone_elses_seed_takes_a_save_but_gives_no_password_away() {
    let (site, game) = (Site::start(&[]), multiworld(5));
    let seed = site.visitor().upload("/uploads", "a.archipelago", game.to_bytes()).location();
    let mut bo = site.visitor();
    let room = bo.upload(&seed.replace("/seed/", "/new_room/"), "a.apsave", played(&game).to_bytes()).location();
    let save = download(&mut bo, &room);
    assert_eq!((checked(&save), &save.game_options["server_password"]), (vec![2], &Value::Null));
}

#[test]
fn a_save_that_does_not_fit_leaves_nothing_behind() {
    let site = Site::start(&[]);
    let (mut ada, game, foreign) = (site.visitor(), multiworld(5).to_bytes(), played(&multiworld(6)).to_bytes());
    let wrong: [(&[u8], _); 4] = [
        (&foreign, "another seed"),
        (&foreign[..40], "cut short"),
        (&game, "not a save"),
        (b"hello", "not an .apsave"),
    ];
    for (save, reason) in wrong {
        ada.upload_all("/uploads", &[("a.archipelago", &game), ("a.apsave", save)]).assert(400, reason);
    }
    ada.upload("/uploads", "a.apsave", &foreign).assert(400, "together with the .zip");
    assert_eq!(ada.get("/api/get_seeds").json(), json!([]));

    let seed = ada.upload("/uploads", "a.archipelago", &game).location();
    ada.upload(&seed.replace("/seed/", "/new_room/"), "a.apsave", &foreign).assert(400, "another seed");
    assert_eq!(ada.get("/api/get_rooms").json(), json!([]));
}

#[test]
fn a_saves_odd_times_break_no_page() {
    let (site, game) = (Site::start(&[]), multiworld(5));
    let (mut ada, mut save) = (site.visitor(), played(&game));
    let far_off = SystemTime::UNIX_EPOCH.checked_add(Duration::from_secs(400_000_000_000));
    save.slots.values_mut().for_each(|slot| (slot.last_activity, slot.last_connection) = (far_off, far_off));
    let room = ada.upload_all("/uploads", &[("a.archipelago", &game.to_bytes()), ("a.apsave", &save.to_bytes())]);
    let tracker = link(&ada.get(&room.location()).text(), "/tracker/");
    for path in [format!("{tracker}/0/1"), format!("{tracker}/players.csv"), format!("/api{tracker}"), tracker] {
        assert_eq!(ada.get(&path).status, 200, "{path}");
    }
}

#[test]
fn a_races_progress_leaves_only_with_someone_who_brought_its_multiworld() {
    let (site, mut game) = (Site::start(&[]), multiworld(5));
    let mut ada = site.visitor();
    let seed = ada.generate(&json!({ "weights": { "a": player("Ada") }, "race": true }));
    let room = ada.post(&format!("/new_room/{seed}"), &[]).location();
    ada.get(&format!("{room}/save")).assert(403, "stays here");

    game.race_mode = true;
    let room =
        ada.upload_all("/uploads", &[("a.archipelago", &game.to_bytes()), ("a.apsave", &played(&game).to_bytes())]);
    assert_eq!(checked(&download(&mut ada, &room.location())), [2]);
}
