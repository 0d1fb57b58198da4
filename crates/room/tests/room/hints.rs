use tombolo_protocol::server::MessageKind;
use tombolo_protocol::{Hint, ItemId, LocationId, SlotId};
use tombolo_room::Room;

use crate::table::*;

fn scout(locations: &str, mode: u8) -> String {
    format!(r#"{{"cmd":"LocationScouts","locations":{locations},"create_as_hint":{mode}}}"#)
}

#[test]
fn a_scout_names_the_receiver_and_hints_on_request() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[]);
    let heard = table.send(ada, &scout("[10]", 0));
    assert_eq!(got!(heard, ada, LocationInfo)[0].locations[0].player, SlotId(2));
    assert_eq!(table.hints(1), []);
    let mut shown = |locations, mode| {
        let heard = table.send(ada, &scout(locations, mode));
        [ada, dee, neil].map(|seat| heard.messages(seat, MessageKind::Hint).len())
    };
    assert_eq!([shown("[10]", 1), shown("[10]", 1), shown("[10,13]", 2)], [[1, 1, 0], [1, 1, 0], [1, 0, 1]]);
}

#[test]
fn two_slots_of_one_game_keep_separate_hints_at_one_location_id() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    table.send(ada, &scout("[10]", 1));
    table.send(dee, &scout("[10]", 1));
    table.send(ada, r#"{"cmd":"UpdateHint","player":2,"location":10,"status":30}"#);
    table.check(ada, &[10]);
    assert_eq!(table.hints(1), [(1, 10, 40), (2, 10, 30)]);
    assert_eq!(table.restarted(&[]).hints(2), table.hints(1));
}

#[test]
fn paid_hints_come_one_at_a_time_by_sphere_and_other_worlds_first() {
    let (mut table, [ada, ..]) = Table::seated(&[("hint_cost", "50"), ("location_check_points", "7")]);
    assert!(table.say(ada, "!hint Keeper's Key").reply(ada).contains("can't afford"));
    table.check(ada, &[10]);
    for expected in [(3, 13), (2, 11), (1, 11)] {
        let before = table.hints(1);
        table.say(ada, "!hint keepers key");
        let new: Vec<_> = table.hints(1).into_iter().filter(|hint| !before.contains(hint)).collect();
        assert_eq!(new, [(expected.0, expected.1, 30)]);
    }
    let heard = table.say(ada, "!hint Keeper's Key");
    assert_eq!((heard.messages(ada, MessageKind::Hint).len(), table.hints(1).len()), (3, 3));
    assert_eq!(table.say(ada, "!hint").reply(ada), "A hint costs 2 points. You have 1 points.");
}

#[test]
fn a_hint_for_what_is_found_is_free_and_not_kept() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    table.check(dee, &[10]);
    let heard = table.say(ada, "!hint Lantern");
    assert_eq!(heard.texts(ada, MessageKind::Hint), ["[Hint]: 1's 1 is at 10 in 2's World at Trapdoor. (found)"]);
    assert!(heard.output.records.is_empty());
}

#[test]
fn groups_ids_links_and_traps_can_be_hinted() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[("hint_cost", "0")]);
    table.say(ada, "!hint Tools");
    assert_eq!(table.hints(2), [(1, 12, 30), (2, 10, 30), (3, 12, 30)]);
    table.say(neil, &format!("!hint {SPIKE}"));
    assert!(table.hints(3).contains(&(1, 13, 20)));
    assert_eq!(table.say(dee, "!hint_location House").messages(dee, MessageKind::Hint).len(), 2);
    assert!(table.hints(2).contains(&(2, 11, 0)));
}

#[test]
fn an_unclear_name_gets_a_suggestion_that_clients_can_parse() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    assert_eq!(
        table.say(ada, "!hint Lant").reply(ada),
        "Didn't find something that closely matches 'Lant', did you mean 'Lantern'? (57% sure)"
    );
}

#[test]
fn create_hints_is_limited_to_own_items_and_own_locations() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let mut create = |members: &str| table.send(ada, &format!(r#"{{"cmd":"CreateHints",{members}}}"#));
    assert!(create(r#""player":2,"locations":[10,12]"#).only_complaint(ada).contains("only its own"));
    assert!(create(r#""locations":[11,10],"status":30"#).only_complaint(ada).contains("`status`"));
    create(r#""player":2,"locations":[10],"status":20"#);
    create(r#""locations":[10]"#);
    assert!(create(r#""player":2,"locations":[10],"status":30"#).is_nothing());
    assert_eq!(table.hints(1), [(1, 10, 0), (2, 10, 20)]);
}

#[test]
fn create_hints_passes_over_own_locations_that_do_not_exist_and_cannot_say_found() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let mut create = |members: &str| table.send(ada, &format!(r#"{{"cmd":"CreateHints",{members}}}"#));
    assert!(create(r#""player":2,"locations":[10,999]"#).only_complaint(ada).contains("no location 999"));
    assert!(create(r#""player":2,"locations":[10],"status":40"#).only_complaint(ada).contains("found"));
    create(r#""locations":[999,10]"#);
    assert_eq!(table.hints(1), [(1, 10, 0)]);
}

#[test]
fn only_the_receiver_changes_a_status_and_watchers_follow_it() {
    let (mut table, [ada, dee, neil]) = Table::seated(&[]);
    table.send(neil, r#"{"cmd":"SetNotify","keys":["_read_hints_0_2"]}"#);
    let watched = |heard: Heard| {
        let hints = got!(heard, neil, SetReply).remove(0).value;
        Hint::try_from(&hints.as_list().unwrap()[0]).unwrap().status.code()
    };
    let update = |status: u8| format!(r#"{{"cmd":"UpdateHint","player":1,"location":10,"status":{status}}}"#);
    assert!(table.send(dee, &update(10)).is_nothing());
    assert_eq!(watched(table.send(ada, &scout("[10]", 1))), 0);
    assert!(table.send(ada, &update(10)).only_complaint(ada).contains("receiver"));
    assert!(table.send(dee, &update(40)).only_complaint(dee).contains("found"));
    assert_eq!(watched(table.send(dee, &update(10))), 10);
    assert_eq!(watched(table.check(ada, &[10])), 40);
    assert!(table.send(dee, &update(30)).is_nothing());
}

#[test]
fn starting_hints_are_known_to_both_sides() {
    let mut multiworld = multiworld();
    let (finding_player, receiving_player) = (SlotId(1), SlotId(2));
    let hint = Hint { finding_player, receiving_player, location: LocationId(10), item: ItemId(1), ..Hint::default() };
    multiworld.slots[0].start_hints.push(hint);
    let table = Table::around(Room::new(multiworld, options(&[])).unwrap());
    assert_eq!([table.hints(1), table.hints(2)], [[(1, 10, 0)]; 2]);
}
