use tombolo_protocol::server::MessageKind;
use tombolo_protocol::{ClientStatus, LocationId, SlotId};
use tombolo_room::Cause;

use crate::table::*;

#[test]
fn a_check_sends_the_item_tells_everyone_and_is_acknowledged() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[]);
    let heard = table.check(ada, &[10, 11, 999]);
    assert_eq!((heard.items(dee), heard.items(ada)), (vec![(0, LANTERN)], vec![(1, KEY)]));
    assert_eq!(heard.texts(neil, MessageKind::ItemSend), ["1 found their 2 (11)", "1 sent 1 to 2 (10)"]);
    let update = got!(heard, ada, RoomUpdate).remove(0);
    assert_eq!((update.hint_points, update.checked_locations), (Some(2), Some(vec![LocationId(11), LocationId(10)])));
}

#[test]
fn resent_checks_send_and_store_nothing() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    assert_eq!(table.check(ada, &[10, 10]).output.finds.len(), 1);
    assert!(table.check(ada, &[10]).is_nothing());
}

#[test]
fn checks_from_engines_without_integers_or_empty_lists_work() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    assert!(table.send(ada, r#"{"cmd":"LocationChecks","locations":{}}"#).is_nothing());
    table.send(ada, r#"{"cmd":"LocationChecks","locations":[10.0,null,11.5,12]}"#);
    assert_eq!(table.checked(1), [10, 12]);
}

#[test]
fn items_handling_picks_the_list() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    table.check(ada, &[11]);
    table.check(dee, &[10]);
    for (flags, items) in
        [(0, &[][..]), (1, &[LANTERN]), (3, &[KEY, LANTERN]), (5, &[ROPE, LANTERN]), (7, &[ROPE, KEY, LANTERN])]
    {
        let expected: Vec<_> = items.iter().copied().enumerate().collect();
        let update = format!(r#"{{"cmd":"ConnectUpdate","items_handling":{flags}}}"#);
        assert_eq!(table.send(ada, &update).items(ada), expected);
        assert!(table.send(ada, &update).is_nothing());
        assert_eq!(table.send(ada, r#"{"cmd":"Sync"}"#).items(ada), expected);
    }
}

#[test]
fn a_linked_item_reaches_every_member_as_from_another_world() {
    let mut table = Table::new(&[]);
    let seats = NAMES.map(|name| table.join(name, r#""items_handling":1"#));
    let heard = table.check(seats[0], &[12]);
    assert_eq!(seats.map(|seat| heard.items(seat).len()), [1, 1, 0]);
}

#[test]
fn the_goal_collects_and_releases_and_is_final() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    let heard = table.status(ada, 30);
    for kind in [MessageKind::Goal, MessageKind::Collect, MessageKind::Release] {
        assert_eq!(heard.messages(dee, kind).len(), 1);
    }
    assert_eq!([1, 2, 3].map(|slot| table.checked(slot)), [vec![10, 11, 12, 13], vec![10, 11], vec![10, 13]]);
    assert!(table.status(ada, 20).is_nothing());
    table.close(ada);
    assert_eq!(table.room.slot(SlotId(1)).unwrap().status(), ClientStatus::Goal);
}

#[test]
fn a_link_is_collected_once_all_its_members_have() {
    let (mut table, [ada, dee, _]) = Table::seated(&[("collect_mode", "enabled")]);
    table.say(ada, "!collect");
    assert!(!table.checked(3).contains(&12));
    table.say(dee, "!collect");
    assert!(table.checked(3).contains(&12));
}

#[test]
fn each_mode_decides_what_works_before_at_and_after_the_goal() {
    let modes = [
        ("disabled", [false, false, false]),
        ("enabled", [true, false, true]),
        ("goal", [false, false, true]),
        ("auto", [false, true, true]),
        ("auto-enabled", [true, true, true]),
    ];
    for (command, kind) in [("release", MessageKind::Release), ("collect", MessageKind::Collect)] {
        for (mode, expected) in modes {
            let (mut table, [ada, ..]) = Table::seated(&[(&format!("{command}_mode"), mode)]);
            let line = format!("!{command}");
            let steps = [table.say(ada, &line), table.status(ada, 30), table.say(ada, &line)];
            assert_eq!(steps.map(|heard| !heard.messages(ada, kind.clone()).is_empty()), expected, "{command} {mode}");
        }
    }
}

#[test]
fn remaining_follows_its_mode() {
    let (mut table, [ada, ..]) = Table::seated(&[("release_mode", "disabled")]);
    assert!(table.say(ada, "!remaining").reply(ada).contains("goal"));
    table.status(ada, 30);
    assert_eq!(table.say(ada, "!remaining").reply(ada), "Remaining items: Lantern, Spike Trap, Rope");
    table.console("/option remaining_mode disabled");
    assert!(table.say(ada, "!remaining").reply(ada).contains("switched off"));
}

#[test]
fn a_quiet_slot_hears_chat_and_only_its_own_items() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[("quiet_feed", "on")]);
    let counts = |heard: Heard| [ada, dee, neil].map(|seat| heard.messages(seat, MessageKind::ItemSend).len());
    assert_eq!(counts(table.check(ada, &[10, 11, 12])), [3, 2, 0]);
    assert_eq!(table.say(neil, "!quiet off").messages(dee, MessageKind::Chat).len(), 1);
    assert_eq!(counts(table.check(dee, &[12])), [0, 1, 1]);
}

#[test]
fn the_history_says_who_found_what_when_and_why() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    table.check(ada, &[10]);
    let first = table.now;
    table.wait(60);
    table.console("/send O'Neil Rope");
    let heard = table.console("/release Ada");
    assert_eq!(heard.output.finds, 2..5);
    let finds: Vec<_> = table.room.history(0).collect();
    assert_eq!([0, 1, 2].map(|index| finds[index].cause), [Cause::Check, Cause::Host, Cause::Release]);
    assert_eq!((finds[0].time, finds[2].time), (Some(first), Some(table.now)));
    assert_eq!(table.room.describe(&finds[0]).to_string(), "Ada sent Lantern to Dee Dee (Cellar)");
    assert_eq!(table.room.describe(&finds[1]).to_string(), "The host sent Rope to O'Neil (Cheat Console)");
}
