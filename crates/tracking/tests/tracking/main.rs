//! Logic files, written and read back.

use std::io::{Cursor, Read, Write};

use tombolo_logic::{Classification, Counter, Graph, Item, ItemTable, Logic, PlainState, Rule, World, WorldIdx};
use tombolo_protocol::{ItemId, LocationId, SlotId};
use tombolo_tracking::{LogicReader, Reach, ReadError, SharedRules, SlotLogic, Tracker};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const ITEMS: [&str; 4] = ["Boat", "Lamp", "Pearl", "Coral"];

fn item(world: &World, name: &str) -> Item {
    Item::new(WorldIdx::new(0), world.graph().item(name).unwrap(), Classification::PROGRESSION)
}

/// Uses every kind of rule. Locations 1 to 6 are checks; the last place holds the event `Lit`.
fn world() -> World {
    let mut graph = Graph::new(ItemTable::new(ITEMS.into_iter().zip((0..).map(ItemId))), "Beach");
    let isle = graph.add_region("Isle").unwrap();
    graph.add_event("Lit");
    graph.add_event("Awake");
    graph.define("Rich", Counter::weighted("Wealth", [("Pearl", 3), ("Coral", 1)]).at_least(4)).unwrap();
    graph.add_entrance("Ferry", Graph::ORIGIN, isle, Rule::has("Boat") | Rule::Named("Rich".into())).unwrap();
    let rules = [
        Rule::has("Awake"),
        Rule::Region("Isle".into()) & Rule::count("Pearl", 2),
        Rule::at_least(2, [Rule::Entrance("Ferry".into()), Rule::has("Lamp"), Rule::has("Coral")]),
        Rule::Location("2".into()),
        Rule::has("Lit"),
        Rule::Never,
    ];
    for (rule, id) in rules.into_iter().zip(1..) {
        graph.add_location(id.to_string(), Graph::ORIGIN, Some(LocationId(id)), rule).unwrap();
    }
    let beacon = graph.add_location("Beacon", isle, None, Rule::has("Lamp")).unwrap();
    graph.goal = Rule::has("Lit") & Rule::has("Pearl");
    let mut world = World::new("Ada", Logic::compile(graph).unwrap());
    let (lit, awake) = (item(&world, "Lit"), item(&world, "Awake"));
    world.sites[beacon.get()].lock(lit);
    world.start.push(awake);
    world
}

fn file(world: &World) -> Vec<u8> {
    SharedRules::new(std::slice::from_ref(world)).file_for(world, SlotId(1), "42").unwrap().unwrap()
}

fn tracker() -> Tracker {
    Tracker::new(SlotLogic::from_bytes(&file(&world())).unwrap())
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in entries {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn text(file: &[u8], name: &str) -> String {
    let mut text = String::new();
    ZipArchive::new(Cursor::new(file)).unwrap().by_name(name).unwrap().read_to_string(&mut text).unwrap();
    text
}

#[test]
fn the_file_agrees_with_the_rules_as_written_for_every_inventory() {
    let (world, mut tracker) = (world(), tracker());
    let graph = world.graph();
    for digits in 0..81 {
        let held: Vec<usize> = (0..4).flat_map(|kind| vec![kind; digits / 3usize.pow(kind as u32) % 3]).collect();
        tracker.set_items(held.iter().map(|&kind| ItemId(kind as i64)));
        let mut plain = PlainState::new(graph);
        plain.collect(held.iter().map(|&kind| ITEMS[kind]).chain(["Awake"]).map(|name| graph.item(name).unwrap()));
        if plain.reaches(graph.location("Beacon").unwrap()) {
            plain.collect(graph.item("Lit"));
        }
        let explanation = tracker.explain();
        for (location, id) in graph.locations().filter_map(|location| Some((location, graph[location].id?))) {
            assert_eq!(tracker.reaches(id), plain.reaches(location), "{id} with {held:?}");
            assert_eq!(explanation.location(id) == Reach::Open, plain.reaches(location));
        }
        assert_eq!(tracker.reaches_goal(), plain.is_finished());
    }
}

#[test]
fn an_event_is_explained_by_the_items_that_lead_to_it() {
    let tracker = tracker();
    let explanation = tracker.explain();
    assert_eq!(explanation.goal().to_string(), "needs Boat, Lamp, Pearl");
    assert_eq!(explanation.location(LocationId(6)), Reach::Never);
    assert_eq!(explanation.location(LocationId(99)), Reach::Unknown);
}

#[test]
fn where_items_lie_leaves_no_trace_in_the_file() {
    let mut filled = world();
    let boat = item(&filled, "Boat");
    filled.sites[0].lock(boat);
    filled.sites[1].item = Some(boat);
    filled.start.push(boat);
    assert_eq!(file(&filled), file(&world()));
}

#[test]
fn a_slots_file_is_found_in_a_multiworlds_zip_and_no_other_will_do() {
    let own = file(&world());
    let whole = zip(&[("AP_42.archipelago", b""), ("AP_42_P1_A_P2_.tlogic", &own)]);
    for bytes in [&own, &whole] {
        assert_eq!(SlotLogic::for_slot(bytes, "42", SlotId(1)).unwrap().region_of(LocationId(1)), Some("Beach"));
        assert!(matches!(SlotLogic::for_slot(bytes, "43", SlotId(1)), Err(ReadError::OtherSlot { .. })));
    }
    assert!(matches!(SlotLogic::for_slot(&own, "42", SlotId(2)), Err(ReadError::OtherSlot { .. })));
    assert!(matches!(SlotLogic::for_slot(&whole, "42", SlotId(2)), Err(ReadError::Absent(SlotId(2)))));
    assert!(matches!(SlotLogic::for_slot(b"name: Ada", "42", SlotId(1)), Err(ReadError::NotLogic)));
}

#[test]
fn a_later_version_is_named() {
    let error = SlotLogic::from_bytes(&zip(&[("slot.json", br#"{"version":2}"#)])).unwrap_err();
    assert!(matches!(error, ReadError::Version(2)));
}

#[test]
fn no_wrong_number_in_a_file_causes_a_panic() {
    let file = file(&world());
    let documents = [text(&file, "slot.json"), text(&file, "rules.json")];
    let mut refused = 0;
    for (which, document) in documents.iter().enumerate() {
        for (at, _) in document.match_indices(|character: char| character.is_ascii_digit()) {
            for number in ["0", "3", "4294967295"] {
                let mut changed = documents.clone();
                changed[which].replace_range(at..=at, number);
                let bytes = zip(&[("slot.json", changed[0].as_bytes()), ("rules.json", changed[1].as_bytes())]);
                let Ok(mut tracker) = SlotLogic::from_bytes(&bytes).map(Tracker::new) else {
                    refused += 1;
                    continue;
                };
                tracker.explain().goal();
                tracker.set_items([0, 1, 2, 2, 2, 3].map(ItemId));
                tracker.explain().location(LocationId(3));
            }
        }
    }
    assert!(refused > 50);
}

#[test]
fn a_reader_unpacks_equal_rules_once_and_stops_at_its_allowance() {
    let (lit, mut dark) = (file(&world()), world());
    dark.start.clear();
    let size = |name| text(&lit, name).len() as u64;
    let mut reader = LogicReader::with_allowance(size("rules.json") + 2 * size("slot.json"));
    assert!(Tracker::new(reader.read(&lit).unwrap()).reaches(LocationId(1)));
    assert!(!Tracker::new(reader.read(&file(&dark)).unwrap()).reaches(LocationId(1)));
    assert!(matches!(reader.read(&lit), Err(ReadError::Damaged(_))));
}
