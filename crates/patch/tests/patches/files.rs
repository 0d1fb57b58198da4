use std::fs;
use std::path::Path;

use tombolo_patch::{Format, Note, Patch, PatchError};

use crate::{apply, diff, noise, pair, refusal};

const CHECKED: [Format; 4] = [Format::Ups, Format::Bps, Format::Vcdiff, Format::Container];

/// Applies a patch to a file, and returns the notes and the result.
fn apply_file(patch: &Patch, old: &[u8]) -> (Vec<Note>, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let (base, result) = (folder.path().join("old"), folder.path().join("new"));
    fs::write(&base, old).unwrap();
    (patch.apply_file(&base, &result).unwrap(), fs::read(result).unwrap())
}

#[test]
fn a_wrong_base_is_refused_with_both_checksums() {
    for format in CHECKED {
        let message = refusal(&diff(format, b"abc", b"abcd"), b"a");
        let [needed, given] = match format {
            Format::Container => ["900150983cd24fb0d6963f7d28e17f72", "0cc175b9c0f1b6a831c399e269772661"],
            _ => ["352441c2", "e8b7be43"],
        };
        assert!(message.contains(needed) && message.contains(given), "{message}");
    }
}

#[test]
fn a_patched_file_is_recognised() {
    for format in [Format::Ups, Format::Bps] {
        assert!(matches!(apply(&diff(format, b"abc", b"abd"), b"abd"), Err(PatchError::AlreadyPatched { .. })));
    }
}

#[test]
fn a_copier_header_is_left_out_when_the_checksum_says_so() {
    let (old, new) = pair(3, 2048);
    let headed = [noise(9, 512), old.clone()].concat();
    for format in CHECKED {
        let patch = Patch::parse(diff(format, &old, &new)).unwrap();
        assert_eq!(apply_file(&patch, &headed), (vec![Note::HeaderRemoved], new.clone()), "{format}");
        let patch = Patch::parse(diff(format, &headed, &new)).unwrap();
        assert_eq!(apply_file(&patch, &headed), (vec![], new.clone()), "{format}");
    }
    assert!(refusal(&diff(Format::Bps, &headed, &new), &old).contains("copier header"));
}

#[test]
fn without_a_checksum_a_copier_header_is_pointed_out() {
    let headed = [vec![0; 512], vec![1; 1024]].concat();
    let patch = Patch::parse(b"PATCH\0\0\0\0\x01XEOF").unwrap();
    assert_eq!(apply_file(&patch, &headed).0, [Note::HeaderKept]);
    let patch = patch.stripping_header();
    assert_eq!(patch.apply(&headed).unwrap(), [&b"X"[..], &[1; 1023]].concat());
    assert!(matches!(patch.apply(&[1; 1024]), Err(PatchError::NoCopierHeader(1024))));
}

#[test]
fn inputs_are_never_the_output() {
    let folder = tempfile::tempdir().unwrap();
    let (base, file) = (folder.path().join("old"), folder.path().join("patch"));
    fs::write(&base, "abc").unwrap();
    fs::write(&file, diff(Format::Ips, b"abc", b"abd")).unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    let patch = Patch::open(&file).unwrap();
    for output in [&base, &file, &folder.path().join("sub/../old")] {
        assert!(matches!(patch.apply_file(&base, output), Err(PatchError::OutputIsInput(_))));
    }
    let link = folder.path().join("link");
    fs::hard_link(&base, &link).unwrap();
    patch.apply_file(&base, &link).unwrap();
    assert_eq!([fs::read(base).unwrap(), fs::read(link).unwrap()], [b"abc", b"abd"]);
}

#[test]
fn a_failure_leaves_the_folder_as_it_was() {
    let folder = tempfile::tempdir().unwrap();
    let (base, existing) = (folder.path().join("old"), folder.path().join("existing"));
    fs::write(&base, "wrong").unwrap();
    fs::write(&existing, "kept").unwrap();
    let patch = Patch::parse(diff(Format::Bps, b"abc", b"abd")).unwrap();
    assert!(patch.apply_file(&base, &existing).is_err());
    assert!(patch.apply_file(&base, &folder.path().join("new")).is_err());
    assert_eq!(fs::read(existing).unwrap(), b"kept");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn the_extension_picks_the_format_in_any_case() {
    assert_eq!(Format::from_path(Path::new("a.b/Mod.XDelta")).unwrap(), Format::Vcdiff);
    assert!(Format::from_path(Path::new("game.iso")).unwrap_err().to_string().contains(".bps"));
}
