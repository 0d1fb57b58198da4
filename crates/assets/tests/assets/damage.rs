use serde_json::{Value, json};
use tombolo_assets::{Error, export};

use crate::build::{self, noise, samples};
use crate::{assert_round_trip, exported, import_with};

#[test]
fn every_sample_comes_back_with_and_without_padding() {
    for (format, bytes) in samples() {
        assert_round_trip(format, &bytes);
        for tail in [&[0; 40][..], &[0xFF; 40], b"something else entirely, and quite long."] {
            (1..40).step_by(3).for_each(|length| assert_round_trip(format, &[&bytes, &tail[..length]].concat()));
        }
    }
}

#[test]
fn every_prefix_names_an_offset_and_a_field() {
    for (format, bytes) in samples() {
        for length in 0..bytes.len() {
            let mut error = export(format, &bytes[..length], "s").expect_err(&format!("{format} cut to {length}"));
            while let Error::Inside { error: inner, .. } = error {
                error = *inner;
            }
            let Error::Damaged { offset, field, problem } = error else { panic!("{format} cut to {length}: {error}") };
            assert!(!field.is_empty() && offset <= bytes.len(), "{format} cut to {length}: {field}");
            assert!(problem.contains("the data ends"), "{format} cut to {length}: {field}: {problem}");
        }
    }
}

#[test]
fn a_damaged_file_is_refused_or_comes_back_exactly() {
    let mut next = noise(1);
    for (format, bytes) in samples() {
        let mut accepted = 0;
        for _ in 0..300 {
            let mut damaged = bytes.clone();
            for _ in 0..=next() % 3 {
                let at = next() as usize % bytes.len();
                damaged[at] = [0, 0xFF, next() as u8, damaged[at].wrapping_add(4)][next() as usize % 4];
            }
            if export(format, &damaged, "s").is_ok() {
                assert_round_trip(format, &damaged);
                accepted += 1;
            }
        }
        assert!(accepted > 30, "{format}: {accepted}");
    }
}

#[test]
fn a_huge_number_anywhere_asks_for_little_memory() {
    for (format, bytes) in samples() {
        for at in 0..bytes.len() - 4 {
            let hostile = [&bytes[..at], &[0xFF, 0xFF, 0xFF, 0xF0], &bytes[at + 4..]].concat();
            assert!(export(format, &hostile, "s").map_or(0, |exported| exported.json.len()) < 20_000);
        }
    }
}

#[test]
fn a_stream_cannot_claim_more_than_the_limit() {
    let mut stream = build::yaz0(&[0; 4]);
    stream[4] = 0x7F;
    assert!(export(build::TP, &stream, "s").unwrap_err().to_string().contains("over the limit"));
}

fn pointers(value: &Value, here: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => fields.iter().for_each(|(key, field)| pointers(field, format!("{here}/{key}"), found)),
        Value::Array(list) => (0..).zip(list).for_each(|(at, entry)| pointers(entry, format!("{here}/{at}"), found)),
        _ => {}
    }
    found.push(here);
}

#[test]
fn a_stray_key_anywhere_is_an_error_that_names_it() {
    for (format, bytes) in samples() {
        let (original, sounds, mut places) = (crate::json(format, &bytes), exported(format, &bytes).sounds, Vec::new());
        pointers(&original, String::new(), &mut places);
        for place in places.iter().filter(|place| original.pointer(place).unwrap().is_object()) {
            let mut edited = original.clone();
            edited.pointer_mut(place).unwrap()["zzz"] = json!(1);
            let error = import_with(&edited.to_string(), &sounds).expect_err(place).to_string();
            let parent = place.rsplit('/').find(|part| part.parse::<u8>().is_err()).unwrap();
            assert!(error.contains(parent) && error.contains("line 1 column"), "{format} {place}: {error}");
        }
    }
}

#[test]
fn a_number_that_was_edited_changes_the_file_or_is_refused() {
    for (format, bytes) in samples().into_iter().take(8) {
        let (original, sounds, mut places) = (crate::json(format, &bytes), exported(format, &bytes).sounds, Vec::new());
        pointers(&original, String::new(), &mut places);
        // These say how to lay data out, and may have nothing to do.
        places.retain(|place| !place.ends_with("/fill") && !place.ends_with("/place"));
        for place in places.iter().filter(|place| original.pointer(place).unwrap().is_number()) {
            for number in [77_u64, 4_000_000_000] {
                let mut edited = original.clone();
                *edited.pointer_mut(place).unwrap() = json!(number);
                let imported = import_with(&edited.to_string(), &sounds);
                assert!(!imported.is_ok_and(|file| file.bytes == bytes || file.bytes.len() > 5000), "{format} {place}");
            }
        }
    }
}
