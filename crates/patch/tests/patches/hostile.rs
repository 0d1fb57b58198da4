use rand::RngExt;
use tombolo_patch::{Container, Format, Patch, PatchError, Tokens};

use crate::vectors::{bsdiff, vcdiff_window};
use crate::{FORMATS, apply, diff, pair, random, refusal, sealed};

#[test]
fn a_patch_that_is_cut_anywhere_is_refused() {
    let (old, new) = pair(5, 900);
    for format in FORMATS {
        let patch = diff(format, &old, &new);
        for length in 0..patch.len() {
            // IPS without its last three bytes is a patch that does not cut the file.
            let still_whole = format == Format::Ips && patch[..length].ends_with(b"EOF");
            assert!(apply(&patch[..length], &old).is_err() || still_whole, "{format}, cut to {length}");
        }
    }
}

#[test]
fn a_changed_patch_is_refused_or_still_right() {
    let mut random = random(1);
    for (seed, format) in (0..4).flat_map(|seed| FORMATS.map(|format| (seed, format))) {
        let (old, new) = pair(seed, 1500);
        let valid = diff(format, &old, &new);
        for _ in 0..150 {
            let mut patch = valid.clone();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..patch.len());
                match random.random_range(0..4) {
                    0 => patch.insert(at, random.random()),
                    1 => drop(patch.remove(at)),
                    _ => patch[at] = random.random(),
                }
            }
            if let Format::Ups | Format::Bps = format {
                patch = sealed(&patch[..patch.len() - 12], &old, &new);
            }
            if let Ok(result) = Patch::parse(patch).and_then(|patch| patch.with_limit(1 << 16).apply(&old)) {
                // Neither of these has a checksum of the result.
                assert!(result == new || matches!(format, Format::Ips | Format::Bsdiff), "{format}, seed {seed}");
            }
        }
    }
}

#[test]
fn a_small_patch_cannot_ask_for_a_huge_result() {
    let mut fill = Tokens::new();
    fill.fill(0, u32::MAX, 1);
    let patches = [
        sealed(b"UPS1\x80\x7f\x7f\x7f\x7f\x7f\x7f\xff", b"", b"x"),
        sealed(b"BPS1\x80\x7f\x7f\x7f\x7f\x7f\x7f\xff\x80", b"", b"x"),
        bsdiff(1 << 50, &[1 << 50, 0, 0], b"", b""),
        [&b"\xd6\xc3\xc4\0\0"[..], &b"\0\x0e\xa0\x80\x80\0\0\x01\x05\0x\0\xa0\x80\x80\0".repeat(100)].concat(),
        Container::new("G", "apg").tokens("t", &fill).to_bytes().unwrap(),
        Container::new("G", "apg").bsdiff4("d", bsdiff(1 << 50, &[], b"", b"")).to_bytes().unwrap(),
    ];
    for (index, patch) in patches.iter().enumerate() {
        let outcome = apply(patch, b"");
        assert!(matches!(outcome, Err(PatchError::OverLimit { .. })), "patch {index}: {outcome:?}");
    }
}

#[test]
fn a_file_in_a_container_cannot_unpack_past_the_limit() {
    let bomb = Container::new("G", "apg").file("t", vec![0; 100_000]).step("apply_tokens", &["t"]);
    let outcome = Patch::parse(bomb.to_bytes().unwrap()).unwrap().with_limit(1000).apply(b"");
    assert!(matches!(outcome, Err(PatchError::OverLimit { limit: 1000 })));
}

#[test]
fn a_copy_cannot_start_at_its_own_place() {
    let vcdiff = [&b"\xd6\xc3\xc4\0\0"[..], &vcdiff_window(&[0], 4, [b"", &[20], &[0]])].concat();
    assert!(refusal(&vcdiff, b"").contains("bad address"));
    assert!(refusal(&sealed(b"BPS1\x80\x81\x80\x83\x80", b"", b"x"), b"").contains("not written yet"));
}

#[test]
fn bsdiff_controls_that_add_nothing_come_to_an_end() {
    assert!(refusal(&bsdiff(2, &[0; 300], b"", b""), b"").contains("never fill"));
}
