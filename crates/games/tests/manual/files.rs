use std::io::{Cursor, Write};

use serde_json::{Value, json};
use tombolo_games::Catalog;
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use crate::{Attic, NAME};

fn item_names(items: impl Into<Vec<u8>>) -> (Vec<String>, Vec<String>) {
    let (game, warnings) = Attic::new().file("data/items.json", items).load().unwrap();
    (game.info().package.item_name_to_id.keys().cloned().collect(), warnings)
}

#[test]
fn an_apworld_is_the_same_game_as_its_folder() {
    let (attic, folder) = (Attic::new().file("__init__.py", ""), tempfile::tempdir().unwrap());
    let mut archive = ZipWriter::new(std::fs::File::create(folder.path().join("attic.apworld")).unwrap());
    for (path, content) in &attic.0 {
        archive.start_file(format!("attic/{path}"), SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap();
    let mut catalog = Catalog::bundled();
    catalog.add_path(folder.path()).unwrap();
    assert_eq!(catalog.game(NAME).unwrap().info().package.checksum, attic.game().info().package.checksum);
}

#[test]
fn json_is_read_however_it_was_saved() {
    let text = "{\"$schema\": \"\",\r\n\t\"data\": [{\"name\": \"x\", \"name\": \"Caf\\u00e9 \\ud83e\\uddf9\\\"é\"}]}";
    let utf16: Vec<_> = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.into(), format!("\u{FEFF}{text}").into(), utf16] {
        assert_eq!(item_names(bytes), (vec!["Café 🧹\"é".into(), "Filler".into()], Vec::new()));
    }
}

#[test]
fn comments_and_trailing_commas_are_warned_of() {
    for text in ["[\n{\"name\": \"A\",}]", "[\n// first\n{\"name\": /* key */ \"A\"}]"] {
        let (names, warnings) = item_names(text);
        assert_eq!(names, ["A", "Filler"]);
        assert!(matches!(&warnings[..], [only] if only.contains("items.json:2: JSON does not allow")));
    }
}

#[test]
fn broken_json_is_refused_at_its_line() {
    for (text, words) in [
        ("{\n\"Loft\": {}\n\"Hall\": {}}", ["regions.json:3", "a comma or a bracket may be missing"]),
        ("{\n\"Loft\": {\"starting\": True}}", ["regions.json:2", "lower case"]),
        ("{\n“Loft”: {}}", ["regions.json:2", "double quotes"]),
        ("{\n\"Loft: {}}", ["regions.json:2", "no closing"]),
        ("{\n\"C:\\é\": {}}", ["regions.json:2", "escape"]),
        ("{\n\"Loft\": {", ["regions.json:2", "the end of the file"]),
        (&"[".repeat(100_000), ["regions.json:1", "too deeply"]),
    ] {
        Attic::new().file("data/regions.json", text).assert_refused(&words);
    }
}

#[test]
fn the_client_file_holds_the_slot_and_the_completed_tables() {
    let files = Attic::new().slot(json!({})).finish(|game, world| game.generate_output(world));
    assert_eq!(files[0].extension, "apmanual");
    let mut archive = ZipArchive::new(Cursor::new(&files[0].content)).unwrap();
    let mut read = |name| serde_json::from_reader::<_, Value>(archive.by_name(name).unwrap()).unwrap();
    let manifest = read("archipelago.json");
    assert_eq!([&manifest["game"], &manifest["player_name"], &manifest["server"]], [NAME, "Ada", ""]);
    assert_eq!(
        read("items.json")["Gem"],
        json!({"name": "Gem", "id": 4, "count": 5, "progression": true, "value": {"gold": 3}})
    );
    assert_eq!(read("locations.json")["Box 2"], json!({"name": "Box 2", "id": 2, "region": "Manual"}));
    assert_eq!(
        (read("regions.json"), read("categories.json")),
        (json!({}), json!({"Extra": {"yaml_option": ["extra"]}}))
    );
}
