//! Any patch is refused, or is described and applied within its limit.
#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use tombolo_fuzz_targets::{SESSION, raw_or_edited};
use tombolo_multiworld::Archive;
use tombolo_patch::{Container, Format, Patch, create};

const LIMIT: u64 = 1 << 16;
const OLD: &[u8] = SESSION.as_bytes().split_at(400).0;
const FORMATS: [Format; 6] = [Format::Ips, Format::Ups, Format::Bps, Format::Vcdiff, Format::Bsdiff, Format::Container];
const MANIFEST: &[u8] = br#"{"compatible_version":6,"game":"G","base_checksum":[null],
    "procedure":[["apply_tokens",["t"]],["calc_snes_crc",[]]]}"#;

static VALID: LazyLock<[Vec<u8>; 6]> = LazyLock::new(|| {
    let new = [&SESSION.as_bytes()[200..], &[0; 40], &OLD[..100]].concat();
    FORMATS.map(|format| {
        let mut patch = Vec::new();
        create(format, Cursor::new(OLD), Cursor::new(&new), &mut patch).unwrap();
        patch
    })
});

// A fuzzer cannot guess a checksum, so the target puts those layers on itself.
libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&kind, input)) = input.split_first() else { return };
    let mut patch = match usize::from(kind % 10) {
        6 => bsdiff(input),
        7 => Container::new("G", "apg").file("t", input).step("apply_tokens", &["t"]).to_bytes().unwrap(),
        8 => {
            let mut archive = Archive::new();
            archive.add("archipelago.json", &raw_or_edited(input, MANIFEST)).unwrap();
            archive.add("t", b"\x01\0\0\0\x02\0\0\0\0\x08\0\0\0\0\x80\0\0\x07\0\0\0").unwrap();
            archive.finish().unwrap()
        }
        9 => [b"\xd6\xc3\xc4\0", input].concat(),
        format => raw_or_edited(input, &VALID[format]),
    };
    if let (1 | 2, Some((front, crc))) = (kind % 10, patch.split_last_chunk_mut()) {
        *crc = crc32fast::hash(front).to_le_bytes();
    }
    let Ok(patch) = Patch::parse(patch) else { return };
    assert!(!patch.info().to_string().contains('\x1b'));
    match patch.with_limit(LIMIT).apply(OLD) {
        Ok(result) => assert!(result.len() as u64 <= LIMIT),
        Err(error) => assert!(!error.to_string().contains('\x1b')),
    }
});

/// A patch whose three streams each hold the input.
fn bsdiff(input: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    let stream = packer.write_all(input).and_then(|()| packer.finish()).unwrap();
    let header = [stream.len(), stream.len(), input.len()].map(|length| (length as u64).to_le_bytes());
    [b"BSDIFF40", header.as_flattened(), &stream.repeat(3)].concat()
}
