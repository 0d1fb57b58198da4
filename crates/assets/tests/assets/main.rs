//! The crate as its users see it, on files that the tests put together byte by byte.

mod agsc;
mod bingo;
mod build;
mod damage;
mod files;
mod lights;
mod materials;
mod shuffle;
mod stage;

use serde_json::Value;
use tombolo_assets::{Error, Exported, Format, Imported};

fn exported(format: Format, bytes: &[u8]) -> Exported {
    tombolo_assets::export(format, bytes, "s").unwrap()
}

fn json(format: Format, bytes: &[u8]) -> Value {
    serde_json::from_str(&exported(format, bytes).json).unwrap()
}

fn import_with(json: &str, sounds: &[(String, Vec<u8>)]) -> Result<Imported, Error> {
    let load = |name: &str| Ok(sounds.iter().find(|(known, _)| known == name).unwrap().1.clone());
    tombolo_assets::import(None, json.as_bytes(), load)
}

fn import(json: &Value) -> Vec<u8> {
    import_with(&json.to_string(), &[]).unwrap().bytes
}

#[track_caller]
fn assert_round_trip(format: Format, bytes: &[u8]) {
    let Exported { json, sounds, .. } = exported(format, bytes);
    assert!(import_with(&json, &sounds).unwrap().bytes == bytes, "{format} changed {bytes:02X?}");
}

/// Sets the value at `pointer`, and expects the import to fail with these words.
#[track_caller]
fn assert_refused(format: Format, bytes: &[u8], pointer: &str, value: Value, words: &str) {
    let (mut document, (parent, key)) = (json(format, bytes), pointer.rsplit_once('/').unwrap());
    match document.pointer_mut(parent).unwrap() {
        Value::Array(list) => list[key.parse::<usize>().unwrap()] = value,
        object => object[key] = value,
    }
    let error = import_with(&document.to_string(), &exported(format, bytes).sounds).unwrap_err().to_string();
    assert!(error.contains(words), "{error}");
}
