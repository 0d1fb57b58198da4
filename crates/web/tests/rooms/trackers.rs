//! What the pages show.

use serde_json::json;
use tombolo_multiworld::Slot;

use crate::host::Host;
use crate::seed::{self, BO};

const PAGES: [&str; 7] = [
    "/tracker/{}",
    "/tracker/{}/items",
    "/tracker/{}/hints",
    "/sphere_tracker/{}",
    "/tracker/{}/0/1",
    "/tracker/{}/0/2",
    "/tracker/{}/0/3",
];

fn states(host: &Host, query: &str) -> Vec<String> {
    let page = host.track(&format!("/tracker/{{}}{query}")).text();
    page.split("data-state=\"").skip(1).map(|rest| rest.split('"').next().unwrap().into()).collect()
}

#[test]
fn a_player_is_stuck_until_an_item_opens_something() {
    let host = Host::plain();
    assert_eq!(states(&host, ""), ["waiting", "stuck"]);
    assert!(host.track("/tracker/{}").text().contains("Beach needs Key"));
    let (mut ada, mut bo) = (host.join("Ada"), host.join(BO));
    ada.check(1);
    assert_eq!(states(&host, ""), ["stuck", "playing"]);
    bo.check(1);
    ada.check(2);
    assert_eq!(states(&host, ""), ["goal-open", "goal-open"]);
    bo.send(json!({ "cmd": "StatusUpdate", "status": 30 }));
    assert_eq!(states(&host, ""), ["goal-open", "finished"]);
}

#[test]
fn the_play_page_learns_what_each_location_needs() {
    let host = Host::plain();
    let reach = || host.get(&format!("{}/play/1/reach", host.room)).json();
    assert_eq!(reach(), json!({ "items": 0, "closed": { "2": "needs Key" }, "goal": "needs Pearl" }));
    host.join(BO).check(1);
    assert_eq!(reach(), json!({ "items": 1, "closed": {}, "goal": "needs Pearl" }));
    assert_eq!(host.get(&format!("{}/play/3", host.room)).status, 404);
}

#[test]
fn no_page_names_an_item_that_is_neither_found_nor_hinted() {
    let host = Host::plain();
    host.join("Ada").check(1).check(2);
    for path in PAGES {
        assert!(!host.track(path).text().contains("Doubloon"), "{path}");
    }
    host.join(BO).hint(2);
    assert!(host.track("/tracker/{}/hints").text().contains("Doubloon"));
}

#[test]
fn an_item_link_has_a_page_and_its_items_reach_its_members() {
    let host = Host::plain();
    host.join("Ada").check(2);
    let link = host.track("/tracker/{}/0/3").text();
    assert!(link.contains("Purse") && link.contains("Pearl") && link.contains(">Ada<"));
    assert!(host.track("/tracker/{}/0/2").text().split("Inventory").nth(1).unwrap().contains("Pearl"));
    assert_eq!(host.track("/tracker/{}/0/4").status, 404);
}

#[test]
fn names_stay_text_in_pages_and_spreadsheets() {
    let host = Host::plain();
    host.join(BO).check(1).hint(2).send(json!({ "cmd": "Say", "text": "!alias <b>@x" }));
    let inside = [host.room.clone(), format!("{}/play/2", host.room), "/tracker/{}?q=%22%3E%3Cb%3E".into()];
    for path in inside.iter().map(String::as_str).chain(PAGES) {
        let page = host.track(path).text();
        assert!(!page.contains("<b>") && !page.contains(" style="), "{path}");
    }
    for file in ["players", "items", "hints", "0/1/locations"] {
        assert!(!host.track(&format!("/tracker/{{}}/{file}.csv")).text().contains("\"="), "{file}");
    }
    let items = host.track("/tracker/{}/items.csv").text();
    assert!(items.contains(r#""Key","progression","Ada","'=<b>Bo</b>","Beach",2,"checked",2"#), "{items}");
}

#[test]
fn a_large_room_is_searched_sorted_and_paged_by_the_server() {
    let mut multiworld = seed::multiworld();
    (0..148).for_each(|number| _ = multiworld.add_slot(Slot::player(format!("Guest {number}"), "Other")));
    let host = Host::start(multiworld, Default::default());
    let rows = ["", "?page=2", "?page=99", "?q=other+GUEST+14", "?q=nobody"].map(|query| states(&host, query).len());
    assert_eq!(rows, [100, 50, 50, 10, 0]);
    assert_eq!(states(&host, "?sort=-State")[0], "stuck");
    assert_eq!(host.track("/tracker/{}/players.csv").text().lines().count(), 151);
}
