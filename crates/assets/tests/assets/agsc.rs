use std::f64::consts::TAU;

use serde_json::{Value, json};
use tombolo_assets::Format::Agsc;

use crate::build::{agsc, noise, word_at, words};
use crate::{assert_refused, assert_round_trip, exported, import_with, json};

fn wav(encoding: u16, channels: u16, bits: u16, data: &[u8]) -> Vec<u8> {
    let format = [encoding, channels, 22_050, 0, 0, 0, channels * bits / 8, bits].map(u16::to_le_bytes).concat();
    let size = (data.len() as u32).to_le_bytes();
    [b"RIFF\0\0\0\0WAVELIST\x01\0\0\0x\0fmt \x10\0\0\0", &format[..], b"data", &size, data].concat()
}

fn mono(samples: &[i16]) -> Vec<u8> {
    wav(1, 1, 16, &samples.iter().flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>())
}

fn samples_of(group: &[u8], index: usize) -> Vec<i16> {
    exported(Agsc, group).sounds[index].1[44..].as_chunks().0.iter().copied().map(i16::from_le_bytes).collect()
}

/// The group of Prime 2 with another sound as its first sample.
fn replaced(wav: Vec<u8>, edit: impl Fn(&mut Value)) -> Result<Vec<u8>, String> {
    let (mut document, mut sounds) = (json(Agsc, &agsc(true)), exported(Agsc, &agsc(true)).sounds);
    sounds[0].1 = wav;
    edit(&mut document);
    import_with(&document.to_string(), &sounds).map(|imported| imported.bytes).map_err(|error| error.to_string())
}

fn signal(length: u32, mut wave: impl FnMut(f64) -> f64) -> Vec<i16> {
    (0..length).map(|step| (wave(f64::from(step) / 32_000.0) * 32_767.0) as i16).collect()
}

#[test]
fn macros_and_sounds_have_named_fields() {
    for is_prime2 in [false, true] {
        let document = json(Agsc, &agsc(is_prime2));
        let expected = json!([
            {"op": "start_sample", "sample": 5, "mode": 0, "offset": 32},
            {"op": "add_note", "add": -2, "detune": -5, "from_original": 0, "in_ms": 1, "time": 500},
            {"op": 0xEE, "byte_1": 7},
            {"op": "end"},
        ]);
        assert_eq!(document["pool"]["fields"]["macros"]["objects"][0]["commands"], expected);
        assert_eq!(document["project"]["fields"]["sample_ids"], json!([5, 9]));
        assert_eq!(document["project"]["fields"]["sounds"][0]["id"], 700);
        assert_eq!(document["name"], if is_prime2 { "Café" } else { "bytes:436166E9" });
    }
}

#[test]
fn samples_decode_as_the_hardware_does() {
    let expected = [16, 48, 32, -96, 16, 16, 16, 16, 16, 16, 16, 16, 16, 16, 17, 19, 22, 26, 31, 37];
    assert_eq!(samples_of(&agsc(false), 0), expected);
}

#[test]
fn the_encoder_keeps_its_quality() {
    let mut next = noise(3);
    let cases = [
        (65.0, signal(5001, |time| 0.8 * (TAU * 440.0 * time).sin())),
        (38.0, signal(5002, |time| 0.8 * (TAU * 40_000.0 * time * time).sin())),
        (20.0, signal(5003, |time| (TAU * 300.0 * time).sin().signum())),
        (22.0, signal(5004, |_| f64::from(next().cast_signed()) / 5e9)),
    ];
    for (floor, wanted) in cases {
        let group = replaced(mono(&wanted), |_| ()).unwrap();
        let got = samples_of(&group, 0);
        let power: f64 = wanted.iter().map(|&sample| f64::from(sample).powi(2)).sum();
        let error: f64 = wanted.iter().zip(&got).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum();
        let decibels = 10.0 * (power / error).log10();
        assert!(got.len() == wanted.len() && decibels > floor, "{decibels} is under {floor}");
        assert_eq!(samples_of(&group, 1), samples_of(&agsc(true), 1));
        assert_round_trip(Agsc, &group);
    }
}

#[test]
fn silence_and_sounds_of_any_length_are_encoded() {
    for length in 1..45 {
        let group = replaced(mono(&vec![0; length]), |json| json["samples"][0]["loop_length"] = json!(0)).unwrap();
        assert_eq!(samples_of(&group, 0), vec![0; length]);
    }
}

#[test]
fn a_new_loop_gets_the_state_of_the_decoder_at_its_start() {
    let tone = mono(&signal(100, |time| (TAU * 900.0 * time).sin() / 2.0));
    let group = replaced(tone, |json| json["samples"][0]["loop_start"] = json!(30)).unwrap();
    let directory = &group[28 + word_at(&group, 12) + word_at(&group, 16)..];
    let (decoder, data) = (&directory[word_at(directory, 28)..], &directory[word_at(&group, 20)..]);
    let samples = samples_of(&group, 0);
    assert_eq!(decoder[2..8], [[data[0], data[16]], samples[28].to_be_bytes(), samples[29].to_be_bytes()].concat());
    assert_eq!(directory[14..16], 22_050_u16.to_be_bytes());
    assert_eq!(word_at(directory, 32 + 4), 64);
}

#[test]
fn the_same_sound_saved_another_way_is_not_encoded_again() {
    let samples = samples_of(&agsc(true), 0);
    let each = |bytes: fn(i16) -> Vec<u8>| samples.iter().copied().flat_map(bytes).collect::<Vec<_>>();
    for other in [
        wav(1, 2, 16, &each(|sample| sample.to_le_bytes().repeat(2))),
        wav(1, 1, 24, &each(|sample| [&[0], &sample.to_le_bytes()[..]].concat())),
        wav(3, 1, 32, &each(|sample| (f32::from(sample) / 32_768.0).to_le_bytes().into())),
    ] {
        let group = replaced(other, |_| ()).unwrap();
        assert!(group.ends_with(&agsc(true)[group.len() - 64..]));
    }
}

#[test]
fn samples_can_be_added_and_removed_and_stay_sorted() {
    let new = json!({"id": 2, "wav": "s/5.wav", "base_note": 60, "loop_start": 0, "loop_length": 0});
    let group = replaced(mono(&[100; 50]), |json| json["samples"] = json!([json["samples"][1], new])).unwrap();
    let names: Vec<_> = exported(Agsc, &group).sounds.into_iter().map(|(name, _)| name).collect();
    assert_eq!(names, ["s/2.wav", "s/9.wav"]);
    assert_eq!(samples_of(&group, 1), samples_of(&agsc(true), 1));
}

#[test]
fn mistakes_name_their_place() {
    let error = |wav| replaced(wav, |_| ()).unwrap_err();
    assert!(error(mono(&[1; 5])).starts_with("samples[0].loop_length: the loop ends after the sound's 5"));
    assert!(error(mono(&[])).starts_with("samples[0].wav: it has 0 samples"));
    assert!(error(wav(85, 1, 16, &[])).contains("s/5.wav: at offset 0x1e (30), encoding"));
    (0..74).for_each(|length| assert!(error(mono(&[1; 20])[..length].into()).contains("the data ends")));
    let refused = |pointer: &str, value, words| assert_refused(Agsc, &agsc(false), pointer, value, words);
    let command = "/pool/fields/macros/objects/0/commands/1";
    refused(&format!("{command}/add"), json!(128), "objects[0].commands[1]: `add` goes from -128 to 127");
    refused(&format!("{command}/op"), json!("sing"), "\"sing\" is no operation");
    refused("/samples/1/id", json!(5), "samples[1].id: samples[0] has this id too");
    refused("/original_samples", json!("00000000:AAAA"), "original_samples: this copy of the original was changed");
}

#[test]
fn many_samples_cannot_share_one_stretch_of_data() {
    let directory = [words(&[0, 0, 0, 0, 0x0200_8000, 0, 0, 0]).repeat(100), words(&[!0])].concat();
    let group = [b"\0\0\0\x01\0\0\0".to_vec(), words(&[0, 0, 3204, 1 << 16]), directory, vec![0; 1 << 16]].concat();
    assert!(tombolo_assets::export(Agsc, &group, "s").unwrap_err().to_string().contains("too many samples share"));
}
