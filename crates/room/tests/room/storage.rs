use tombolo_room::Room;

use crate::table::*;

/// Start, operation, operand and Python's result; no result where Python raises or we refuse.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str, Option<&str>)] = &[
    ("1", "replace", r#"{"b":1,"a":[null]}"#, Some(r#"{"b":1,"a":[null]}"#)),
    ("4", "default", "9", Some("4")),
    ("1.0", "add", "1", Some("2.0")),
    ("true", "add", "true", Some("2")),
    ("9223372036854775807", "add", "1", Some("9223372036854775808")),
    (r#""a""#, "add", r#""b""#, Some(r#""ab""#)),
    ("[1]", "add", "[[2]]", Some("[1,[2]]")),
    (r#""a""#, "add", "1", None),
    ("2", "mul", r#""ab""#, Some(r#""abab""#)),
    ("[0]", "mul", "-1", Some("[]")),
    ("[]", "mul", "1000000000000", Some("[]")),
    ("[0]", "mul", "1000000000000", None),
    (r#""x""#, "mul", "1000000000", None),
    ("1e15", "mul", "10", Some("1e+16")),
    ("2", "pow", "71", Some("2361183241434822606848")),
    ("2", "pow", "-1", Some("0.5")),
    ("-1", "pow", "1000000001", Some("-1")),
    ("9", "pow", "1000000000", None),
    ("0", "pow", "-1", None),
    ("-8", "pow", "0.5", None),
    ("-7", "mod", "3", Some("2")),
    ("7.5", "mod", "-2", Some("-0.5")),
    ("1", "mod", "0", None),
    ("-2.2", "floor", "null", Some("-3")),
    ("1e20", "ceil", "null", Some("100000000000000000000")),
    ("3", "max", "3.0", Some("3")),
    ("9007199254740992.0", "max", "9007199254740993", Some("9007199254740993")),
    ("[1,2]", "min", "[1.0]", Some("[1.0]")),
    ("1", "max", "null", None),
    ("2361183241434822606849", "or", "2", Some("2361183241434822606851")),
    (r#"{"a":1}"#, "or", r#"{"b":2}"#, Some(r#"{"a":1,"b":2}"#)),
    ("true", "xor", "true", Some("false")),
    ("-1", "and", "1180591620717411303424", Some("1180591620717411303424")),
    ("1.0", "and", "1", None),
    ("1", "left_shift", "64", Some("18446744073709551616")),
    ("1", "left_shift", "1000000000", None),
    ("-9", "right_shift", "1000000000000", Some("-1")),
    ("1", "right_shift", "-1", None),
    ("[2,1.0,1]", "remove", "true", Some("[2,1]")),
    (r#"[{"a":1,"b":2}]"#, "remove", r#"{"b":2,"a":1}"#, Some("[]")),
    ("[4,5,6]", "pop", "-1", Some("[4,5]")),
    ("[]", "pop", "0", Some("[]")),
    ("[4]", "pop", "-2", None),
    (r#"{"a":1,"b":2,"c":3}"#, "pop", r#""a""#, Some(r#"{"b":2,"c":3}"#)),
    ("[1,2]", "update", "[2.0,3,3]", Some("[1,2,3,3]")),
    (r#"{"a":1}"#, "update", r#"[["b",2]]"#, Some(r#"{"a":1,"b":2}"#)),
    ("1", "update", "[]", None),
    ("1", "divide", "1", None),
];

fn set(key: &str, default: &str, operations: &[(&str, &str)]) -> String {
    let steps = operations.iter().map(|(name, value)| format!(r#"{{"operation":"{name}","value":{value}}}"#));
    let steps = steps.collect::<Vec<_>>().join(",");
    format!(r#"{{"cmd":"Set","key":"{key}","default":{default},"want_reply":true,"operations":[{steps}]}}"#)
}

#[test]
fn operations_give_pythons_results() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    for (key, &(start, operation, operand, expected)) in CASES.iter().enumerate() {
        let heard = table.send(ada, &set(&key.to_string(), start, &[(operation, operand)]));
        let stored = table.room.stored_value(&key.to_string()).map(|value| value.to_string());
        assert_eq!(stored.as_deref(), expected, "{start} {operation} {operand}");
        match expected {
            Some(expected) => assert_eq!(got!(heard, ada, SetReply)[0].value.to_string(), expected),
            None => assert!(heard.only_complaint(ada).contains(operation)),
        }
    }
}

#[test]
fn a_set_that_fails_midway_leaves_the_value() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    table.send(ada, &set("k", "[1,2]", &[]));
    let heard = table.send(ada, &set("k", "0", &[("pop", "0"), ("add", "1")]));
    assert!(heard.only_complaint(ada).contains("operations[1]"));
    assert_eq!(table.room.stored_value("k").unwrap().to_string(), "[1,2]");
}

#[test]
fn watchers_get_the_request_back_with_both_values() {
    let (mut table, [ada, dee, _]) = Table::seated(&[]);
    table.send(dee, r#"{"cmd":"SetNotify","keys":["k","k"]}"#);
    let request =
        r#"{"cmd":"Set","key":"k","tag":7,"default":{},"operations":[{"operation":"update","value":{"a":1}}]}"#;
    let heard = table.send(ada, request);
    assert_eq!((heard.by(ada).len(), heard.by(dee).len()), (0, 1));
    // Archipelago's `default` shows the update, because Python made it in place.
    assert_eq!(
        heard.output.frames[0].text(),
        r#"[{"cmd":"SetReply","key":"k","tag":7,"default":{"a":1},"operations":[{"operation":"update","value":{"a":1}}],"original_value":{},"slot":1,"value":{"a":1}}]"#
    );
    let unchanged = table.send(ada, request);
    assert_eq!((unchanged.by(dee).len(), unchanged.output.records.len()), (1, 0));
}

#[test]
fn get_reads_stored_and_read_only_keys() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    table.send(ada, &set("k", "1.0", &[]));
    let expected = [
        ("k", "1.0"),
        ("absent", "null"),
        ("_read_race_mode", "0"),
        ("_read_slot_data_2", r#"{"goal":"Dee Dee"}"#),
        ("_read_client_status_0_1", "5"),
        ("_read_client_status_0_4", "30"),
        ("_read_hints_0_1", "[]"),
        ("_read_hints_0_9", "null"),
        ("_read_item_name_groups_Manor", r#"{"Tools":["Lantern","Rope"]}"#),
        ("_read_location_name_groups_Manor", r#"{"House":["Attic","Cellar"]}"#),
    ];
    let heard = table.send(ada, &format!(r#"{{"cmd":"Get","id":3,"keys":{:?}}}"#, expected.map(|(key, _)| key)));
    let reply = got!(heard, ada, Retrieved).remove(0);
    assert_eq!(reply.extra["id"].as_i64(), Some(3));
    for (key, value) in expected {
        assert_eq!(reply.keys[key].to_string(), value, "{key}");
    }
}

#[test]
fn full_storage_refuses_growth_but_lets_values_shrink() {
    let mut settings = options(&[]);
    (settings.limits.value_bytes, settings.limits.storage_bytes) = (600, 1000);
    let mut table = Table::around(Room::new(multiworld(), settings).unwrap());
    let ada = table.join("Ada", "");
    let fill = |key, count| set(key, "0", &[("replace", r#""x""#), ("mul", count)]);
    assert!(table.send(ada, &fill("a", "599")).only_complaint(ada).contains("600 bytes"));
    table.send(ada, &fill("a", "500"));
    assert!(table.send(ada, &fill("b", "500")).only_complaint(ada).contains("full"));
    table.send(ada, &fill("a", "1"));
    assert_eq!(got!(table.send(ada, &fill("b", "500")), ada, SetReply).len(), 1);
}

#[test]
fn many_cheap_steps_cannot_add_up_to_endless_work() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let steps = [("mul", "1000000")].into_iter().chain([("mul", "1"); 1000]).collect::<Vec<_>>();
    assert!(table.send(ada, &set("k", r#""x""#, &steps)).only_complaint(ada).contains("too much work"));
    assert!(table.send(ada, &set("k", "2", &[("pow", "2"); 50])).only_complaint(ada).contains("bits"));
}

#[test]
fn a_value_that_only_python_reads_travels_in_a_frame_of_its_own() {
    let (mut table, [ada, ..]) = Table::seated(&[]);
    let packets = [set("a", "1", &[]), set("b", "Infinity", &[]), set("c", "1", &[])].join(",");
    assert_eq!(table.send(ada, &packets).output.frames.len(), 3);
}
