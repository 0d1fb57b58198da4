use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tombolo_protocol::{Map, Value};

use crate::table::*;

#[test]
fn a_malformed_packet_is_answered_with_its_cause_and_changes_nothing() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let cases = [
        ("5", "object"),
        ("{}", "`cmd` is missing"),
        (r#"{"cmd":5}"#, "`cmd` must be a string"),
        (r#"{"cmd":"Connect","name":"Ada"}"#, "`password` is missing"),
        (&connect_packet("Ada", r#""version":{"major":0}"#), "`version.minor`"),
        (&connect_packet("Ada", r#""tags":[1]"#), "`tags[0]`"),
        (r#"{"cmd":"ConnectUpdate","items_handling":1,"tags":null}"#, "`tags` must be a list"),
        (r#"{"cmd":"ConnectUpdate","items_handling":4}"#, "`items_handling`"),
        (r#"{"cmd":"LocationChecks","locations":[10,"11"]}"#, "`locations[1]`"),
        (r#"{"cmd":"LocationScouts","locations":[10,99],"create_as_hint":1}"#, "no location 99"),
        (r#"{"cmd":"CreateHints","locations":[10],"player":77}"#, "no such slot"),
        (r#"{"cmd":"CreateHints","locations":[]}"#, "empty"),
        (r#"{"cmd":"UpdateHint","player":1}"#, "`location` is missing"),
        (r#"{"cmd":"StatusUpdate","status":31}"#, "`status` must be one of"),
        (r#"{"cmd":"Say","text":"a\u001b[2J"}"#, "U+001B"),
        (r#"{"cmd":"GetDataPackage","games":7}"#, "`games`"),
        (r#"{"cmd":"Bounce","tags":null}"#, "`tags` must be a list, not null"),
        (r#"{"cmd":"Get","keys":[null]}"#, "`keys[0]`"),
        (r#"{"cmd":"Set","key":"_read_race_mode","operations":[]}"#, "_read_"),
        (r#"{"cmd":"Set","key":"k","operations":[{"value":1}]}"#, "`operations[0].operation` is missing"),
        (r#"{"cmd":"SetNotify"}"#, "`keys` is missing"),
        (r#"{"cmd":"Sync"},{"#, "unreadable frame"),
        (&"[".repeat(100_000), "nested"),
        (&"9".repeat(5000), "digits"),
        (&format!(r#"{{"cmd":"Say","text":"{}"}}"#, "a".repeat(20_000)), "longer"),
    ];
    for (packet, cause) in cases {
        let heard = table.send(ada, packet);
        assert!(heard.only_complaint(ada).contains(cause), "{cause}: {}", heard.only_complaint(ada));
    }
    assert!(table.send(ada, r#"{"cmd":"FromTheFuture"}"#).is_nothing());
}

#[test]
fn the_packets_beside_a_bad_one_still_run() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    table.send(ada, r#"{"cmd":"Bounce","tags":null},{"cmd":"LocationChecks","locations":[10]}"#);
    assert_eq!(table.checked(1), [10]);
}

#[test]
fn a_frame_of_junk_gets_a_bounded_answer() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    assert_eq!(table.send(ada, &["0"; 50_000].join(",")).by(ada).len(), 101);
}

#[test]
fn no_value_in_any_member_of_any_packet_breaks_the_room() {
    let connect = connect_packet("Ada", r#""slot_data":true"#);
    let packets = [
        connect.as_str(),
        r#"{"cmd":"ConnectUpdate","items_handling":7,"tags":[]}"#,
        r#"{"cmd":"LocationChecks","locations":[10]}"#,
        r#"{"cmd":"LocationScouts","locations":[10],"create_as_hint":1}"#,
        r#"{"cmd":"CreateHints","locations":[11],"player":1,"status":10}"#,
        r#"{"cmd":"UpdateHint","location":11,"player":1,"status":20}"#,
        r#"{"cmd":"StatusUpdate","status":10}"#,
        r#"{"cmd":"Say","text":"hi"}"#,
        r#"{"cmd":"GetDataPackage","games":[],"exclusions":[]}"#,
        r#"{"cmd":"Bounce","games":[],"slots":[1],"tags":[],"data":{}}"#,
        r#"{"cmd":"Get","keys":["k"]}"#,
        r#"{"cmd":"Set","key":"k","default":0,"want_reply":true,"operations":[]}"#,
        r#"{"cmd":"SetNotify","keys":["k"]}"#,
    ];
    let odd: Value =
        r#"[null,true,0,-1,4,5,4294967296,1e400,99999999999999999999,0.5,"","é",{},{"a":1},[]]"#.parse().unwrap();
    let odd = odd.as_list().unwrap().iter().flat_map(|value| [Some(value.clone()), Some(Value::list([value.clone()]))]);
    let odd: Vec<_> = odd.chain([None]).collect();
    let (mut table, [ada, ..]) = Table::seated(&[]);
    for packet in packets.map(|packet| packet.parse::<Value>().unwrap()) {
        let members = packet.as_object().unwrap();
        for (key, value) in members.keys().flat_map(|key| odd.iter().map(move |value| (key, value))) {
            let mut changed: Map = members.clone();
            match value {
                Some(value) => changed.insert(key.clone(), value.clone()),
                None => changed.shift_remove(key),
            };
            let heard = table.send(ada, &Value::from(changed).to_string());
            if !got!(heard, ada, InvalidPacket).is_empty() {
                assert!(!heard.only_complaint(ada).is_empty());
            }
        }
    }
    assert_eq!(table.restarted(&[]).room.to_apsave(), table.room.to_apsave());
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 100, ..ProptestConfig::default() })]

    #[test]
    fn whatever_is_typed_the_stored_room_is_the_live_one(lines in prop::collection::vec(
        "[!/](alias|hint|hint_location|send|send_multiple|send_location|getitem|option|release|collect|admin|countdown|missing)\
         ( (Ada|Dee Dee|Ropes|Rope|Well|10|-1|0|99999999999999999999|hint_cost|password|login|['\"\\\\é ]{1,3})){0,3}",
        1..30,
    )) {
        let flags = [("server_password", "10"), ("hint_cost", "0")];
        let (mut table, [ada, ..]) = Table::seated(&flags);
        for line in &lines {
            if line.starts_with('!') { table.say(ada, line) } else { table.console(line) };
        }
        prop_assert_eq!(table.restarted(&flags).room.to_apsave(), table.room.to_apsave());
    }
}
