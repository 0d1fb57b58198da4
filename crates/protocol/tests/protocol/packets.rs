use tombolo_protocol::{Version, WriteJson, client, server, split_frame};

const ITEM: &str = r#"{"item":1,"location":-2,"player":0,"flags":4,"class":"NetworkItem"}"#;
const VERSION: &str = r#"{"major":0,"minor":6,"build":7,"class":"Version"}"#;

#[test]
fn every_client_packet_survives_decoding_and_encoding() {
    let frame = format!(
        r#"[{{"cmd":"Connect","password":null,"game":"G","name":"A","uuid":7,"version":{VERSION},"items_handling":7,"tags":[]}},
{{"cmd":"ConnectUpdate","tags":["DeathLink"]}},
{{"cmd":"Sync"}},
{{"cmd":"LocationChecks","locations":[1]}},
{{"cmd":"LocationScouts","locations":[1],"create_as_hint":2}},
{{"cmd":"CreateHints","locations":[1],"player":2,"status":30}},
{{"cmd":"UpdateHint","player":1,"location":2,"status":null}},
{{"cmd":"StatusUpdate","status":30}},
{{"cmd":"Say","text":"é"}},
{{"cmd":"GetDataPackage","games":["G"]}},
{{"cmd":"Bounce","slots":[1],"data":{{"a":1.0}},"x":null}},
{{"cmd":"Get","keys":["k"],"id":1}},
{{"cmd":"Set","key":"k","default":null,"want_reply":true,"operations":[{{"operation":"left_shift","value":70}}]}},
{{"cmd":"SetNotify","keys":[]}}]"#
    );
    for raw in split_frame(&frame).unwrap() {
        assert_eq!(client::Packet::decode(&raw).unwrap().unwrap().to_json(), raw.text());
    }
}

#[test]
fn every_server_packet_survives_decoding_and_encoding() {
    let frame = format!(
        r#"[{{"cmd":"RoomInfo","password":false,"games":["G"],"tags":[],"version":{VERSION},"generator_version":{VERSION},"permissions":{{"release":7,"remaining":2,"collect":0}},"hint_cost":10,"location_check_points":1,"datapackage_checksums":{{"G":"ab"}},"seed_name":"1","time":1.5}},
{{"cmd":"ConnectionRefused","errors":["InvalidSlot","FromTheFuture"]}},
{{"cmd":"Connected","team":0,"slot":1,"players":[{{"team":0,"slot":1,"alias":"A","name":"A","class":"NetworkPlayer"}}],"missing_locations":[1],"checked_locations":[],"slot_info":{{"1":{{"name":"A","game":"G","type":1,"group_members":[],"class":"NetworkSlot"}}}},"hint_points":-1}},
{{"cmd":"ReceivedItems","index":3,"items":[{ITEM}]}},
{{"cmd":"LocationInfo","locations":[{ITEM}]}},
{{"cmd":"RoomUpdate","hint_points":1,"checked_locations":[1]}},
{{"cmd":"PrintJSON","data":[{{"text":"1","player":2,"flags":0,"type":"item_id"}}],"type":"Hint","receiving":2,"item":{ITEM},"found":false}},
{{"cmd":"DataPackage","data":{{"games":{{"G":{{"item_name_to_id":{{"b":2,"a":1}},"location_name_to_id":{{}},"checksum":"ab"}}}}}}}},
{{"cmd":"Bounced","tags":["DeathLink"]}},
{{"cmd":"InvalidPacket","type":"cmd","original_cmd":null,"text":"why"}},
{{"cmd":"Retrieved","keys":{{"k":2361183241434822606849}},"id":1}},
{{"cmd":"SetReply","key":"k","value":1,"original_value":null,"slot":1,"id":1}}]"#
    );
    for raw in split_frame(&frame).unwrap() {
        assert_eq!(server::Packet::decode(&raw).unwrap().unwrap().to_json(), raw.text());
    }
}

#[test]
fn a_connect_from_dotnet_or_lua_is_understood() {
    let frame = r#"[{"cmd":"Connect","password":"","game":"G","name":"A","tags":{},"items_handling":1,
        "version":{"Major":"0","Minor":5.0,"Build":-1}}]"#;
    let Some(client::Packet::Connect(connect)) = client::Packet::decode(&split_frame(frame).unwrap()[0]).unwrap()
    else {
        panic!("not a Connect");
    };
    assert_eq!((connect.version, connect.tags.len()), (Version::new(0, 5, 0), 0));
}

#[test]
fn an_error_names_the_path_to_the_member() {
    let raw = split_frame(r#"[{"cmd":"ReceivedItems","index":0,"items":[{"item":"x"}]}]"#).unwrap()[0];
    assert_eq!(
        server::Packet::decode(&raw).unwrap_err().to_string(),
        "`items[0].item` must be a 64-bit integer, not a string"
    );
    assert_eq!(client::Packet::decode(&raw), Ok(None));
}
