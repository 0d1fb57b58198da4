//! Archipelago's routes and JSON.

use serde_json::json;

use crate::host::Host;
use crate::seed::{BO, GAME};

#[test]
fn room_status_lists_players_and_downloads() {
    let host = Host::plain();
    let mut status = host.get(&format!("/api/room_status/{}", host.id)).json();
    assert!(httpdate::parse_http_date(status["last_activity"].take().as_str().unwrap()).is_ok());
    let download = |slot| json!({ "slot": slot, "download": format!("/slot_file/{}/{slot}", host.id) });
    let expected = json!({
        "tracker": host.tracker, "players": [["Ada", GAME], [BO, GAME]], "last_port": host.address.port(),
        "last_activity": null, "timeout": 0, "downloads": [download(1), download(2)],
    });
    assert_eq!(status, expected);
}

#[test]
fn the_tracker_has_each_players_progress_and_a_links_hints_for_its_members() {
    let host = Host::plain();
    host.track("/api/tracker/{}");
    let mut ada = host.join("Ada");
    ada.check(1).hint(2).send(json!({ "cmd": "Say", "text": "!alias Countess" }));
    let mut tracker = host.track("/api/tracker/{}").json();
    for timers in ["activity_timers", "connection_timers"] {
        assert!(tracker[timers][0]["time"].take().as_str().unwrap().ends_with(" GMT"));
    }
    let each = |key: &str, values: serde_json::Value| {
        let values = values.as_array().unwrap().iter().zip(1..);
        Vec::from_iter(values.map(|(value, player)| json!({ "team": 0, "player": player, key: value })))
    };
    let hints = json!([[3, 1, 2, 12, false, "", 1, 0]]);
    let expected = json!({
        "aliases": each("alias", json!(["Countess", null])),
        "player_items_received": each("items", json!([[], [[11, 1, 1, 1]]])),
        "player_checks_done": each("locations", json!([[1], []])),
        "total_checks_done": [{ "team": 0, "checks_done": 1 }],
        "hints": each("hints", json!([hints, hints, []])),
        "activity_timers": each("time", json!([null, null])),
        "connection_timers": each("time", json!([null, null])),
        "player_status": each("status", json!([5, 0])),
    });
    assert_eq!(tracker, expected);
}

#[test]
fn what_never_changes_has_its_own_routes() {
    let host = Host::plain();
    let constants = host.track("/api/static_tracker/{}").json();
    assert_eq!(constants["groups"], json!([{ "slot": 3, "name": "Purse", "members": [1, 2] }]));
    assert_eq!(constants["datapackage"][GAME], json!({ "checksum": "c0ffee", "version": 0 }));
    assert_eq!(constants["player_locations_total"][1], json!({ "team": 0, "player": 2, "total_locations": 2 }));
    assert_eq!(constants["player_game"].as_array().unwrap().len(), 2);
    let slot_data = host.track("/api/slot_data_tracker/{}").text();
    assert!(slot_data.starts_with(r#"[{"player":1,"slot_data":{"bits":2361183241434822606849}},"#), "{slot_data}");
}

#[test]
fn any_site_may_read_the_api_but_not_the_pages() {
    let host = Host::plain();
    let preflight = host.send("OPTIONS", &format!("/api/tracker/{}", host.tracker), "Origin: http://a.example\r\n", "");
    assert_eq!(preflight.status, 200);
    for answer in [preflight, host.track("/api/tracker/{}"), host.track("/api/room_status/{}")] {
        assert_eq!(answer.header("access-control-allow-origin"), Some("*"));
    }
    assert_eq!(host.get(&host.room).header("access-control-allow-origin"), None);
}
