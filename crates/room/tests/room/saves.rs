use tombolo_multiworld::Save;
use tombolo_protocol::{ItemId, SlotId};
use tombolo_room::{Record, Room, RoomError};

use crate::table::*;

/// A room in which something of every kind has happened.
fn played() -> Table {
    let (mut table, [ada, dee, neil]) = Table::seated(&[("collect_mode", "enabled")]);
    table.check(dee, &[11]);
    table.say(ada, "!getitem Rope");
    table.wait(5);
    table.check(ada, &[12, 11]);
    table.console("/send_multiple 2 Ropes Lantern");
    table.say(ada, "!hint Lantern");
    table.say(neil, "!alias Plumber");
    table.send(neil, r#"{"cmd":"LocationScouts","locations":[10,11],"create_as_hint":1}"#);
    table.say(ada, "!collect");
    table.status(dee, 20);
    table.send(ada, r#"{"cmd":"Set","key":"a/\u0000","default":[2361183241434822606849,1.0],"operations":[]}"#);
    table.console("/option hint_cost 3");
    table
}

#[test]
fn a_restored_room_is_the_same_room() {
    let table = played();
    let mut restored = table.restarted(&[("collect_mode", "enabled")]);
    assert_eq!(restored.room.to_apsave(), table.room.to_apsave());
    assert!(restored.room.history(0).eq(table.room.history(0)));
    assert_eq!(restored.stored, table.stored, "restoring writes nothing");
    restored.console("/collect Dee Dee");
    assert!(restored.checked(3).contains(&12), "the link remembers who has collected");
}

#[test]
fn an_apsave_survives_a_take_over_and_a_restart() {
    let save = played().room.to_apsave();
    let read = Save::from_bytes(&save.to_bytes()).unwrap();
    let table = Table::around(Room::from_apsave(multiworld(), options(&[]), read).unwrap());
    assert_eq!(table.room.to_apsave(), save);
    assert_eq!(table.restarted(&[]).room.to_apsave(), save);
}

#[test]
fn play_goes_on_from_an_apsave_at_the_right_item_index() {
    let save = played().room.to_apsave();
    let count = save.slots[&SlotId(2)].received.len();
    let mut table = Table::around(Room::from_apsave(multiworld(), options(&[]), save).unwrap());
    let [ada, dee, _] = NAMES.map(|name| table.join(name, ""));
    assert_eq!(table.check(ada, &[10, 12]).items(dee), [(count, LANTERN)]);
}

#[test]
fn a_save_of_another_seed_is_refused() {
    let mut save = played().room.to_apsave();
    save.slots.get_mut(&SlotId(1)).unwrap().received[0].item = ItemId(99);
    assert!(matches!(Room::from_apsave(multiworld(), options(&[]), save), Err(RoomError::ForeignSave)));
}

#[test]
fn a_damaged_record_stops_the_start() {
    let records = [
        (None, "{"),
        (None, r#"{"checks":{"slot":9,"locations":[10],"cause":"check","time":0}}"#),
        (None, r#"{"checks":{"slot":1,"locations":[99],"cause":"check","time":0}}"#),
        (Some("slot/0"), "{}"),
        (Some(r#"data/"k""#), "[1,"),
        (Some("options"), "{}"),
        (Some("future/1"), "{}"),
    ];
    for (key, body) in records {
        let record = Record { key: key.map(String::from), body: body.into() };
        assert!(
            matches!(Room::restore(multiworld(), options(&[]), [record]), Err(RoomError::BadRecord { .. })),
            "{body}"
        );
    }
}

#[test]
fn saved_options_stay_until_the_host_changes_a_flag() {
    let flags = [("hint_cost", "5"), ("password", "sesame")];
    let mut table = Table::new(&flags);
    table.console("/option hint_cost 3");
    let kept = |table: Table| (table.room.options().hint_cost, table.room.options().password.clone().unwrap());
    assert_eq!(kept(table.restarted(&flags)), (3, "sesame".into()));
    assert_eq!(kept(table.restarted(&[])), (3, "sesame".into()));
    let changed = table.restarted(&[("hint_cost", "7"), ("password", "new")]);
    assert_eq!(kept(changed.restarted(&[])), (7, "new".into()));
}
