//! The `.apmanual` file, from which Manual's client learns a game that it does not have installed.

use std::io::{Cursor, Write};
use std::sync::OnceLock;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use tombolo_options::yaml::Node;
use tombolo_protocol::{Map, Value};
use zip::result::ZipResult;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipWriter};

use super::items::Items;
use super::json;
use super::places::{ORIGIN, Places};
use super::release::Release;
use super::tables::Tables;
use crate::Context;

/// Writes each slot's file around a part that is encoded once for the whole game.
#[derive(Default)]
pub(super) struct ClientFile(OnceLock<Result<Vec<u8>, String>>);

impl ClientFile {
    pub fn write(&self, tables: &Tables, items: &Items, places: &Places, slot: &Context) -> Result<Vec<u8>, String> {
        let is_zip = tables.has(Release::ZIPPED_CLIENT_FILE);
        let common = self.0.get_or_init(|| {
            let parts = parts(tables, items, places);
            if is_zip { zip_parts(parts).map_err(|error| error.to_string()) } else { Ok(base64_parts(parts)) }
        });
        let mut file = common.clone()?;
        let (game, name) = (("game", Value::from(&tables.name)), ("player_name", Value::from(&*slot.name)));
        let number = Value::from(slot.index.slot());
        if is_zip {
            let versions = [("compatible_version", 5.into()), ("version", 7.into())];
            let rest =
                [("server", "".into()), ("player", number), name, game, ("patch_file_ending", ".apmanual".into())];
            return add_manifest(file, &Value::object(versions.into_iter().chain(rest)))
                .map_err(|error| error.to_string());
        }
        let own = Value::object([game, name, ("player_id", number)]).to_string();
        file.extend(BASE64_STANDARD.encode(&own["{".len()..]).bytes());
        Ok(file)
    }
}

/// The game's tables, with the fields that Manual fills in.
fn parts(tables: &Tables, items: &Items, places: &Places) -> [(&'static str, Value); 4] {
    let complete = |name: &str, entry: &Node, id: i64| {
        let mut fields = json::plain_object(entry);
        fields.insert("name".into(), name.into());
        fields.insert("id".into(), id.into());
        if let Some(category @ Value::String(_)) =
            fields.get_mut("category").filter(|_| tables.has(Release::TEXT_CATEGORY))
        {
            *category = Value::list([category.clone()]);
        }
        fields
    };
    let items = items.all.iter().map(|(name, item)| {
        let mut fields = complete(name, &item.entry, item.id);
        if !(item.entry.is_null() && tables.has(Release::LISTED_FILLER)) {
            fields.entry("progression".into()).or_insert(false.into());
        }
        // The same release began to normalise both.
        if tables.has(Release::TEXT_CATEGORY) {
            fields.insert("value".into(), Value::object(item.values.iter().cloned()));
        }
        (name.to_string(), fields)
    });
    let locations = places.locations.iter().map(|(name, location)| {
        let mut fields = complete(name, &location.entry, location.id.0);
        fields.entry("region".into()).or_insert(ORIGIN.into());
        (name.to_string(), fields)
    });
    [
        ("items", Value::object::<_, Map>(items)),
        ("locations", Value::object::<_, Map>(locations)),
        ("regions", json::plain(&tables.regions)),
        ("categories", json::plain(&tables.categories)),
    ]
}

/// The start of a JSON object. Its length is a multiple of three, so the base64 of the rest can simply follow.
fn base64_parts(parts: [(&str, Value); 4]) -> Vec<u8> {
    let mut text = Value::object(parts).to_string().into_bytes();
    text.pop();
    text.push(b',');
    text.resize(text.len().next_multiple_of(3), b' ');
    BASE64_STANDARD.encode(text).into_bytes()
}

fn zip_parts(parts: [(&str, Value); 4]) -> ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, value) in parts {
        archive.start_file(format!("{name}.json"), entry_options(CompressionMethod::Deflated))?;
        archive.write_all(value.to_string().as_bytes())?;
    }
    Ok(archive.finish()?.into_inner())
}

fn add_manifest(archive: Vec<u8>, manifest: &Value) -> ZipResult<Vec<u8>> {
    let mut archive = ZipWriter::new_append(Cursor::new(archive))?;
    archive.start_file("archipelago.json", entry_options(CompressionMethod::Stored))?;
    archive.write_all(manifest.to_string().as_bytes())?;
    Ok(archive.finish()?.into_inner())
}

/// With no date and a fixed system, so that the bytes are the same everywhere.
fn entry_options(method: CompressionMethod) -> SimpleFileOptions {
    SimpleFileOptions::DEFAULT.compression_method(method).system(System::Unix)
}
