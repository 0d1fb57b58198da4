//! The event stream.

use serde_json::Value;
use tombolo_protocol::{ItemFlags, ItemId, LocationId, SlotId};

use crate::host::{Host, eventually};
use crate::seed;

fn named<'a>(events: &'a [(String, Value)], name: &str) -> Vec<&'a Value> {
    events.iter().filter(|(known, _)| known == name).map(|(_, data)| data).collect()
}

#[test]
fn a_stream_starts_with_the_present_and_goes_on_with_what_changes() {
    let host = Host::plain();
    let mut ada = host.join("Ada");
    ada.check(1).hint(2);
    let mut stream = host.track("/api/events/{}");
    let present = stream.events();
    assert_eq!(["item", "hint", "player"].map(|name| named(&present, name).len()), [0, 1, 2]);
    assert_eq!(named(&present, "progress")[0]["checks_done"], 1);

    ada.check(2);
    let news = stream.events();
    assert_eq!(named(&news, "item").iter().map(|item| &item["item_name"]).collect::<Vec<_>>(), ["Pearl"]);
    assert_eq!(named(&news, "hint")[0]["found"], true);
    assert_eq!(named(&news, "progress")[0]["checks_done"], 2);

    host.handle.stop();
    assert_eq!(stream.events(), []);
}

#[test]
fn a_reader_that_comes_back_gets_each_item_that_it_missed_once() {
    let mut multiworld = seed::multiworld();
    let place = |id| tombolo_multiworld::Placement::new(LocationId(id), ItemId(id), SlotId(2), ItemFlags::empty());
    multiworld.slots[0].locations = (1..=500).map(place).collect();
    let host = Host::start(multiworld, Default::default());
    host.join("Ada").send(serde_json::json!({ "cmd": "LocationChecks", "locations": Vec::from_iter(1..=500) }));
    let path = format!("/api/events/{}?from=0", host.tracker);
    for (header, first) in [("", 1), ("Last-Event-ID: 7\r\n", 8), ("Last-Event-ID: 18446744073709551615\r\n", 501)] {
        let events = host.send("GET", &path, header, "").events();
        let items = Vec::from_iter(named(&events, "item").iter().map(|item| item["item"].as_i64().unwrap()));
        assert_eq!(items, Vec::from_iter(first..=500));
    }
}

#[test]
fn one_address_has_only_so_many_streams() {
    let host = Host::plain();
    let open = || host.track("/api/events/{}?only=progress");
    let mut streams = Vec::from_iter((0..32).map(|_| open()));
    assert!(streams.iter_mut().all(|stream| stream.events().len() == 1));
    assert_eq!(open().status, 429);
    streams.pop();
    // That a reader has left shows when something is sent to it.
    eventually(|| {
        host.join("Ada");
        open().status == 200
    });
}
