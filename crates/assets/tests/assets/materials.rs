use serde_json::json;
use tombolo_assets::Format::MaterialsPrime1;

use crate::build::{material, material_set, words};
use crate::{assert_refused, assert_round_trip, import, json};

fn with_channels(channels: &[u32]) -> Vec<u8> {
    material_set(&[material(false, channels), material(false, &[1, 0])])
}

#[test]
fn the_channel_flags_have_names() {
    let flags = &json(MaterialsPrime1, &with_channels(&[1, 0x1_3429 | 0x4]))["materials"][0]["color_channels"]["flags"];
    let expected = json!({
        "lighting": true, "ambient_source": "register", "material_source": "vertex", "light_mask": 0x85,
        "diffuse_function": "clamp", "attenuation_function": "spot", "other_bits": "0x00010000",
    });
    assert_eq!(*flags, expected);
}

#[test]
fn the_stages_lie_one_word_per_channel_behind_the_count() {
    for channels in [&[0][..], &[1, 0x3001], &[2, 0x3001, 77], &[3, 0x3001, 77, 78]] {
        let material = &json(MaterialsPrime1, &with_channels(channels))["materials"][0];
        let inputs = json!({"a": "zero", "b": "raster", "c": "texture", "d": "zero"});
        assert_eq!(material["tev_stages"][0]["color_inputs"], inputs);
        assert_eq!(material["uv_animations"], json!([{"mode": "rotate", "parameters": [0.5, 2.0]}]));
        assert_round_trip(MaterialsPrime1, &with_channels(channels));
    }
}

#[test]
fn a_second_channel_gets_its_filler_and_moves_the_offsets() {
    let mut document = json(MaterialsPrime1, &with_channels(&[1, 0x3001]));
    document["materials"][0]["color_channels"]["count"] = json!(2);
    assert_eq!(import(&document), with_channels(&[2, 0x3001, 0]));
}

#[test]
fn an_animation_of_an_unknown_mode_is_kept() {
    let known = material(false, &[1, 0]);
    let set = material_set(&[[&known[..known.len() - 12], &words(&[99, 1, 2])].concat(), known]);
    assert_eq!(json(MaterialsPrime1, &set)["materials"][0]["unread_animations"], 1);
    assert_round_trip(MaterialsPrime1, &set);
}

#[test]
fn what_the_game_would_misread_is_refused() {
    let set = with_channels(&[1, 0x3001]);
    let refused = |pointer: &str, value, words| {
        assert_refused(MaterialsPrime1, &set, &format!("/materials/1/{pointer}"), value, words);
    };
    refused("color_channels/count", json!(0), "materials[1].color_channels.flags: this must be there when");
    refused("color_channels/flags/diffuse_function", json!(4), "`diffuse_function` goes up to 3");
    refused("flags/konst_colors", json!(false), "materials[1].konst_colors");
    refused("tev_inputs", json!([]), "materials[1].tev_inputs");
    refused("uv_animations/0/mode", json!("scroll"), "materials[1].uv_animations[0].parameters: this mode takes 4");
}
