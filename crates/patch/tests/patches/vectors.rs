//! Patches put together byte by byte, with what our own writers never use.

use std::io::Write;

use tombolo_patch::Patch;

use crate::{apply, refusal, sealed};

#[test]
fn ips_has_runs_gaps_and_a_cut() {
    assert_eq!(apply(b"PATCH\0\0\x01\0\x01X\0\0\x05\0\0\0\x03zEOF", b"abc").unwrap(), b"aXc\0\0zzz");
    assert_eq!(apply(b"PATCHEOF\0\0\x02", b"abc").unwrap(), b"ab");
    assert!(refusal(b"PATCH\0\0\x01\0\x01X", b"abc").contains("end mark"));
}

#[test]
fn ups_skips_the_byte_that_ends_a_record() {
    let patch = sealed(b"UPS1\x84\x85\x80\x20\0\x82!\0", b"abcd", b"Abcd!");
    assert_eq!(apply(&patch, b"abcd").unwrap(), b"Abcd!");
}

#[test]
fn bps_has_metadata_and_four_actions() {
    // Keep 2; the new byte "-"; 2 of the base from 4; 2 of the base from 4 back; 5 of the result from 5.
    let patch = sealed(b"BPS1\x86\x8c\x83a\x1bb\x84\x81-\x86\x88\x86\x89\x93\x8a", b"abcdef", b"ab-efcdcdcdc");
    assert_eq!(apply(&patch, b"abcdef").unwrap(), b"ab-efcdcdcdc");
    assert!(Patch::parse(patch).unwrap().info().to_string().contains("a\u{fffd}b"));
}

#[test]
fn bps_copies_from_a_part_of_the_result_that_has_left_memory() {
    let new = [&b"abc"[..], &vec![b'c'; 9 << 20], b"abcc"].concat();
    let number = |mut value: usize| {
        let mut bytes = vec![];
        while value >= 0x80 {
            bytes.push(value as u8 & 0x7f);
            value = (value >> 7) - 1;
        }
        [bytes, vec![value as u8 | 0x80]].concat()
    };
    let numbers = [3, new.len(), 0, 2 << 2, ((9 << 20) - 1) << 2 | 3, 2 << 1, 3 << 2 | 3, ((9 << 20) + 2) << 1 | 1];
    let patch = sealed(&[b"BPS1".to_vec(), numbers.map(number).concat()].concat(), b"abc", &new);
    assert!(apply(&patch, b"abc").unwrap() == new);
}

pub fn vcdiff_window(segment: &[u8], length: u8, sections: [&[u8]; 3]) -> Vec<u8> {
    let body = [&[length, 0][..], &sections.map(|section| section.len() as u8), &sections.concat()].concat();
    [segment, &[body.len() as u8], &body].concat()
}

#[test]
fn vcdiff_has_paired_codes_and_windows_that_copy_earlier_ones() {
    // Add 1 and copy 4 from 2; copy 4 from the first near address and add 1; a run of 3.
    let first = vcdiff_window(&[1, 6, 0], 13, [b"<>.", &[163, 249, 0, 3], &[2, 0]]);
    // A copy of 7 that starts in a segment of the result, and runs on into its own window.
    let second = vcdiff_window(&[2, 2, 0], 7, [b"", &[23], &[0]]);
    let patch = [&b"\xd6\xc3\xc4\0\0"[..], &first, &second].concat();
    assert_eq!(apply(&patch, b"abcdef").unwrap(), b"<cdefcdef>...<c<c<c<");
}

#[test]
fn vcdiff_names_a_compression_that_it_lacks() {
    let patch = b"\xd6\xc3\xc4\0\x01\x01\0\x07\x01\x01\x01\x01\0x\x02";
    assert!(refusal(patch, b"").contains("DJW"));
}

#[test]
fn vcdiff_shows_both_checksums_of_a_window() {
    let patch = b"\xd6\xc3\xc4\0\0\x05\x04\0\x0b\x04\0\0\x01\x01\x03\xd8\x01\x8b\x14\0";
    assert_eq!(apply(patch, b"abcd").unwrap(), b"abcd");
    let message = refusal(patch, b"abce");
    assert!(message.contains("03d8018b") && message.contains("03d9018c"), "{message}");
}

pub fn bsdiff(size: u64, controls: &[i64], differences: &[u8], extras: &[u8]) -> Vec<u8> {
    let sign_and_size = |number: &i64| (number.unsigned_abs() | u64::from(*number < 0) << 63).to_le_bytes();
    let controls: Vec<u8> = controls.iter().flat_map(sign_and_size).collect();
    let streams = [&controls, differences, extras].map(|bytes| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
    });
    let header = [streams[0].len() as u64, streams[1].len() as u64, size].map(u64::to_le_bytes);
    [b"BSDIFF40", header.as_flattened(), &streams.concat()].concat()
}

#[test]
fn bsdiff_adds_to_zeros_outside_its_base() {
    let patch = bsdiff(5, &[0, 1, -1, 4, 0, 0], b"<\x01\x01>", b"!");
    assert_eq!(apply(&patch, b"ab").unwrap(), b"!<bc>");
}
