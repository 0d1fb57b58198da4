//! Files that are compiled into the program, and served under `/assets/`.

use std::collections::HashMap;
use std::sync::LazyLock;

use axum::extract::{Path, RawQuery};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};

use super::Problem;

/// A file of the crate's `assets` folder.
pub(crate) struct Asset {
    pub(crate) name: &'static str,
    pub(crate) bytes: &'static [u8],
}

/// Embeds `assets/NAME`.
macro_rules! asset {
    ($name:literal) => {
        $crate::shell::Asset {
            name: $name,
            bytes: include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/", $name)),
        }
    };
}
pub(crate) use asset;

const SHARED: &[Asset] = &[asset!("tombolo.css"), asset!("tombolo.js"), asset!("mark.svg")];

struct Entry {
    bytes: &'static [u8],
    version: String,
}

static TABLE: LazyLock<HashMap<&str, Entry>> = LazyLock::new(|| {
    let entry = |asset: &Asset| Entry { bytes: asset.bytes, version: format!("{:08x}", crc32fast::hash(asset.bytes)) };
    [SHARED, crate::site::ASSETS, crate::room::ASSETS]
        .into_iter()
        .flatten()
        .map(|asset| (asset.name, entry(asset)))
        .collect()
});

/// The address of an asset. It changes with the content, so browsers may keep the file for good.
pub(crate) fn asset_url(name: &str) -> String {
    debug_assert!(TABLE.contains_key(name), "{name} is in no list of assets");
    format!("/assets/{name}?{}", TABLE.get(name).map_or("", |entry| &entry.version))
}

pub(super) async fn serve(Path(name): Path<String>, RawQuery(version): RawQuery, headers: HeaderMap) -> Response {
    let Some(entry) = TABLE.get(name.as_str()) else {
        return Problem::not_found("There is no such file.").into_response();
    };
    let tag = format!("\"{}\"", entry.version);
    let known =
        headers.get(header::IF_NONE_MATCH).and_then(|tags| tags.to_str().ok()).is_some_and(|t| t.contains(&tag));
    // A module's imports carry no version, so they are validated on each use.
    let keep = if version.as_ref() == Some(&entry.version) { "max-age=31536000, immutable" } else { "no-cache" };
    let caching = [(header::ETAG, tag.as_str()), (header::CACHE_CONTROL, keep)];
    if known {
        return (StatusCode::NOT_MODIFIED, caching).into_response();
    }
    (caching, [(header::CONTENT_TYPE, media_type(&name))], entry.bytes).into_response()
}

fn media_type(name: &str) -> &'static str {
    match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
