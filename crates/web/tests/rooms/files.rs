//! Downloads.

use std::io::{Cursor, read_to_string};

use tombolo_tracking::SlotLogic;
use zip::ZipArchive;

use crate::host::Host;

#[test]
fn a_container_gets_the_rooms_address_and_keeps_the_rest() {
    let host = Host::plain();
    let answer = host.get(&format!("/slot_file/{}/1", host.id));
    assert_eq!(answer.header("content-disposition"), Some(r#"attachment; filename="AP_4242_P1_Ada.apcove""#));
    let mut container = ZipArchive::new(Cursor::new(answer.bytes())).unwrap();
    let manifest: serde_json::Value = serde_json::from_reader(container.by_name("archipelago.json").unwrap()).unwrap();
    assert_eq!(manifest, serde_json::json!({ "server": host.address.to_string(), "player": 1 }));
    assert_eq!(read_to_string(container.by_name("delta").unwrap()).unwrap(), "patch");
}

#[test]
fn other_files_come_as_they_are() {
    let host = Host::plain();
    assert_eq!(host.get(&format!("/slot_file/{}/2", host.id)).text(), "{}");
    assert_eq!(SlotLogic::from_bytes(&host.get(&format!("{}/logic/2", host.room)).bytes()).unwrap().slot().0, 2);
    for missing in ["0", "3", "9", "1?file=1"] {
        assert_eq!(host.get(&format!("/slot_file/{}/{missing}", host.id)).status, 404, "{missing}");
    }
}
