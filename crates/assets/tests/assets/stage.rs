use serde_json::json;
use tombolo_assets::stage::{Edit, EntryId, Game, NewActor, StageFile};

use crate::build::*;
use crate::{assert_refused, assert_round_trip, import, json};

fn id(text: &str) -> EntryId {
    text.parse().unwrap()
}

fn edited(bytes: &[u8], edits: &[Edit]) -> Vec<u8> {
    let mut file = StageFile::read(bytes, Game::TwilightPrincess).unwrap();
    edits.iter().for_each(|edit| _ = file.edit(None, edit).unwrap());
    file.to_bytes().unwrap()
}

fn pig() -> Edit {
    Edit::AddActor(NewActor::new("Pig", [1.0; 3]))
}

/// For each path, the next one and the x of its waypoints.
fn paths(dzx: &[u8]) -> Vec<(u16, Vec<f32>)> {
    let xs: Vec<_> = entries(dzx, "RPPN", 16).iter().map(|point| f32::from_bits(word_at(point, 4) as u32)).collect();
    let path = |row: &[u8]| (word_at(row, 0) as u16, xs[word_at(row, 8) / 16..][..word_at(row, 0) >> 16].to_vec());
    entries(dzx, "RPAT", 12).into_iter().map(path).collect()
}

#[test]
fn names_are_text_where_they_can_be() {
    let document = json(TP, &room(TP));
    let names: Vec<_> = (0..3).map(|index| &document["chunks"][5]["actors"][index]["name"]).collect();
    assert_eq!(names, ["カニ", "bytes:506967006A756E6B", "EightLet"]);
    assert_eq!(document["chunks"][4]["actors"][0]["scale"], json!([20, 30, 25]));
}

#[test]
fn exits_have_the_size_of_their_game() {
    for (format, size) in [(TP, 13), (WW, 12)] {
        let mut document = json(format, &room(format));
        let exits = document["chunks"][0]["exits"].as_array_mut().unwrap();
        assert_eq!(
            [&exits[1]["stage"], &exits[1]["room"], &exits[1]["spawn"]],
            [&json!("F_SP103"), &json!(2), &json!(3)]
        );
        exits.push(exits[1].clone());
        let after = import(&document);
        assert_eq!(entries(&after, "SCLS", size)[3], exit(format, "F_SP103", 2, 3));
        assert_eq!(entries(&after, "WHAT", 8), [b"unknown!"]);
        assert!((0..6).all(|chunk| word_at(&after, 12 + 12 * chunk).is_multiple_of(4)));
    }
}

#[test]
fn a_padded_file_stays_padded() {
    let after = edited(&padded(room(TP), 32, 0xFF), &[Edit::Remove(id("SCLS/2"))]);
    assert_eq!(after, padded(edited(&room(TP), &[Edit::Remove(id("SCLS/2"))]), 32, 0xFF));
}

#[test]
fn the_wrong_game_is_noticed() {
    for (format, other, words) in [(TP, WW, "13 bytes each"), (WW, TP, "12 bytes each")] {
        assert!(tombolo_assets::export(other, &room(format), "s").unwrap_err().to_string().contains(words));
    }
}

#[test]
fn actors_are_added_moved_and_removed() {
    let mut trigger = NewActor::new("scnChg", [7.0, 2.0, 3.0]);
    (trigger.params, trigger.rotation, trigger.scale) = (0xFF00_FF01, [0, 0x4000, 0], Some([1, 2, 3]));
    let edits =
        [Edit::AddActor(trigger), Edit::Remove(id("ACTR/0")), Edit::Move { entry: id("ACTR/1"), to: [9.0, 2.0, 3.0] }];
    let after = edited(&room(TP), &edits);
    assert_eq!(entries(&after, "ACTR", 32), [actor(b"Pig\0junk", -0.0), actor(b"EightLet", 9.0)]);
    assert_eq!(entries(&after, "SCOB", 36), [[actor(b"scnChg", 7.0), vec![1, 2, 3, 0xFF]].concat()]);
    assert_eq!(entries(&after, "SCLS", 13), entries(&room(TP), "SCLS", 13));
}

#[test]
fn paths_keep_their_waypoints_and_their_links() {
    let edits = [
        Edit::AddWaypoint { entry: id("RPAT/0/1"), at: [0.5; 3] },
        Edit::Remove(id("RPAT/1")),
        Edit::Move { entry: id("RPAT/1"), to: [30.0; 3] },
        Edit::AddPath { waypoints: vec![[7.0; 3], [8.0; 3]], is_loop: true },
        Edit::Remove(id("RPAT/2/0")),
    ];
    assert_eq!(paths(&edited(&room(TP), &edits)), [(1, vec![0.0, 0.5, 1.0]), (!0, vec![30.0, 31.0]), (!0, vec![8.0])]);
}

#[test]
fn a_path_that_shares_waypoints_changes_alone() {
    let shared = dzx(&[("RPAT", vec![path(3, !0, 0), path(2, !0, 1)]), ("RPPN", waypoints(3))]);
    assert_round_trip(TP, &shared);
    let after = edited(&shared, &[Edit::Move { entry: id("RPAT/0/1"), to: [9.0; 3] }]);
    assert_eq!(paths(&after), [(!0, vec![0.0, 9.0, 2.0]), (!0, vec![1.0, 2.0])]);
    assert_refused(TP, &shared, "/chunks/1/waypoints", json!([]), "chunks[0].paths[0].listed: this path runs past");
}

#[test]
fn the_room_table_follows_its_offsets_when_it_moves() {
    let table = vec![words(&[24]), words(&[24, 0x0200_0000, 32, 0xC1C2_FFFF])];
    let after = edited(&dzx(&[("RTBL", table)]), &[pig()]);
    for entry in entries(&after, "RTBL", 4) {
        assert_eq!(after[word_at(&after, word_at(entry, 0) + 4)..][..2], [0xC1, 0xC2]);
    }
}

#[test]
fn empty_chunks_may_point_anywhere() {
    for offset in [0, 28, 30, 60, 9999] {
        let file =
            [words(&[2]), b"SCOB".into(), words(&[0, offset]), b"ACTR".into(), words(&[1, 28]), actor(b"A", 0.0)];
        assert_round_trip(WW, &file.concat());
    }
}

#[test]
fn an_edit_in_an_archive_leaves_the_other_members_alone() {
    let mut next = noise(4);
    let model: Vec<_> =
        (0..3000).flat_map(|_| vec![next() as u8 % 7; [1, 1, 2, 5, 300][next() as usize % 5]]).collect();
    let before = rarc(&[("a.bmd", b"first"), ("room.dzr", &room(TP)), ("map.dzs", &yaz0(&[0; 4])), ("b.bmd", &model)]);
    for edit in [pig(), Edit::Remove(id("ACTR/0"))] {
        let packed = edited(&yaz0(&before), std::slice::from_ref(&edit));
        assert!(packed.len() < before.len() / 10 && word_at(&packed, 8) == 32);
        let room = edited(&room(TP), &[edit]);
        let after = rarc(&[("a.bmd", b"first"), ("room.dzr", &room), ("map.dzs", &yaz0(&[0; 4])), ("b.bmd", &model)]);
        assert!(unyaz0(&packed) == after);
    }
}

#[test]
fn a_packed_member_is_packed_again() {
    let mut file = StageFile::read(&rarc(&[("a.dzs", &[0; 4]), ("b.dzs", &yaz0(&[0; 4]))]), Game::WindWaker).unwrap();
    assert_eq!(file.edit(None, &pig()).unwrap_err().to_string(), "member: choose one of dzr/a.dzs, dzr/b.dzs");
    assert_eq!(file.edit(Some("b.dzs"), &pig()).unwrap(), "added ACTR/0");
    assert_eq!(entries(&unyaz0(member(&file.to_bytes().unwrap(), 1)), "ACTR", 32).len(), 1);
}

#[test]
fn an_edit_that_fails_changes_nothing() {
    let mut file = StageFile::read(&room(TP), Game::TwilightPrincess).unwrap();
    for (edit, words) in [
        (Edit::Remove(id("ACTR/3")), "ACTR/3: the chunk has 3"),
        (Edit::Remove(id("RPAT/0/2")), "the path has 2"),
        (Edit::Remove(id("WHAT/0")), "no such chunk"),
        (Edit::Move { entry: id("SCLS/0"), to: [0.0; 3] }, "no position"),
        (Edit::AddExit { stage: "NineChars".into(), room: 0, spawn: 0, fade: 0 }, "takes 9 bytes"),
    ] {
        assert!(file.edit(None, &edit).unwrap_err().to_string().contains(words), "{words}");
    }
    assert_eq!(file.to_bytes().unwrap(), room(TP));
}

#[test]
fn mistakes_name_their_place() {
    let archive = rarc(&[("room.dzr", &room(TP))]);
    let refused = |pointer, value, words| assert_refused(TP, &archive, pointer, value, words);
    refused("/members/0/chunks/5/actors/0/name", json!("🐷"), "members[0].chunks[5].actors[0].name");
    refused("/members/0/chunks/5/actors/0/scale", json!([1, 1, 1]), "members[0].chunks[5].actors[0].scale");
    refused("/members/0/chunks/5/tag", json!("ACRT"), "members[0].chunks[5].actors: a chunk with the tag");
    refused("/members/0/chunks/0/exits/2/room", json!(256), "members[0].chunks[0].exits[2].room");
    refused("/members/0/path", json!("other.dzr"), "members[0].path");
    refused("/members", json!([]), "members: expected the archive's 1");
}
