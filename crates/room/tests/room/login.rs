use tombolo_protocol::server::{MessageKind, Refusal};
use tombolo_protocol::{ClientStatus, LocationId, SlotId, Version};
use tombolo_room::{ConnectionId, Room, RoomError};

use crate::table::*;

fn refusals(table: &mut Table, connection: ConnectionId, name: &str, more: &str) -> Vec<Refusal> {
    let heard = table.send(connection, &connect_packet(name, more));
    got!(heard, connection, ConnectionRefused).into_iter().flat_map(|refused| refused.errors).collect()
}

#[test]
fn a_new_connection_learns_the_games_and_their_checksums() {
    let mut table = Table::new(&[("password", "sesame")]);
    let guest = table.open_from("::1");
    let info = got!(table.take(), guest, RoomInfo).remove(0);
    assert_eq!(info.games, ["Archipelago", "Manor"]);
    assert_eq!(Some(&info.datapackage_checksums["Manor"]), multiworld().games["Manor"].checksum.as_ref());
    assert!(info.password);
}

#[test]
fn the_data_package_can_be_asked_for_by_game_before_login() {
    let mut table = Table::new(&[]);
    let guest = table.open();
    let mut games = |members: &str| -> Vec<String> {
        let heard = table.send(guest, &format!(r#"{{"cmd":"GetDataPackage"{members}}}"#));
        got!(heard, guest, DataPackage).remove(0).data.games.into_keys().collect()
    };
    assert_eq!(games(""), ["Archipelago", "Manor"]);
    assert_eq!(games(r#","games":["Manor","Other"]"#), ["Manor"]);
    assert_eq!(games(r#","exclusions":["Manor"]"#), ["Archipelago"]);
    assert!(games(r#","games":[]"#).is_empty());
    assert!(table.check(guest, &[10]).is_nothing());
}

#[test]
fn connected_shares_a_frame_with_the_items_and_comes_before_the_join() {
    let mut table = Table::new(&[]);
    table.console("/send_location Ada Attic");
    let ada = table.open();
    let heard = table.send(ada, &connect_packet("Ada", ""));
    let first = heard.output.frames[0].text();
    assert!(first.starts_with(r#"[{"cmd":"Connected""#) && first.contains("ReceivedItems"));
    let connected = got!(heard, ada, Connected).remove(0);
    assert_eq!((connected.checked_locations, connected.missing_locations.len()), (vec![LocationId(11)], 3));
    assert_eq!((connected.players.len(), connected.slot_info.len(), connected.hint_points), (4, 4, 1));
    assert_eq!(connected.slot_data.unwrap().to_string(), r#"{"goal":"Ada"}"#);
    assert_eq!(heard.texts(ada, MessageKind::Join), ["Ada (Team #1) playing Manor has joined. Client(0.6.7), []."]);
}

#[test]
fn a_refusal_lists_every_reason() {
    let mut table = Table::new(&[("password", "sesame")]);
    let guest = table.open();
    let wrong = r#""game":"Other","items_handling":2,"version":{"Major":0,"Minor":4,"Build":9}"#;
    assert_eq!(
        refusals(&mut table, guest, "Ada", wrong),
        [Refusal::InvalidGame, Refusal::IncompatibleVersion, Refusal::InvalidPassword, Refusal::InvalidItemsHandling]
    );
    assert_eq!(refusals(&mut table, guest, "Ropes", r#""password":"sesame""#), [Refusal::InvalidSlot]);
    assert_eq!(refusals(&mut table, guest, "Ada", r#""password":"sesame","game":"","tags":["Tracker"]"#), []);
}

#[test]
fn an_old_multiworld_admits_old_clients_unless_the_room_demands_its_own_version() {
    let old_client = r#""version":{"major":0,"minor":4,"build":2}"#;
    let mut old = multiworld();
    old.generator_version = Version::new(0, 4, 4);
    let mut table = Table::around(Room::new(old, options(&[])).unwrap());
    let guest = table.open();
    assert_eq!(refusals(&mut table, guest, "Ada", old_client), []);
    table.console("/option compatibility 0");
    assert_eq!(refusals(&mut table, guest, "Ada", old_client), [Refusal::IncompatibleVersion]);
}

#[test]
fn a_multiworld_for_a_later_server_is_refused() {
    let mut new = multiworld();
    new.minimum_server_version = Version::new(0, 9, 0);
    assert!(matches!(Room::new(new, options(&[])), Err(RoomError::NewerMultiworld(_))));
}

#[test]
fn a_slot_with_its_own_password_does_not_take_the_rooms() {
    let mut settings = options(&[("password", "sesame")]);
    settings.slot_passwords.insert("Ada".into(), "mine".into());
    let mut table = Table::around(Room::new(multiworld(), settings.clone()).unwrap());
    let guest = table.open();
    assert_eq!(refusals(&mut table, guest, "Ada", r#""password":"sesame""#), [Refusal::InvalidPassword]);
    assert_eq!(refusals(&mut table, guest, "Dee Dee", r#""password":"mine""#), [Refusal::InvalidPassword]);
    assert_eq!(refusals(&mut table, guest, "Ada", r#""password":"mine""#), []);
    assert!(!table.say(guest, "!options").reply(guest).contains("sesame"));

    settings.slot_passwords.insert("Adda".into(), "typo".into());
    assert!(matches!(Room::new(multiworld(), settings), Err(RoomError::UnknownSlotName(_))));
}

#[test]
fn guessing_locks_an_address_out_for_a_while_and_nobody_else() {
    let mut table = Table::new(&[("password", "sesame")]);
    let right = r#""password":"sesame""#;
    for guess in 0..10 {
        let guesser = table.open_from(&format!("2001:db8::{guess}"));
        refusals(&mut table, guesser, "Ada", &format!(r#""password":"{guess}""#));
    }
    let (guesser, other) = (table.open_from("2001:db8::ff"), table.open());
    assert_eq!(refusals(&mut table, guesser, "Ada", right), [Refusal::InvalidPassword]);
    assert_eq!(refusals(&mut table, other, "Ada", right), []);
    table.wait(30);
    assert_eq!(refusals(&mut table, guesser, "Ada", right), []);
}

#[test]
fn retrying_one_outdated_password_is_not_guessing() {
    let mut table = Table::new(&[("password", "sesame")]);
    let guest = table.open();
    for _ in 0..30 {
        refusals(&mut table, guest, "Ada", r#""password":"old""#);
        refusals(&mut table, guest, "Ada", "");
    }
    assert_eq!(refusals(&mut table, guest, "Ada", r#""password":"sesame""#), []);
}

#[test]
fn logging_in_again_is_silent_unless_the_slot_changes() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    assert!(table.send(ada, &connect_packet("Ada", "")).by(dee).is_empty());
    let heard = table.send(ada, &connect_packet("O'Neil", ""));
    assert_eq!(heard.messages(dee, MessageKind::Part)[0].slot, Some(SlotId(1)));
    assert_eq!(heard.messages(dee, MessageKind::Join)[0].slot, Some(SlotId(3)));
}

#[test]
fn a_slots_status_is_reset_when_its_last_client_leaves() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let second = table.join("Ada", "");
    table.status(ada, 20);
    table.close(ada);
    assert_eq!(table.room.slot(SlotId(1)).unwrap().status(), ClientStatus::Playing);
    table.close(second);
    assert_eq!(table.room.slot(SlotId(1)).unwrap().status(), ClientStatus::Unknown);
}

#[test]
fn onlookers_cannot_check_or_finish() {
    let mut table = Table::new(&[]);
    for tag in ["Tracker", "TextOnly", "HintGame"] {
        let onlooker = table.join("Ada", &format!(r#""tags":["{tag}"]"#));
        assert!(table.check(onlooker, &[10]).only_complaint(onlooker).contains("cannot check"));
        assert!(table.status(onlooker, 30).only_complaint(onlooker).contains("goal"));
    }
}

#[test]
fn no_text_silences_messages_but_not_updates() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    let heard = table.send(ada, r#"{"cmd":"ConnectUpdate","tags":["NoText"]}"#);
    assert_eq!((heard.messages(dee, MessageKind::TagsChanged).len(), heard.by(ada).len()), (1, 0));
    let heard = table.say(ada, "!alias Captain");
    assert_eq!(heard.by(ada).len(), 1);
    assert_eq!(got!(heard, ada, RoomUpdate).remove(0).players.unwrap()[0].alias, "Captain (Ada)");
}

#[test]
fn a_bounce_reaches_each_client_that_matches_any_target_once() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[]);
    table.send(dee, r#"{"cmd":"ConnectUpdate","tags":["DeathLink"]}"#);
    let heard = table.send(ada, r#"{"cmd":"Bounce","tags":["DeathLink"],"slots":[2,3,99],"data":{"time":1.0},"x":1}"#);
    assert_eq!([ada, dee, neil].map(|seat| heard.by(seat).len()), [0, 1, 1]);
    let bounced = got!(heard, dee, Bounced).remove(0);
    assert_eq!((bounced.data.unwrap().to_string(), bounced.extra.len()), (r#"{"time":1.0}"#.into(), 1));
    assert_eq!(table.send(ada, r#"{"cmd":"Bounce","games":["Manor"]}"#).by(ada).len(), 1);
}
