use crate::*;

fn slot_data(opcodes: &[u8]) -> String {
    Multiworld::from_bytes(&with_slot_data(opcodes)).unwrap().slots[0].slot_data.to_string()
}

#[test]
fn hints_from_before_statuses_are_read() {
    let status = b"\x8c\x08NetUtils\x8c\x0aHintStatus\x93\x94(K\x1etR";
    let read = Multiworld::from_bytes(&packed(&[3], &replaced(&pickle_of(&sample()), status, b""))).unwrap();
    assert_eq!(read.slots[0].start_hints, [Hint { status: HintStatus::Unspecified, ..hint() }]);
}

#[test]
fn python_values_become_the_json_that_archipelago_sends() {
    assert_eq!(slot_data(b"}(K\x01K\x02K\x03\x86\x88\x8f(K\x04\x90N)u"), r#"{"1":[2,3],"true":[4],"null":[]}"#);
    assert_eq!(slot_data(b"cbuiltins\nset\n]K\x05a\x85R"), "[5]");
    assert_eq!(slot_data(b"ccollections\nCounter\n}\x8c\x01aK\x02s\x85R"), r#"{"a":2}"#);
    assert_eq!(slot_data(b"cOptions\nToggle\n)\x81}\x8c\x05valueK\x01sb"), "1");
    assert_eq!(
        slot_data(b"cNetUtils\nNetworkItem\n(K\x01K\x02K\x03K\x04t\x81"),
        r#"{"item":1,"location":2,"player":3,"flags":4,"class":"NetworkItem"}"#
    );
}
