//! The patch between any two files turns the first into the second.
#![no_main]

use std::io::Cursor;

use tombolo_patch::{Format, Patch, create};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [kind, split, files @ ..] = input else { return };
    let format = [Format::Ips, Format::Ups, Format::Bps, Format::Vcdiff, Format::Bsdiff][usize::from(kind % 5)];
    let (old, new) = files.split_at(files.len() * usize::from(*split) / 255);
    let mut patch = Vec::new();
    create(format, Cursor::new(old), Cursor::new(new), &mut patch).unwrap();
    assert_eq!(Patch::parse(patch).unwrap().apply(old).unwrap(), new);
});
