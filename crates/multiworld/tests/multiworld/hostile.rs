use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tombolo_multiworld::{Archive, FormatError, Save};
use tombolo_protocol::Version;

use crate::round_trip::save;
use crate::*;

fn error(bytes: &[u8]) -> FormatError {
    Multiworld::from_bytes(bytes).unwrap_err()
}

fn zip_of(name: &str) -> Vec<u8> {
    let mut archive = Archive::new();
    archive.add(name, &sample().to_bytes()).unwrap();
    archive.finish().unwrap()
}

#[test]
fn a_pickle_that_names_a_function_is_refused() {
    let error = error(&with_slot_data(b"cos\ngetcwd\n)R"));
    assert!(matches!(error, FormatError::Forbidden(name) if name == "os.getcwd"));
}

#[test]
fn every_truncation_is_called_one() {
    let (bare, zipped) = (sample().to_bytes(), zip_of("a.archipelago"));
    for cut in (0..bare.len()).map(|end| &bare[..end]).chain((4..zipped.len() - 2).map(|end| &zipped[..end])) {
        assert!(matches!(error(cut), FormatError::Truncated), "{} bytes: {}", cut.len(), error(cut));
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    assert!(matches!(error(b"name: Ada\ngame: Caves\n"), FormatError::Foreign));
    assert!(matches!(error(&zip_of("archipelago.json")), FormatError::NoMultiworldInZip));
    assert!(matches!(error(&save().to_bytes()), FormatError::IsASave));
    assert!(matches!(Save::from_bytes(&sample().to_bytes()), Err(FormatError::IsAMultiworld)));
}

#[test]
fn files_from_later_releases_are_refused() {
    assert!(matches!(error(&packed(&[4], &pickle_of(&sample()))), FormatError::Newer(_)));
    let mut multiworld = sample();
    multiworld.minimum_server_version = Version::new(0, 7, 0);
    assert!(matches!(error(&multiworld.to_bytes()), FormatError::Newer(_)));
    let save = packed(&[], b"\x80\x04}\x8c\x07versionK\x03s.");
    assert!(matches!(Save::from_bytes(&save), Err(FormatError::Newer(_))));
}

#[test]
fn an_item_for_a_slot_that_does_not_exist_is_damage() {
    let mut multiworld = sample();
    multiworld.slots.pop();
    assert!(error(&multiworld.to_bytes()).to_string().contains("slot 3"));
}

#[test]
fn deep_nesting_and_cycles_are_refused() {
    let deep = [b"N".as_slice(), &[0x85; 100_000]].concat();
    assert!(matches!(error(&with_slot_data(&deep)), FormatError::TooLarge));
    assert!(matches!(error(&with_slot_data(b"]q\x00h\x00a")), FormatError::TooLarge));
}

#[test]
fn shared_references_cannot_multiply_without_end() {
    let text = [b"X\x00\x00\x10\x00".as_slice(), &[b'a'; 1 << 20]].concat();
    let doubled_forty_times = [text, b"q\x00h\x00\x86".repeat(40)].concat();
    assert!(matches!(error(&with_slot_data(&doubled_forty_times)), FormatError::TooLarge));
}

#[test]
fn a_compression_bomb_is_refused() {
    assert!(matches!(error(&packed(&[3], &vec![0; 33 << 20])), FormatError::TooLarge));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 500, ..Default::default() })]

    #[test]
    fn a_damaged_pickle_is_refused_or_consistent(at: prop::sample::Index, byte: u8) {
        let mut pickle = pickle_of(&sample());
        *at.get_mut(&mut pickle) = byte;
        if let Ok(read) = Multiworld::from_bytes(&packed(&[3], &pickle)) {
            let mut placements = read.slots.iter().flat_map(|slot| slot.locations.iter());
            prop_assert!(placements.all(|placement| read.slot(placement.receiver).is_some()));
        }
    }
}
