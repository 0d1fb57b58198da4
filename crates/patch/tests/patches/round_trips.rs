use std::io::{self, Cursor, Read, Seek, SeekFrom};

use tombolo_patch::{Format, Patch, PatchError, create};

use crate::{FORMATS, apply, diff, noise, pair};

#[test]
fn every_format_gives_back_an_edited_file() {
    for seed in 0..40 {
        let (old, new) = pair(seed, seed as usize * 150);
        for format in FORMATS {
            let patch = Patch::parse(diff(format, &old, &new)).unwrap();
            assert_eq!(patch.info().format, format);
            assert!(patch.apply(&old).unwrap() == new, "{format}, seed {seed}");
        }
    }
}

#[test]
fn files_may_be_empty_equal_or_all_zeros() {
    let files: [&[u8]; 6] = [b"", b"a", b"\0", b"ab", &[0; 700], &[7; 70_000]];
    for format in FORMATS {
        for (old, new) in files.into_iter().flat_map(|old| files.map(|new| (old, new))) {
            let result = apply(&diff(format, old, new), old);
            assert!(result.unwrap() == new, "{format}, from {} to {} bytes", old.len(), new.len());
        }
    }
}

#[test]
fn moved_data_is_not_stored() {
    let old = noise(1, 200_000);
    let new = [&old[150_000..], b"new", &old[..150_000]].concat();
    for format in [Format::Bps, Format::Vcdiff, Format::Bsdiff] {
        let patch = diff(format, &old, &new);
        assert!(patch.len() < 250, "{format} takes {} bytes", patch.len());
    }
}

#[test]
fn a_file_of_several_windows_keeps_its_compressed_streams() {
    let old = noise(2, 100_000);
    let text = |seed| noise(seed, 2000).iter().map(|byte| b'a' + byte % 8).collect::<Vec<_>>();
    let new = [text(3), old.repeat(85), text(4), old.clone(), text(3)].concat();
    for format in [Format::Bps, Format::Vcdiff] {
        assert!(apply(&diff(format, &old, &new), &old).unwrap() == new, "{format}");
    }
}

#[test]
fn ips_avoids_the_offset_that_spells_its_end_mark() {
    let old = vec![0; 0x45_5000];
    for length in [1, 100] {
        let mut new = old.clone();
        new[0x45_4f46..][..length].fill(1);
        let patch = diff(Format::Ips, &old, &new);
        assert_eq!(patch.windows(3).filter(|bytes| bytes == b"EOF").count(), 1);
        assert!(apply(&patch, &old).unwrap() == new);
    }
}

#[test]
fn ips_takes_a_large_file_that_changes_only_within_its_reach() {
    let old = vec![0; (1 << 24) + 100_000];
    let mut new = old.clone();
    new[(1 << 24) - 1] = 1;
    assert!(apply(&diff(Format::Ips, &old, &new), &old).unwrap() == new);
    new[1 << 24] = 1;
    let outcome = create(Format::Ips, Cursor::new(old), Cursor::new(new), io::sink());
    assert!(matches!(outcome, Err(PatchError::Inexpressible { .. })));
}

#[test]
fn bsdiff_refuses_a_disc_without_reading_it() {
    struct Disc;
    impl Read for Disc {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("it was read"))
        }
    }
    impl Seek for Disc {
        fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
            Ok(1_459_978_240)
        }
    }
    let error = create(Format::Bsdiff, Disc, Disc, io::sink()).unwrap_err();
    assert!(error.to_string().contains("use VCDIFF"), "{error}");
}
