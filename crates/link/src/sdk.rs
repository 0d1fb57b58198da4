//! The C that the program carries for its users.

use std::path::Path;

use crate::error::{Error, Result};

/// Paths and contents.
pub(crate) type Files = &'static [(&'static str, &'static str)];

macro_rules! files {
    ($folder:literal: $($path:literal),+) => { &[$(($path, include_str!(concat!($folder, $path)))),+] };
}

pub(crate) const LIBRARY: Files = files!("../sdk/":
    "include/tombolo/heap.h", "include/tombolo/module.h", "include/tombolo/player.h",
    "src/heap.c", "src/memory.c", "src/player.c");

pub(crate) const TEMPLATE: Files = files!("../sdk/template/": "main.c", "symbols.xml");

pub(crate) fn write<'a>(folder: &Path, files: impl IntoIterator<Item = &'a (&'a str, &'a str)>) -> Result<()> {
    files.into_iter().try_for_each(|(name, content)| {
        let path = folder.join(name);
        let made = path.parent().map_or(Ok(()), std::fs::create_dir_all);
        made.and_then(|()| std::fs::write(&path, content)).map_err(Error::io(&path))
    })
}
