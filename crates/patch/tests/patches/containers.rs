use std::io::Cursor;

use serde_json::{Value, json};
use tombolo_multiworld::Archive;
use tombolo_patch::{Container, Format, Patch, Tokens};
use tombolo_protocol::SlotId;

use crate::{apply, diff, refusal};

fn zip(manifest: &Value, files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = Archive::new();
    archive.add("archipelago.json", manifest.to_string().as_bytes()).unwrap();
    files.iter().for_each(|(name, content)| archive.add(name, content).unwrap());
    archive.finish().unwrap()
}

fn with_tokens(rom: &[u8], tokens: &Tokens) -> Vec<u8> {
    apply(&Container::new("G", "apg").tokens("t", tokens).to_bytes().unwrap(), rom).unwrap()
}

#[test]
fn tokens_edit_in_order() {
    let mut tokens = Tokens::new();
    tokens.write(0, b"xy").copy(1, 3, 0).fill(4, 2, b'-').and(6, 0xdf).or(7, 1).xor(7, 3);
    assert_eq!(with_tokens(b"abcdefgh", &tokens), b"xxyc--Gj");
}

#[test]
fn tokens_past_the_end_act_as_slices_do_in_python() {
    assert_eq!(with_tokens(b"abc", Tokens::new().write(2, b"XYZ")), b"abXYZ");
    assert_eq!(with_tokens(b"abc", Tokens::new().write(9, b"X")), b"abcX");
    assert_eq!(with_tokens(b"abcdef", Tokens::new().copy(0, 4, 5)), b"fef");
}

#[test]
fn the_snes_checksum_counts_itself() {
    let rom = apply(&Container::new("G", "apg").snes_crc().to_bytes().unwrap(), &[3; 0x8000]).unwrap();
    let sum = rom.iter().map(|&byte| u32::from(byte)).sum::<u32>() as u16;
    assert_eq!(rom[0x7fdc..0x7fe0], [(!sum).to_le_bytes(), sum.to_le_bytes()].concat());
}

#[test]
fn a_worlds_own_step_is_refused_by_name_whatever_the_base() {
    let container = Container::new("Moon\x1b", "apm").base_md5(&"0".repeat(32)).step("shuffle_music", &[]);
    let bytes = container.to_bytes().unwrap();
    let message = refusal(&bytes, b"");
    assert!(message.contains("`shuffle_music`") && message.contains("Moon\u{fffd}"), "{message}");
    assert!(Patch::parse(bytes).unwrap().info().to_string().contains("Cannot apply"));
    assert!(refusal(&zip(&json!({"procedure": "custom"}), &[]), b"").contains("`custom`"));
}

#[test]
fn a_container_from_before_procedures_applies_its_delta() {
    let checksums = ["0cc175b9c0f1b6a831c399e269772661", "900150983CD24FB0D6963F7D28E17F72"];
    let manifest = json!({"compatible_version": 4, "base_checksum": checksums});
    let patch = zip(&manifest, &[("delta.bsdiff4", &diff(Format::Bsdiff, b"abc", b"abcd"))]);
    assert_eq!(apply(&patch, b"abc").unwrap(), b"abcd");
    assert!(refusal(&patch, b"other").contains(" or MD5 9001"));
}

#[test]
fn what_cannot_be_applied_says_why() {
    assert!(refusal(&zip(&json!({"compatible_version": 8}), &[]), b"").contains("version 8"));
    assert!(refusal(&zip(&json!({"game": "Manual"}), &[]), b"").contains("own client"));
    assert!(refusal(&zip(&json!({"procedure": [["apply_tokens", ["t.bin"]]]}), &[]), b"").contains("needs t.bin"));
}

#[test]
fn the_manifest_has_the_keys_that_archipelago_reads() {
    let container = Container::new("G", "apg").player(SlotId(2), "Ada").result_extension("gba").delta(b"a", b"b");
    let mut zip = zip::ZipArchive::new(Cursor::new(container.unwrap().to_bytes().unwrap())).unwrap();
    let manifest: Value = serde_json::from_reader(zip.by_name("archipelago.json").unwrap()).unwrap();
    let expected = json!({
        "version": 7, "compatible_version": 5, "game": "G", "player": 2, "player_name": "Ada", "server": "",
        "patch_file_ending": ".apg", "result_file_ending": ".gba", "base_checksum": "0cc175b9c0f1b6a831c399e269772661",
        "procedure": [["apply_bsdiff4", ["delta.bsdiff4"]]],
    });
    assert_eq!(manifest, expected);
}
